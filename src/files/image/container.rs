//! What KTX2 and DDS files have in common: mip levels in a GPU's own formats, which are kept as they are.

use std::sync::Arc;

use ash::vk::Format;

use super::{
    basis::Basis,
    blocks::Blocks,
    samples::{PlainLayout, to_plain_rgba},
};
use crate::{
    files::{
        failure::{Outcome, require},
        input::inflate_zstd,
        limits::{self, check_image_size},
    },
    format::{Compression, FormatInfo, level_size},
    scene::{MipChain, ShippedImage, Swizzle, TextureFormat},
};

pub const PREMULTIPLIED: &str = "has premultiplied alpha, which is read as straight";

/// A file whose header has been read.
pub struct Container<'a> {
    pub size: [u32; 2],
    pub level_count: u32,
    pub payload: Payload<'a>,
    pub swizzle: Swizzle,
    pub declared_format: Option<TextureFormat>,
    pub warnings: Vec<String>,
}

pub enum Payload<'a> {
    /// Basis Universal, which takes no more room in any compressed format than in `largest`.
    Basis {
        file: &'a [u8],
        largest: FormatInfo,
        has_green_in_alpha: bool,
    },
    Levels {
        format: FormatInfo,
        levels: Vec<&'a [u8]>,
        is_zstd: bool,
    },
}

pub fn check_shape([width, height]: [u32; 2], level_count: u32) -> Outcome<()> {
    check_image_size(width.into(), height.into(), limits::IMAGE_TEXELS)?;
    let most = width.max(height).ilog2() + 1;
    require!(level_count <= most, "it claims {level_count} mip levels, and {width}×{height} texels have only {most}");
    Ok(())
}

pub fn readable_format(format: Format) -> Outcome<FormatInfo> {
    let is_read = Compression::of(format).is_some() || PlainLayout::of(format).is_some();
    FormatInfo::of(format).ok().filter(|_| is_read).ok_or(format!("it is in the format {format:?}, which is not read"))
}

pub fn size_of_level([width, height]: [u32; 2], level: u32) -> [u32; 2] {
    let [width, height, _] = level_size([width, height, 1], level);
    [width, height]
}

pub fn level_bytes(format: FormatInfo, [width, height]: [u32; 2], level: u32) -> u64 {
    format.bytes(level_size([width, height, 1], level))
}

/// The format that levels are kept in. Uncompressed texels become RGBA8, as those of other images do.
fn kept_format(format: FormatInfo) -> FormatInfo {
    let rgba = FormatInfo { format: Format::R8G8B8A8_UNORM, block_bits: 32, ..format };
    if Compression::of(format.format).is_some() { format } else { rgba }
}

impl Container<'_> {
    /// For each level that the image could start at as it is shipped, the bytes that it would then take.
    pub fn bytes_from_each_level(&self) -> Vec<u64> {
        let from = |format, first| (first..self.level_count).map(|level| level_bytes(format, self.size, level)).sum();
        match self.payload {
            // The file is kept whole, so leaving levels out would save nothing.
            Payload::Basis { file, largest, .. } => vec![u64::max(from(largest, 0), file.len() as u64)],
            // One uncompressed level is an image like a PNG, whose mipmaps the renderer makes.
            Payload::Levels { format, .. } if self.level_count == 1 && Compression::of(format.format).is_none() => {
                Vec::new()
            }
            Payload::Levels { format, .. } => {
                (0..self.level_count).map(|first| from(kept_format(format), first)).collect()
            }
        }
    }

    /// The image from its level `first` down, once for each use.
    pub fn images(&self, first: u32, uses: &[TextureFormat]) -> Outcome<Vec<ShippedImage>> {
        match &self.payload {
            &Payload::Basis { file, has_green_in_alpha, .. } => {
                let basis = Basis::open(file)?;
                let image = |&wanted| {
                    let mut basis = basis.clone();
                    // As a colour, the same two channels are grey and alpha. A swizzle says for itself what they are.
                    basis.has_green_in_alpha =
                        has_green_in_alpha && wanted == TextureFormat::Linear8 && self.swizzle == Swizzle::NONE;
                    ShippedImage::new(Arc::new(basis), wanted == TextureFormat::Srgb8, self.swizzle)
                };
                Ok(uses.iter().map(image).collect())
            }
            Payload::Levels { format, levels, is_zstd } => {
                let read = |level: u32| {
                    let (stored, length) = (levels[level as usize], level_bytes(*format, self.size, level) as usize);
                    let bytes = match is_zstd {
                        true => inflate_zstd(stored, length)?,
                        false => stored.get(..length).ok_or(format!("its mip level {level} is cut off"))?.to_vec(),
                    };
                    match PlainLayout::of(format.format) {
                        Some(layout) => to_plain_rgba(bytes, layout),
                        None => Ok(bytes),
                    }
                };
                let levels = (first..self.level_count).map(read).collect::<Outcome<_>>()?;
                let blocks = Blocks::new(kept_format(*format), size_of_level(self.size, first), levels);
                let blocks: Arc<dyn MipChain> = Arc::new(blocks);
                Ok(uses
                    .iter()
                    .map(|&wanted| ShippedImage::new(blocks.clone(), wanted == TextureFormat::Srgb8, self.swizzle))
                    .collect())
            }
        }
    }
}
