//! Follows one attachment through the frame.
//!
//! The result is a list of visits, one for each render pass that touches the attachment. The list is a ring, since a
//! frame's first visit follows the last of the frame before.

use ash::vk::ImageLayout;

use super::{Access, Attachment, Image, Pass, Reader, RenderPass, Role, format};
use crate::description::RenderPassApi;

/// An attachment in one subpass, or read as a texture.
#[derive(Clone, Copy)]
pub struct Touch {
    pub subpass: u32,
    pub layout: ImageLayout,
    pub access: Access,
}

pub struct Visit {
    /// `None` if the image is not attached, but sampled or handed to the host.
    pub render_pass: Option<usize>,
    /// Never empty.
    pub touches: Vec<Touch>,
    pub reader: Reader,
    pub uses_stencil: bool,
    /// Whether later visits can count on its stencil. A per-light render pass may not run at all.
    pub leaves_stencil: bool,
    /// Whether its first pass writes every pixel, so that no clear is needed.
    pub is_covered: bool,
}

impl Visit {
    pub fn first(&self) -> Touch {
        self.touches[0]
    }

    pub fn last(&self) -> Touch {
        self.touches[self.touches.len() - 1]
    }

    /// Every way in which it accesses the attachment.
    pub fn access(&self) -> Access {
        self.touches.iter().map(|touch| touch.access).collect()
    }

    fn unattached(name: &str, avoided_by: Option<&'static str>, layout: ImageLayout, access: Access) -> Self {
        let (touches, reader) = (vec![Touch { subpass: 0, layout, access }], Reader { name: name.into(), avoided_by });
        Self { render_pass: None, touches, reader, uses_stencil: false, leaves_stencil: false, is_covered: false }
    }

    fn of(image: Image, index: usize, render_pass: &RenderPass) -> Option<Self> {
        if let Some(pass) = render_pass.passes().find(|pass| pass.sampled_images().any(|other| other == image)) {
            let layout = format::sampled_layout(image.format);
            return Some(Self::unattached(&pass.name, pass.avoided_by, layout, Access::SAMPLE));
        }
        let first = render_pass.passes().find(|pass| pass.attached().any(|other| other == image))?;
        let touches = (0..).zip(&render_pass.subpasses).filter_map(|(subpass, passes)| {
            let access: Access = passes.iter().map(|pass| pass.access(image)).collect();
            (access != Access::default()).then(|| Touch { subpass, layout: layout(render_pass, passes, image), access })
        });
        let uses_stencil = render_pass.passes().any(|pass| pass.uses_stencil_of(image));
        Some(Self {
            render_pass: Some(index),
            touches: touches.collect(),
            reader: Reader { name: first.name.clone(), avoided_by: (!render_pass.is_cut).then_some("--passes merged") },
            uses_stencil,
            leaves_stencil: uses_stencil && !render_pass.per_light,
            is_covered: first.covers && first.writes(image) || first.resolves_into(image),
        })
    }
}

/// The layout of an attachment in one subpass. Under dynamic rendering it cannot change within the render pass.
pub fn layout(render_pass: &RenderPass, subpass: &[Pass], image: Image) -> ImageLayout {
    match render_pass.info.api() {
        RenderPassApi::Dynamic if render_pass.passes().any(|pass| pass.inputs.contains(&image)) => {
            ImageLayout::RENDERING_LOCAL_READ_KHR
        }
        RenderPassApi::Subpasses if !subpass.iter().any(|pass| pass.writes(image)) => {
            format::input_layout(image.format)
        }
        _ => format::output_layout(image.format),
    }
}

pub fn visits(attachment: &Attachment, render_passes: &[RenderPass]) -> Vec<Visit> {
    let image = attachment.image;
    let (sampled, by_host) = (format::sampled_layout(image.format), Access::by_host(image.format));
    let afterwards = match attachment.role {
        Role::Target => Some(Visit::unattached("host", None, format::output_layout(image.format), Access::COLOR_WRITE)),
        Role::KeptDepth => Some(Visit::unattached("host", Some("--keep-depth off"), sampled, by_host)),
        Role::KeptNormals => Some(Visit::unattached("host", Some("--keep-normals off"), sampled, by_host)),
        Role::History => Some(Visit::unattached("next frame", Some("--aa msaa-edge"), sampled, Access::SAMPLE)),
        Role::Internal | Role::PreviousHistory | Role::DepthCopy | Role::Kept(_) => None,
    };
    let within = render_passes.iter().enumerate().filter_map(|(index, pass)| Visit::of(image, index, pass));
    within.chain(afterwards).collect()
}

/// One attached visit, in the ring of its attachment's visits.
#[derive(Clone, Copy)]
pub struct VisitInRing<'a> {
    pub ring: &'a [Visit],
    pub index: usize,
}

impl<'a> VisitInRing<'a> {
    /// The visit that attaches the image to a render pass, if there is one.
    pub fn find(ring: &'a [Visit], render_pass: usize) -> Option<Self> {
        Some(Self { ring, index: ring.iter().position(|visit| visit.render_pass == Some(render_pass))? })
    }

    pub fn visit(self) -> &'a Visit {
        &self.ring[self.index]
    }

    /// For the frame's first visit, this is the last of the frame before.
    pub fn previous(self) -> &'a Visit {
        &self.ring[(self.index + self.ring.len() - 1) % self.ring.len()]
    }

    /// The visits that must wait for this one: the next, and with a reader all the readers that directly follow it,
    /// since nothing orders readers among themselves.
    pub fn waiting(self) -> &'a [Visit] {
        let later = &self.ring[self.index + 1..];
        let readers = later.iter().take_while(|visit| visit.render_pass.is_none()).count();
        &later[..readers.max(1).min(later.len())]
    }
}
