//! Basis Universal textures, which are transcoded to a format that the device has.

use std::{borrow::Cow, sync::Arc};

use ash::vk::Format;
use basisu::{AstcBlock, DecodeFlags, SourceFormat, TargetFormat as Target, Transcoder};

use crate::{
    files::failure::{Outcome, contain},
    scene::{MipChain, Swizzle},
};

pub const DAMAGED: &str = "the KTX2 image is damaged or cut off";

const RGBA: (Format, Target) = (Format::R8G8B8A8_UNORM, Target::Rgba32);

#[derive(Clone)]
pub struct Basis {
    /// The whole KTX2 file.
    file: Arc<[u8]>,
    codec: SourceFormat,
    level_count: u32,
    has_alpha: bool,
    /// Whether alpha holds a second channel of data, such as a normal's Y, which belongs in green.
    pub has_green_in_alpha: bool,
}

impl Basis {
    /// Tries every level, so that a damaged file is found while its texture can still fall back to another image.
    pub fn open(file: &[u8]) -> Outcome<Self> {
        let transcoder = Transcoder::new(file).map_err(failed)?;
        let (codec, level_count, has_alpha) =
            (transcoder.source_format(), transcoder.level_count(), transcoder.has_alpha());
        let basis = Self { file: file.into(), codec, level_count, has_alpha, has_green_in_alpha: false };
        // The best format is also the quickest to make.
        let (_, best) = basis.targets()[0];
        for level in 0..level_count {
            transcoder.transcode(level, best, DecodeFlags::NONE).map_err(failed)?;
        }
        Ok(basis)
    }

    /// Best first. A codec's own family loses nothing; BC7 loses less than ETC2.
    fn targets(&self) -> Vec<(Format, Target)> {
        let bc7 = (Format::BC7_UNORM_BLOCK, Target::Bc7Rgba);
        // ETC1 is a subset of ETC2.
        let etc2 = match self.has_alpha {
            true => (Format::ETC2_R8G8B8A8_UNORM_BLOCK, Target::Etc2Rgba),
            false => (Format::ETC2_R8G8B8_UNORM_BLOCK, Target::Etc1Rgb),
        };
        match self.codec {
            _ if self.has_green_in_alpha => {
                vec![(Format::EAC_R11G11_UNORM_BLOCK, Target::EacRg11), (Format::BC5_UNORM_BLOCK, Target::Bc5Rg), RGBA]
            }
            SourceFormat::Etc1s => vec![etc2, bc7, astc(AstcBlock::B4x4), RGBA],
            SourceFormat::XuastcLdr(block) => vec![astc(block), bc7, etc2, RGBA],
            _ => vec![astc(AstcBlock::B4x4), bc7, etc2, RGBA],
        }
    }
}

fn astc(block: AstcBlock) -> (Format, Target) {
    // Vulkan numbers the block sizes by width and then by height, each with an sRGB twin.
    let smaller = AstcBlock::ALL.iter().filter(|other| other.dims() < block.dims()).count() as i32;
    (Format::from_raw(Format::ASTC_4X4_UNORM_BLOCK.as_raw() + 2 * smaller), block.passthrough_target())
}

fn failed(error: basisu::Error) -> String {
    format!("{DAMAGED}, or is not ETC1S or UASTC ({error:?})")
}

impl MipChain for Basis {
    fn level_count(&self) -> u32 {
        self.level_count
    }

    fn formats(&self) -> Vec<Format> {
        self.targets().into_iter().map(|(format, _)| format).collect()
    }

    fn level(&self, level: u32, format: Format) -> Outcome<Cow<'_, [u8]>> {
        let (_, target) = self.targets().into_iter().find(|target| target.0 == format).unwrap_or(RGBA);
        let transcode = || Transcoder::new(&self.file)?.transcode(level, target, DecodeFlags::NONE);
        let mut bytes = contain(|| transcode().map_err(failed))?;
        // The two-channel targets take their green from alpha by themselves.
        if self.has_green_in_alpha && target == Target::Rgba32 {
            Swizzle(*b"ra01").apply(&mut bytes);
        }
        Ok(bytes.into())
    }

    fn stored(&self) -> Vec<&[u8]> {
        vec![&self.file]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_astc_block_size_gets_its_vulkan_format() {
        for block in AstcBlock::ALL {
            let (width, height) = block.dims();
            assert_eq!(format!("{:?}", astc(block).0), format!("ASTC_{width}X{height}_UNORM_BLOCK"));
        }
    }
}
