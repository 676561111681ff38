//! One plane of one attachment in one render pass: the unit that has a load and a store operation.

use super::cells::{Cells, Plane};
use crate::{
    description::{
        AttachmentDescription, FrameDescription, ImageDescription, LoadOp, Operations, RenderArea, RenderPassApi,
        RenderPassDescription, StoreOp,
    },
    format::level_size,
};

#[derive(Clone, Copy)]
pub struct Slot<'a> {
    pub render_pass: &'a RenderPassDescription,
    pub attachment: usize,
    pub plane: Plane,
    pub image: &'a ImageDescription,
    pub operations: Operations,
}

impl<'a> Slot<'a> {
    /// Vulkan ignores the operations of an attachment that no subpass uses, and so it has no slots.
    pub fn all(frame: &'a FrameDescription, render_pass: &'a RenderPassDescription) -> impl Iterator<Item = Self> {
        let is_used = |at: usize| render_pass.subpasses.iter().any(|subpass| subpass.attachments().any(|it| it == at));
        let used = render_pass.attachments.iter().enumerate().filter(move |(at, _)| is_used(*at));
        used.flat_map(move |(attachment, described)| {
            let image = &frame.images[described.view.image];
            Plane::all_of(image.format, Default::default()).filter_map(move |plane| {
                let operations = match plane {
                    Plane::ColorOrDepth => described.operations,
                    Plane::Stencil => described.stencil_operations?,
                };
                Some(Self { render_pass, attachment, plane, image, operations })
            })
        })
    }

    pub fn described(&self) -> &'a AttachmentDescription {
        &self.render_pass.attachments[self.attachment]
    }

    pub fn cells(&self) -> Cells {
        let view = &self.described().view;
        Cells { plane: self.plane, levels: view.levels.clone(), layers: view.layers.clone() }
    }

    /// The render area, or `None` if that is the whole mip level.
    pub fn area(&self) -> Option<RenderArea> {
        let (area, [width, height, _]) =
            (self.render_pass.area, level_size(self.image.size, self.described().view.levels.start));
        (area.offset != [0; 2] || area.size[0] < width || area.size[1] < height).then_some(area)
    }

    /// What one load or one store moves, in all runs of the render pass.
    pub fn bytes(&self) -> u64 {
        let samples = self.render_pass.samples_in(self.attachment, self.image);
        samples * u64::from(self.plane.bits(self.image.format) / 8) * u64::from(self.render_pass.repeats)
    }

    pub fn is_loaded(&self) -> bool {
        self.operations.load == LoadOp::Load
    }

    pub fn is_stored(&self) -> bool {
        self.operations.store == StoreOp::Store
    }

    pub fn is_cleared_first(&self) -> bool {
        self.described().cleared_first.is_some_and(|aspects| self.plane.is_among(aspects))
    }

    /// Whether its first use is to receive a resolve. A resolve of depth and stencil may leave either alone, so only
    /// colour counts.
    pub fn is_resolved_first(&self) -> bool {
        let is_this = |attachment| attachment == self.attachment;
        let first = self.render_pass.subpasses.iter().find(|subpass| subpass.attachments().any(is_this));
        self.image.format.is_color()
            && first.is_some_and(|it| !it.drawn().chain(it.inputs.iter().copied()).any(is_this))
            && self.is_resolve_target()
    }

    pub fn is_resolve_target(&self) -> bool {
        self.render_pass.subpasses.iter().flat_map(|it| &it.resolves).any(|it| it.into == self.attachment)
    }

    /// Whether the contents from before the render pass take part in it.
    pub fn reads_contents(&self) -> bool {
        self.is_loaded() && !self.is_cleared_first() && !self.is_resolved_first()
    }

    pub fn tests_stencil(&self) -> bool {
        let uses = self.render_pass.subpasses.iter().filter_map(|subpass| subpass.depth_stencil);
        uses.filter(|it| it.attachment == self.attachment).any(|it| it.tests_stencil)
    }

    /// Vulkan's name for the member that holds its load operation.
    pub fn load_member(&self) -> &'static str {
        self.member(["loadOp", "stencilLoadOp", "pStencilAttachment->loadOp"])
    }

    pub fn store_member(&self) -> &'static str {
        self.member(["storeOp", "stencilStoreOp", "pStencilAttachment->storeOp"])
    }

    fn member(&self, [plain, of_stencil, of_dynamic_stencil]: [&'static str; 3]) -> &'static str {
        match (self.plane, self.render_pass.api) {
            (Plane::ColorOrDepth, _) => plain,
            (Plane::Stencil, RenderPassApi::Subpasses) => of_stencil,
            (Plane::Stencil, RenderPassApi::Dynamic) => of_dynamic_stencil,
        }
    }
}
