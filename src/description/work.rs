//! What a frame does outside its render passes.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{RenderPassDescription, Subresources};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Work {
    RenderPass(RenderPassDescription),
    /// One region of a copy, blit, clear or resolve outside a render pass.
    Transfer(Transfer),
    Dispatch(Dispatch),
    /// The contents become undefined. A `DONT_CARE` operation says so itself, and needs none of these.
    Discard(Discard),
    /// The image goes to the display, or is named as a result by a frame boundary.
    Present(Subresources),
}

/// Where a piece of work came from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Origin {
    /// RenderDoc's event number, in a capture.
    pub event: Option<u64>,
    /// It tells the queues of a run apart.
    pub queue: u32,
    /// A key by which the recorder finds the same command again in another run of the program.
    pub site: u64,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Transfer {
    pub name: String,
    pub origin: Origin,
    pub kind: TransferKind,
    /// `None` for a clear or a fill, and where the source is the host.
    pub from: Option<Region>,
    /// `None` where the destination is the host.
    pub into: Option<Region>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TransferKind {
    /// Texels or bytes move unchanged.
    #[default]
    Copy,
    /// Texels may be scaled or converted.
    Blit,
    /// A blit that also mirrors the picture.
    FlippingBlit,
    Clear,
    Resolve,
}

/// One side of a transfer.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Region {
    pub resource: Resource,
    /// The size of the box of texels. `None` for a buffer, and it may be `None` for whole levels.
    pub extent: Option<[u32; 3]>,
}

/// Compute or ray tracing.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Dispatch {
    pub name: String,
    pub origin: Origin,
    pub reads: Vec<Resource>,
    /// As [`super::SubpassDescription::possible_reads`].
    pub possible_reads: Vec<Subresources>,
    /// Everything that it may write. No shader is taken to overwrite all of an image.
    pub writes: Vec<Resource>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Discard {
    pub part: Subresources,
    pub cause: DiscardCause,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DiscardCause {
    /// The image is new. Without this, an image is taken to hold something when it first appears.
    Created,
    /// A barrier, or a render pass's `initialLayout`, takes it from `VK_IMAGE_LAYOUT_UNDEFINED`.
    Layout,
}

/// A part of an image or of a buffer.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Resource {
    Image(Subresources),
    Buffer { buffer: usize, bytes: Range<u64> },
}

impl Resource {
    pub fn image(&self) -> Option<&Subresources> {
        match self {
            Self::Image(part) => Some(part),
            Self::Buffer { .. } => None,
        }
    }
}

impl Transfer {
    /// What it reads, then what it writes.
    pub fn regions(&self) -> impl Iterator<Item = &Region> {
        self.from.iter().chain(&self.into)
    }
}
