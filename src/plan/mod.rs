//! The plan of a frame: plain data, made without a device.
//!
//! A technique writes its render passes and subpasses into a [`Builder`]. Finishing it derives usage, load and
//! store operations, layouts and dependencies from what each pass declares. The executor and the ledger read the
//! same [`Plan`], so a report cannot drift from what ran.

mod access;
mod builder;
mod caps;
mod derive;
pub mod format;
mod geometry;
mod ledger;
mod pass;
mod step;
mod tilers;

use ash::vk;

pub use self::{access::Access, builder::Builder, caps::*, geometry::*, pass::*, step::*};
use crate::shaders::Encoding;

#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    pub attachments: Vec<Attachment>,
    pub render_passes: Vec<RenderPass>,
}

/// Names an attachment, and says what a pass must know of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Image {
    pub index: usize,
    pub format: vk::Format,
    pub extent: Extent,
    /// How it holds radiance.
    pub encoding: Encoding,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Extent {
    pub size: [u32; 2],
    pub samples: u32,
}

impl Extent {
    pub fn new(size: [u32; 2]) -> Self {
        Self { size, samples: 1 }
    }

    pub fn with_samples(self, samples: u32) -> Self {
        Self { samples, ..self }
    }

    pub fn scaled(self, scale: f32) -> Self {
        Self { size: self.size.map(|side| (side as f32 * scale).ceil() as u32), ..self }
    }

    pub fn is_multisampled(self) -> bool {
        self.samples > 1
    }

    /// Of all samples at `bits` each.
    pub fn bytes(self, bits: u32) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1]) * u64::from(self.samples * bits / 8)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Attachment {
    pub name: &'static str,
    pub image: Image,
    pub role: Role,
    /// Derived. Includes `TRANSIENT_ATTACHMENT` if it never leaves the tile.
    pub usage: vk::ImageUsageFlags,
}

impl Attachment {
    pub fn is_transient(&self) -> bool {
        self.usage.contains(vk::ImageUsageFlags::TRANSIENT_ATTACHMENT)
    }
}

/// What becomes of an attachment outside the frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Internal,
    /// The host's image.
    Target,
    KeptDepth,
    /// Read by the next frame, where it trades places with the `PreviousHistory`.
    History,
    PreviousHistory,
}

#[derive(Debug, Clone, PartialEq)]
pub struct RenderPass {
    pub name: String,
    pub size: [u32; 2],
    /// Whether it runs, with its neighbours of this kind, once for each light that reuses the shadow map.
    pub per_light: bool,
    /// The passes of each subpass.
    pub subpasses: Vec<Vec<Pass>>,
    /// Derived: the attachment in each slot of the framebuffer, and why it is stored.
    pub slots: Vec<Slot>,
    /// Derived.
    pub description: Description,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Slot {
    pub image: Image,
    pub stored_for: Option<Reader>,
}

/// Who needs an attachment after its render pass.
#[derive(Debug, Clone, PartialEq)]
pub struct Reader {
    pub name: String,
    /// The flag that would remove the need.
    pub avoided_by: Option<&'static str>,
}

/// All that a `VkRenderPass` is made from. Attachments are named by their slots.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Description {
    pub attachments: Vec<Operations>,
    pub subpasses: Vec<Subpass>,
    pub dependencies: Vec<Dependency>,
}

impl Description {
    /// How many clear values it takes: one for each slot up to the last that is cleared.
    pub fn clear_count(&self) -> usize {
        let is_cleared = |it: &Operations| [it.load, it.stencil_load].contains(&vk::AttachmentLoadOp::CLEAR);
        self.attachments.iter().rposition(is_cleared).map_or(0, |last| last + 1)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Operations {
    pub format: vk::Format,
    pub samples: u32,
    pub load: vk::AttachmentLoadOp,
    pub store: vk::AttachmentStoreOp,
    pub stencil_load: vk::AttachmentLoadOp,
    pub stencil_store: vk::AttachmentStoreOp,
    pub initial_layout: vk::ImageLayout,
    pub final_layout: vk::ImageLayout,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Subpass {
    pub colors: Vec<Reference>,
    pub inputs: Vec<Reference>,
    pub depth: Option<Reference>,
    /// Of the first colour attachment, which is then the only one.
    pub resolve: Option<Reference>,
    pub preserved: Vec<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Reference {
    pub slot: u32,
    pub layout: vk::ImageLayout,
}

/// `None` is outside the render pass. Between subpasses it is by region.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Dependency {
    pub from: Option<u32>,
    pub to: Option<u32>,
    pub source: Access,
    pub destination: Access,
}

impl Dependency {
    pub fn is_by_region(&self) -> bool {
        self.from.is_some() && self.to.is_some()
    }
}

impl RenderPass {
    pub fn passes(&self) -> impl Iterator<Item = &Pass> {
        self.subpasses.iter().flatten()
    }

    /// Each attachment that it reads as a texture, once.
    pub fn sampled(&self) -> Vec<Image> {
        let mut images: Vec<_> = self.passes().flat_map(Pass::sampled_images).collect();
        images.sort_by_key(|image| image.index);
        images.dedup();
        images
    }
}

impl Plan {
    pub fn passes(&self) -> impl Iterator<Item = &Pass> {
        self.render_passes.iter().flat_map(RenderPass::passes)
    }

    /// Whether the plans differ at most in their passes' parameters, so that the same Vulkan objects serve both.
    pub fn has_shape_of(&self, other: &Self) -> bool {
        let without_parameters = |plan: &Self| {
            let mut plan = plan.clone();
            let passes = plan.render_passes.iter_mut().flat_map(|it| it.subpasses.iter_mut().flatten());
            passes.for_each(|pass| pass.parameters = Default::default());
            plan
        };
        without_parameters(self) == without_parameters(other)
    }

    pub fn with_role(&self, role: Role) -> Option<Image> {
        self.attachments.iter().find(|attachment| attachment.role == role).map(|attachment| attachment.image)
    }

    pub fn draws(&self) -> impl Iterator<Item = &Draw> {
        self.passes().flat_map(|pass| &pass.draws)
    }
}
