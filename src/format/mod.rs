//! The size of every Vulkan format, shared by the ledger, uploads and import.
//!
//! A [`FormatInfo`] can only be had for a format that the table knows, so no code that holds one can count an unknown
//! format as 0 bytes.

mod compressed;
pub(crate) mod compressed_size;
mod table;
#[cfg(test)]
mod tests;
mod vertex;

use ash::vk;
use serde::{Deserialize, Serialize};

pub use self::{
    compressed::{Compression, is_snorm, srgb_twin},
    vertex::{float_vertex_formats, is_float_vertex_format},
};
use crate::{Error, Result};

/// A format, and how much memory its texels take. It is serialized as Vulkan's number for the format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "i32", into = "i32")]
pub struct FormatInfo {
    pub format: vk::Format,
    /// The texels of one block: 1×1 unless the format is compressed or subsampled.
    pub block_size: [u32; 2],
    /// The bits of one block's colour or depth. Stencil is counted apart, as it has operations of its own.
    pub block_bits: u32,
    pub stencil_bits: u32,
    pub aspects: vk::ImageAspectFlags,
}

impl FormatInfo {
    pub fn of(format: vk::Format) -> Result<Self> {
        use vk::ImageAspectFlags as Aspects;
        if let Some(&(_, block_bits, stencil_bits)) = table::DEPTH_STENCIL_FORMATS.iter().find(|row| row.0 == format) {
            let aspect = |aspect, bits| if bits > 0 { aspect } else { Aspects::empty() };
            let aspects = aspect(Aspects::DEPTH, block_bits) | aspect(Aspects::STENCIL, stencil_bits);
            return Ok(Self { format, block_size: [1; 2], block_bits, stencil_bits, aspects });
        }
        let Some(&(block_size, bytes, _)) = table::COLOR_FORMATS.iter().find(|row| row.2.contains(&format)) else {
            return Err(Error::InvalidInput(format!("the size of the Vulkan format {format:?} is not known")));
        };
        Ok(Self { format, block_size, block_bits: 8 * bytes, stencil_bits: 0, aspects: Aspects::COLOR })
    }

    pub fn is_color(&self) -> bool {
        self.aspects.contains(vk::ImageAspectFlags::COLOR)
    }

    pub fn has_stencil(&self) -> bool {
        self.stencil_bits > 0
    }

    /// The bytes of colour or depth in a box of texels. A block that the box only partly fills counts whole.
    pub fn bytes(&self, [width, height, depth]: [u32; 3]) -> u64 {
        let blocks = [width.div_ceil(self.block_size[0]), height.div_ceil(self.block_size[1]), depth];
        blocks.into_iter().fold(u64::from(self.block_bits / 8), |bytes, count| bytes.saturating_mul(count.into()))
    }
}

/// The size of one mip level of an image whose first level has `size`.
pub fn level_size(size: [u32; 3], level: u32) -> [u32; 3] {
    size.map(|side| side.checked_shr(level).unwrap_or(0).max(1))
}

impl TryFrom<i32> for FormatInfo {
    type Error = Error;

    fn try_from(number: i32) -> Result<Self> {
        Self::of(vk::Format::from_raw(number))
    }
}

impl From<FormatInfo> for i32 {
    fn from(info: FormatInfo) -> Self {
        info.format.as_raw()
    }
}
