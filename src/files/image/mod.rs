//! Reading images as textures.
//!
//! An image is [measured](measure) from its header first, so that memory can be planned before any is [read]. PNG, JPEG
//! and WebP are decoded to RGBA bytes (`raster`). KTX2 and DDS (`container`) keep their mip levels and their compression:
//! `blocks` and `basis` give a renderer those levels in a format that its device has.

mod basis;
mod blocks;
mod container;
mod dds;
mod jpeg;
mod ktx2;
mod png;
mod raster;
mod samples;

use std::sync::Arc;

use image::RgbaImage;

use self::container::{Container, size_of_level};
use super::{
    failure::{Outcome, contain},
    limits::check_memory,
};
use crate::scene::{Texels, Texture, TextureFormat};

/// What an image's header says of the memory that it needs.
pub(super) struct Measured {
    /// The width and height, which are within the limits.
    pub size: [u32; 2],
    /// For each mip level that the image could start at as it is shipped, the bytes that it would then take.
    bytes_from_each_level: Vec<u64>,
}

impl Measured {
    pub fn rgba(size: [u32; 2]) -> Self {
        Self { size, bytes_from_each_level: Vec::new() }
    }

    pub fn texel_count(&self) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1])
    }

    /// The first of the file's own levels that is small enough. With none, the image is decoded and reduced.
    fn first_level(&self, longest_side: u32) -> Option<u32> {
        let fits = |&level: &u32| size_of_level(self.size, level).iter().all(|&side| side <= longest_side);
        (0..self.bytes_from_each_level.len() as u32).find(fits)
    }

    /// The bytes that the image takes if no side may be above `longest_side`.
    pub fn stored_bytes(&self, longest_side: u32) -> u64 {
        match self.first_level(longest_side) {
            Some(level) => self.bytes_from_each_level[level as usize],
            None => 4 * Self::rgba(reduced(self.size, longest_side)).texel_count(),
        }
    }
}

pub(super) struct ReadImage {
    /// An unnamed texture for each use that was asked for. They share their bytes.
    pub textures: Vec<Texture>,
    /// What was wrong or ignored. Each continues a sentence whose subject is the image.
    pub warnings: Vec<String>,
}

/// The size, halved until neither side is above `longest_side`.
pub(super) fn reduced(mut size: [u32; 2], longest_side: u32) -> [u32; 2] {
    while size[0].max(size[1]) > longest_side {
        size = size.map(|side| side.div_ceil(2));
    }
    size
}

fn container_of(bytes: &[u8]) -> Outcome<Option<Container<'_>>> {
    if bytes.starts_with(ktx2::SIGNATURE) {
        return ktx2::read(bytes).map(Some);
    }
    bytes.starts_with(dds::SIGNATURE).then(|| dds::read(bytes)).transpose()
}

pub(super) fn measure(bytes: &[u8]) -> Outcome<Measured> {
    Ok(match container_of(bytes)? {
        Some(file) => Measured { size: file.size, bytes_from_each_level: file.bytes_from_each_level() },
        None => Measured::rgba(raster::measure(bytes)?),
    })
}

pub(super) fn read(bytes: &[u8], uses: &[TextureFormat], longest_side: u32) -> Outcome<ReadImage> {
    let measured = measure(bytes)?;
    // The decoders abort if an allocation of their own fails.
    check_memory(usize::try_from(8 * measured.texel_count()).unwrap_or(usize::MAX))?;
    let Some(file) = container_of(bytes)? else {
        let raster::Raster { rgba, warnings } = raster::decode(bytes)?;
        return Ok(ReadImage { textures: rgba_textures(rgba, uses, longest_side), warnings });
    };
    let first_level = measured.first_level(longest_side);
    let images = contain(|| file.images(first_level.unwrap_or(0), uses))?;
    let encodings: Vec<_> = images.iter().map(TextureFormat::of).collect();
    let mut warnings = file.warnings;
    warnings.extend(file.declared_format.filter(|declared| !encodings.contains(declared)).map(|declared| {
        String::from(match declared {
            TextureFormat::Srgb8 => "is marked as sRGB, but holds data and is read as linear",
            TextureFormat::Linear8 => "is marked as linear, but holds colour and is read as sRGB",
        })
    }));
    let Some(first_level) = first_level else {
        let rgba = images[0].decode("", 0).map_err(|error| error.to_string())?;
        let rgba = RgbaImage::from_raw(file.size[0], file.size[1], rgba).ok_or("it is damaged")?;
        return Ok(ReadImage { textures: rgba_textures(rgba, &encodings, longest_side), warnings });
    };
    /// An image this small stays in a texture cache whatever its distance.
    const NEEDS_NO_MIPMAPS: u64 = 32 * 32;
    if file.level_count == 1 && measured.texel_count() > NEEDS_NO_MIPMAPS {
        warnings.push("is compressed with no mip levels, so from afar it shimmers and is fetched at full size".into());
    }
    let size = size_of_level(file.size, first_level);
    let textures = images.into_iter().map(|image| Texture::unnamed(size, Texels::Shipped(Arc::new(image)))).collect();
    Ok(ReadImage { textures, warnings })
}

fn rgba_textures(mut rgba: RgbaImage, uses: &[TextureFormat], longest_side: u32) -> Vec<Texture> {
    let size @ [width, height] = reduced(rgba.dimensions().into(), longest_side);
    if rgba.dimensions() != (width, height) {
        rgba = image::imageops::thumbnail(&rgba, width, height);
    }
    let bytes = Arc::new(rgba.into_raw());
    uses.iter().map(|&format| Texture::unnamed(size, Texels::Bytes(format, bytes.clone()))).collect()
}
