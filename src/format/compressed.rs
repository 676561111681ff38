//! The families of block-compressed formats, and how a texture's format encodes its values.

use std::ops::RangeInclusive;

use ash::vk::{self, Format};

const BC: RangeInclusive<Format> = Format::BC1_RGB_UNORM_BLOCK..=Format::BC7_SRGB_BLOCK;
const ETC2: RangeInclusive<Format> = Format::ETC2_R8G8B8_UNORM_BLOCK..=Format::EAC_R11G11_SNORM_BLOCK;
const ASTC: RangeInclusive<Format> = Format::ASTC_4X4_UNORM_BLOCK..=Format::ASTC_12X12_SRGB_BLOCK;

/// Formats that one device feature provides together, with linear filtering.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Compression {
    Bc,
    /// ETC2 and EAC.
    Etc2,
    /// The low dynamic range profile.
    Astc,
}

impl Compression {
    pub fn of(format: Format) -> Option<Self> {
        let families = [(BC, Self::Bc), (ETC2, Self::Etc2), (ASTC, Self::Astc)];
        families.into_iter().find(|(formats, _)| formats.contains(&format)).map(|(_, family)| family)
    }

    pub fn is_enabled(self, features: &vk::PhysicalDeviceFeatures) -> bool {
        let feature = match self {
            Self::Bc => features.texture_compression_bc,
            Self::Etc2 => features.texture_compression_etc2,
            Self::Astc => features.texture_compression_astc_ldr,
        };
        feature == vk::TRUE
    }
}

/// The format that reads the same bytes as sRGB, for RGBA8 and the block-compressed `UNORM` formats that have one.
pub fn srgb_twin(format: Format) -> Option<Format> {
    use Format as F;
    // Vulkan numbers each compressed sRGB format right after its twin.
    let next = F::from_raw(format.as_raw().wrapping_add(1));
    match format {
        F::R8G8B8A8_UNORM => Some(F::R8G8B8A8_SRGB),
        F::BC1_RGB_UNORM_BLOCK
        | F::BC1_RGBA_UNORM_BLOCK
        | F::BC2_UNORM_BLOCK
        | F::BC3_UNORM_BLOCK
        | F::BC7_UNORM_BLOCK
        | F::ETC2_R8G8B8_UNORM_BLOCK
        | F::ETC2_R8G8B8A1_UNORM_BLOCK
        | F::ETC2_R8G8B8A8_UNORM_BLOCK => Some(next),
        _ if ASTC.contains(&format) && (format.as_raw() - ASTC.start().as_raw()) % 2 == 0 => Some(next),
        _ => None,
    }
}

/// Whether a sampler returns this format's integers as values from -1 to 1.
pub fn is_snorm(format: Format) -> bool {
    use Format as F;
    let plain = [F::R8_SNORM, F::R8G8_SNORM, F::R8G8B8_SNORM, F::B8G8R8_SNORM, F::R8G8B8A8_SNORM, F::B8G8R8A8_SNORM];
    let wide = [F::R16_SNORM, F::R16G16_SNORM, F::R16G16B16_SNORM, F::R16G16B16A16_SNORM];
    let packed = [F::A8B8G8R8_SNORM_PACK32, F::A2R10G10B10_SNORM_PACK32, F::A2B10G10R10_SNORM_PACK32];
    let blocks = [F::BC4_SNORM_BLOCK, F::BC5_SNORM_BLOCK, F::EAC_R11_SNORM_BLOCK, F::EAC_R11G11_SNORM_BLOCK];
    [&plain[..], &wide, &packed, &blocks].iter().any(|formats| formats.contains(&format))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn families_and_twins_agree_with_the_formats_names() {
        let names: Vec<_> = (1..=184).map(Format::from_raw).map(|format| (format, format!("{format:?}"))).collect();
        for (format, name) in &names {
            let family = match &name[..2] {
                "BC" => Some(Compression::Bc),
                "ET" | "EA" => Some(Compression::Etc2),
                "AS" => Some(Compression::Astc),
                _ => None,
            };
            assert_eq!(Compression::of(*format), family, "{name}");
            assert_eq!(is_snorm(*format), name.contains("SNORM"), "{name}");
            let twin = names.iter().find(|(_, other)| other != name && *other == name.replace("UNORM", "SRGB"));
            assert!(family.is_none() || srgb_twin(*format) == twin.map(|twin| twin.0), "{name}");
        }
    }
}
