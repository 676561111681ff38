//! The frame description: what a Vulkan frame does to its images and buffers, as plain data.
//!
//! It knows nothing of tilelight's shaders, passes or options, and needs no device. The ledger and the drivers' rules
//! read only this, so they can price and judge the frame of any program that is described in it. Both lowerings of a
//! Plan produce one.
//!
//! Things refer to each other by index. [`FrameDescription::check`] refuses a description whose indices lead nowhere,
//! and the other methods may rely on it.

mod check;
pub(crate) mod counts;
#[cfg(test)]
pub mod examples;
mod image;
mod render_pass;
#[cfg(test)]
mod tests;
pub(crate) mod texel_mask;
mod work;

use serde::{Deserialize, Serialize};

pub use self::{image::*, render_pass::*, work::*};
use crate::format::level_size;

/// It rises with each change to these types that an older reader would misread.
pub const VERSION: u32 = 1;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FrameDescription {
    pub version: u32,
    pub images: Vec<ImageDescription>,
    pub buffers: Vec<BufferDescription>,
    /// In the order that it runs.
    pub work: Vec<Work>,
    pub blind_spots: Vec<BlindSpot>,
    /// The ids of the images that were destroyed since the frame before. No later frame has them.
    pub destroyed: Vec<u64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BufferDescription {
    pub name: String,
    pub bytes: u64,
}

/// Something in the frame that may read or write images without a trace in the description.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BlindSpot {
    /// A clause, such as "a shader indexes descriptors that are updated after binding".
    pub reason: String,
    /// It can reach the images that have any of these bits of `VkImageUsageFlags`.
    pub usage: u32,
}

impl FrameDescription {
    pub fn new(images: Vec<ImageDescription>, work: Vec<Work>) -> Self {
        Self { version: VERSION, images, buffers: Vec::new(), work, blind_spots: Vec::new(), destroyed: Vec::new() }
    }

    pub fn render_passes(&self) -> impl Iterator<Item = &RenderPassDescription> {
        self.work.iter().filter_map(|work| match work {
            Work::RenderPass(render_pass) => Some(render_pass),
            _ => None,
        })
    }

    /// The image in one of a render pass's attachments.
    pub fn attached(&self, render_pass: &RenderPassDescription, attachment: usize) -> &ImageDescription {
        &self.images[render_pass.attachments[attachment].view.image]
    }

    /// The bytes of colour or depth that `part` holds, with all of its samples.
    pub fn bytes_of(&self, part: &Subresources) -> u64 {
        let image = &self.images[part.image];
        let layer: u64 = part.levels.clone().map(|level| image.format.bytes(level_size(image.size, level))).sum();
        layer * part.layers.len() as u64 * u64::from(image.samples)
    }

    /// The bytes that one side of a transfer reads or writes, stencil included.
    pub fn bytes_in(&self, region: &Region) -> u64 {
        let part = match &region.resource {
            Resource::Image(part) => part,
            Resource::Buffer { bytes, .. } => return bytes.end.saturating_sub(bytes.start),
        };
        let image = &self.images[part.image];
        let level = |level| {
            let size = region.extent.unwrap_or(level_size(image.size, level));
            let stencil = size.map(u64::from).iter().product::<u64>() * u64::from(image.format.stencil_bits / 8);
            match part.aspects {
                Aspects::All => image.format.bytes(size) + stencil,
                Aspects::Depth => image.format.bytes(size),
                Aspects::Stencil => stencil,
            }
        };
        part.levels.clone().map(level).sum::<u64>() * part.layers.len() as u64 * u64::from(image.samples)
    }
}
