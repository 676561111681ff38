//! The frame description: what a Vulkan frame does to its images and buffers, as plain data.
//!
//! It knows nothing of tilelight's shaders, passes or options, and needs no device. The ledger and the drivers' rules
//! read only this, so they can price and judge the frame of any program that is described in it. Both lowerings of a
//! Plan produce one.
//!
//! Things refer to each other by index. [`FrameDescription::check`] refuses a description whose indices lead nowhere,
//! and the other methods may rely on it.

mod check;
#[cfg(test)]
pub mod examples;
mod render_pass;
#[cfg(test)]
mod tests;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use self::render_pass::*;
use crate::format::{FormatInfo, level_size};

/// It rises with each change to these types that an older reader would misread.
pub const VERSION: u32 = 1;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FrameDescription {
    pub version: u32,
    pub images: Vec<ImageDescription>,
    pub buffers: Vec<BufferDescription>,
    /// In the order that it runs.
    pub work: Vec<Work>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ImageDescription {
    pub name: String,
    pub format: FormatInfo,
    pub size: [u32; 3],
    pub layers: u32,
    pub levels: u32,
    pub samples: u32,
    /// Whether it has `TRANSIENT_ATTACHMENT` usage.
    pub transient: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BufferDescription {
    pub name: String,
    pub bytes: u64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Work {
    RenderPass(RenderPassDescription),
    /// A copy, blit, clear or resolve outside a render pass.
    Transfer(Operation),
    Dispatch(Operation),
}

/// Work that has no attachments.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Operation {
    pub name: String,
    pub reads: Vec<Resource>,
    pub writes: Vec<Resource>,
}

/// A part of an image or of a buffer.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Resource {
    Image(Subresources),
    Buffer { buffer: usize, bytes: Range<u64> },
}

/// Some mip levels and layers of one of the frame's images.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Subresources {
    pub image: usize,
    pub levels: Range<u32>,
    pub layers: Range<u32>,
}

impl Subresources {
    /// The first level of the first layer.
    pub fn first_of(image: usize) -> Self {
        Self { image, levels: 0..1, layers: 0..1 }
    }
}

impl FrameDescription {
    pub fn new(images: Vec<ImageDescription>, work: Vec<Work>) -> Self {
        Self { version: VERSION, images, buffers: Vec::new(), work }
    }

    pub fn render_passes(&self) -> impl Iterator<Item = &RenderPassDescription> {
        self.work.iter().filter_map(|work| match work {
            Work::RenderPass(render_pass) => Some(render_pass),
            Work::Transfer(_) | Work::Dispatch(_) => None,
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
}
