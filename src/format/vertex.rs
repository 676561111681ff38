//! The formats that a mesh's attributes can have.

use ash::vk::Format;

/// Vulkan's uncompressed colour formats of up to 32 bits a channel. Doubles and depth lie outside this range.
fn candidates() -> impl Iterator<Item = Format> {
    let small = Format::R4G4_UNORM_PACK8.as_raw()..=Format::R32G32B32A32_SFLOAT.as_raw();
    small.chain([Format::B10G11R11_UFLOAT_PACK32.as_raw()]).map(Format::from_raw)
}

/// Every format that a device may fetch vertices in, and that shaders read as floats.
pub fn float_vertex_formats() -> impl Iterator<Item = Format> {
    candidates().filter(|&format| is_float_vertex_format(format))
}

/// Whether `format` is one of [`float_vertex_formats`]. It does not allocate, since hosts may set meshes every frame.
pub fn is_float_vertex_format(format: Format) -> bool {
    candidates().any(|candidate| candidate == format) && !INTEGERS.contains(&format)
}

#[rustfmt::skip]
const INTEGERS: &[Format] = &[
    Format::R8_UINT, Format::R8_SINT,
    Format::R8G8_UINT, Format::R8G8_SINT,
    Format::R8G8B8_UINT, Format::R8G8B8_SINT,
    Format::R8G8B8A8_UINT, Format::R8G8B8A8_SINT,
    Format::R16_UINT, Format::R16_SINT,
    Format::R16G16_UINT, Format::R16G16_SINT,
    Format::R16G16B16_UINT, Format::R16G16B16_SINT,
    Format::R16G16B16A16_UINT, Format::R16G16B16A16_SINT,
    Format::R32_UINT, Format::R32_SINT,
    Format::R32G32_UINT, Format::R32G32_SINT,
    Format::R32G32B32_UINT, Format::R32G32B32_SINT,
    Format::R32G32B32A32_UINT, Format::R32G32B32A32_SINT,
    Format::B8G8R8_UINT, Format::B8G8R8_SINT,
    Format::B8G8R8A8_UINT, Format::B8G8R8A8_SINT,
    Format::A8B8G8R8_UINT_PACK32, Format::A8B8G8R8_SINT_PACK32,
    Format::A2R10G10B10_UINT_PACK32, Format::A2R10G10B10_SINT_PACK32,
    Format::A2B10G10R10_UINT_PACK32, Format::A2B10G10R10_SINT_PACK32,
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_integer_formats_are_those_that_vulkan_names_so() {
        for format in candidates() {
            assert_eq!(is_float_vertex_format(format), !format!("{format:?}").contains("INT"), "{format:?}");
        }
    }
}
