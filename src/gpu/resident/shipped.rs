//! Choosing the format and the mip levels in which a KTX2 or DDS texture goes to a device.

use std::{borrow::Cow, ops::Range};

use ash::vk::{self, ComponentSwizzle, Format};

use crate::{
    Result,
    format::{Compression, level_size},
    scene::{ShippedImage, Texture},
};

pub struct Choice {
    /// The format of the bytes to upload, which is never an sRGB one.
    pub format: Format,
    /// The same if that is compressed. Otherwise the file's own format, or the best that Basis Universal could become.
    pub priced_format: Format,
    /// The file's levels that are small enough for the device. There may be none.
    pub levels: Range<u32>,
}

impl Choice {
    pub fn new(image: &ShippedImage, size: [u32; 3], features: &vk::PhysicalDeviceFeatures, longest_side: u32) -> Self {
        let (formats, count) = (image.levels.formats(), image.levels.level_count());
        let is_enabled = |format: &Format| Compression::of(*format).is_some_and(|family| family.is_enabled(features));
        let compressed = formats.iter().copied().find(is_enabled);
        let fits = |&level: &u32| level_size(size, level).iter().all(|&side| side <= longest_side);
        Self {
            format: compressed.unwrap_or(formats[formats.len() - 1]),
            priced_format: image.sampled_format(compressed.unwrap_or(formats[0])),
            levels: (0..count).find(fits).unwrap_or(count)..count,
        }
    }

    pub fn bytes<'a>(&self, image: &'a ShippedImage, name: &str) -> Result<Vec<Cow<'a, [u8]>>> {
        self.levels.clone().map(|level| image.level(name, level, self.format)).collect()
    }
}

pub fn view_swizzle(image: &ShippedImage) -> [ComponentSwizzle; 4] {
    std::array::from_fn(|channel| match image.swizzle.0[channel] {
        letter if letter == b"rgba"[channel] => ComponentSwizzle::IDENTITY,
        b'r' => ComponentSwizzle::R,
        b'g' => ComponentSwizzle::G,
        b'b' => ComponentSwizzle::B,
        b'a' => ComponentSwizzle::A,
        b'1' => ComponentSwizzle::ONE,
        _ => ComponentSwizzle::ZERO,
    })
}

/// The RGBA bytes of a level that is quick to decode, and still large enough to give the image's mean.
pub fn thumbnail(texture: &Texture, image: &ShippedImage) -> Result<Vec<u8>> {
    const SIDE: u32 = 64;
    let last = image.levels.level_count() - 1;
    let is_small = |&level: &u32| level_size(texture.size, level).iter().all(|&side| side <= SIDE);
    image.decode(&texture.name, (0..last).find(is_small).unwrap_or(last))
}
