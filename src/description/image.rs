//! The images of a frame description, and parts of them.

use std::ops::Range;

use ash::vk;
use serde::{Deserialize, Serialize};

use crate::format::FormatInfo;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ImageDescription {
    /// The same in every frame of a run, and never given to another image.
    pub id: u64,
    pub name: String,
    pub format: FormatInfo,
    pub size: [u32; 3],
    pub layers: u32,
    pub levels: u32,
    pub samples: u32,
    /// The bits of `VkImageUsageFlags`.
    pub usage: u32,
    /// The bits of `VkImageCreateFlags`.
    pub flags: u32,
    /// Whether its tiling is anything but `OPTIMAL`.
    pub is_linear: bool,
    pub memory: Memory,
    /// Whether a render pass or a shader has drawn into it, in any frame so far. Usage flags do not tell a render
    /// target from a material's texture, as many programs give every image every usage.
    pub is_target: bool,
    /// Why its contents may be read or written without a trace in the description, such as "its memory is exported",
    /// "its memory is mapped" or "it shares memory with a buffer".
    pub unseen: Option<String>,
    /// The ids of the images whose memory overlaps its own.
    pub aliases: Vec<u64>,
}

/// What an image is bound to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Memory {
    #[default]
    Unknown,
    /// Ordinary memory, where no lazily allocated type was on offer for the image.
    Ordinary,
    /// Ordinary memory, although the image's requirements allowed a lazily allocated type.
    LazyDeclined,
    Lazy,
    Swapchain,
}

/// Some mip levels and layers of one of the frame's images.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Subresources {
    pub image: usize,
    pub levels: Range<u32>,
    pub layers: Range<u32>,
    pub aspects: Aspects,
}

/// Which aspects of an image are meant. Only a format with both depth and stencil needs more than `All`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Aspects {
    #[default]
    All,
    Depth,
    Stencil,
}

impl ImageDescription {
    /// A render target of one level and layer, with no usage yet.
    pub fn new(id: u64, name: impl Into<String>, format: FormatInfo, [width, height]: [u32; 2]) -> Self {
        Self {
            id,
            name: name.into(),
            format,
            size: [width, height, 1],
            layers: 1,
            levels: 1,
            samples: 1,
            usage: 0,
            flags: 0,
            is_linear: false,
            memory: Memory::Unknown,
            is_target: true,
            unseen: None,
            aliases: Vec::new(),
        }
    }

    pub fn usage(&self) -> vk::ImageUsageFlags {
        vk::ImageUsageFlags::from_raw(self.usage)
    }

    pub fn flags(&self) -> vk::ImageCreateFlags {
        vk::ImageCreateFlags::from_raw(self.flags)
    }

    pub fn is_transient(&self) -> bool {
        self.usage().contains(vk::ImageUsageFlags::TRANSIENT_ATTACHMENT)
    }
}

impl Subresources {
    /// The first level of the first layer.
    pub fn first_of(image: usize) -> Self {
        Self { image, levels: 0..1, layers: 0..1, aspects: Aspects::All }
    }
}
