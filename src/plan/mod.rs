//! The plan of a frame: plain data, made without a device.
//!
//! A technique writes its render passes and subpasses into a [`Builder`], and nothing reorders them. Finishing the
//! builder follows each attachment through the frame ([`visits`]), [`derive`]s its usage, operations and layouts, and
//! lowers every render pass either to [`subpasses`] or to [`dynamic`] rendering. The executor records the resulting
//! [`RenderPassInfo`]s, and [`describe`] turns the same ones into the frame description that the ledger prices, so a
//! report cannot drift from what ran.

mod access;
mod builder;
mod caps;
mod derive;
mod describe;
mod dynamic;
pub mod format;
mod geometry;
mod info;
mod pass;
mod step;
mod subpasses;
mod visits;

use ash::vk;

pub use self::{access::Access, builder::Builder, caps::*, geometry::*, info::*, pass::*, step::*};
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
    /// The image has a layer for each view, and a pass draws them all at once with multiview.
    pub views: u32,
}

impl Extent {
    pub fn new(size: [u32; 2]) -> Self {
        Self { size, samples: 1, views: 1 }
    }

    pub fn with_samples(self, samples: u32) -> Self {
        Self { samples, ..self }
    }

    pub fn scaled(self, scale: f32) -> Self {
        Self { size: self.size.map(|side| (side as f32 * scale).ceil() as u32), ..self }
    }

    /// As Vulkan takes it: 0 switches multiview off.
    pub fn view_mask(self) -> u32 {
        if self.views > 1 { (1 << self.views) - 1 } else { 0 }
    }

    pub fn is_multisampled(self) -> bool {
        self.samples > 1
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Attachment {
    pub name: &'static str,
    pub image: Image,
    pub role: Role,
    /// Derived. It includes `TRANSIENT_ATTACHMENT` if it never leaves the tile.
    pub usage: vk::ImageUsageFlags,
}

impl Attachment {
    pub fn is_transient(&self) -> bool {
        self.usage.contains(vk::ImageUsageFlags::TRANSIENT_ATTACHMENT)
    }

    /// The maps that it keeps. Between frames such an image is in the layout in which it is sampled.
    pub fn kept_maps(&self) -> Option<Maps> {
        let Role::Kept(maps) = self.role else { return None };
        self.usage.contains(vk::ImageUsageFlags::SAMPLED).then_some(maps)
    }
}

/// What becomes of an attachment outside the frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Internal,
    /// The host's image.
    Target,
    KeptDepth,
    KeptNormals,
    /// Read by the next frame, where it trades places with the `PreviousHistory`.
    History,
    PreviousHistory,
    /// Internal, and holds depth as a colour for a device whose local read cannot read depth.
    DepthCopy,
    /// A frame draws only the parts of it that have changed, by narrowing the render area, and keeps the rest.
    Kept(Maps),
}

/// The kinds of map that are kept from frame to frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Maps {
    Shadows,
    Probes,
}

#[derive(Debug, Clone, PartialEq)]
pub struct RenderPass {
    pub name: String,
    pub size: [u32; 2],
    /// Whether it runs, with its neighbours of this kind, once for each light that reuses the shadow map.
    pub per_light: bool,
    /// Whether it was written as a part of the render pass before, which dynamic rendering could not continue.
    pub is_cut: bool,
    /// The passes of each subpass.
    pub subpasses: Vec<Vec<Pass>>,
    /// Derived, in the order of the framebuffer.
    pub attachments: Vec<BoundAttachment>,
    /// Derived.
    pub info: RenderPassInfo,
}

/// An attachment of one render pass.
#[derive(Debug, Clone, PartialEq)]
pub struct BoundAttachment {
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

impl RenderPass {
    fn new(name: String, first_subpass: Vec<Pass>) -> Self {
        let (extent, subpasses) = (first_subpass[0].extent(), vec![first_subpass]);
        Self {
            name,
            size: extent.size,
            per_light: false,
            is_cut: false,
            subpasses,
            attachments: Vec::new(),
            info: RenderPassInfo { view_mask: extent.view_mask(), ..Default::default() },
        }
    }

    fn index_of(&self, image: Image) -> u32 {
        self.attachments.iter().position(|bound| bound.image == image).expect("its passes use the image") as u32
    }

    pub fn passes(&self) -> impl Iterator<Item = &Pass> + Clone {
        self.subpasses.iter().flatten()
    }

    /// Whether it has contents that only tile memory need ever hold.
    pub fn gains_from_the_tile(&self) -> bool {
        self.subpasses.len() > 1 || self.attachments.iter().any(|bound| bound.stored_for.is_none())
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

    fn passes_mut(&mut self) -> impl Iterator<Item = &mut Pass> {
        self.render_passes.iter_mut().flat_map(|render_pass| render_pass.subpasses.iter_mut().flatten())
    }

    /// Whether the plans differ at most in their passes' parameters, so that the same Vulkan objects serve both.
    pub fn has_shape_of(&self, other: &Self) -> bool {
        let without_parameters = |plan: &Self| {
            let mut plan = plan.clone();
            plan.passes_mut().for_each(|pass| pass.parameters = Default::default());
            plan
        };
        without_parameters(self) == without_parameters(other)
    }

    pub fn with_role(&self, role: Role) -> Option<Image> {
        self.attachments.iter().find(|attachment| attachment.role == role).map(|attachment| attachment.image)
    }

    /// The maps that a render pass draws, if they are kept.
    pub fn kept_maps(&self, render_pass: &RenderPass) -> Option<Maps> {
        render_pass.attachments.iter().find_map(|bound| self.attachments[bound.image.index].kept_maps())
    }

    pub fn draws(&self) -> impl Iterator<Item = &Draw> {
        self.passes().flat_map(|pass| &pass.draws)
    }
}
