//! Where a technique writes out its attachments, render passes and subpasses.

use std::collections::BTreeMap;

use ash::vk;

use super::{
    Attachment, DeviceCaps, Extent, Fragment, Image, Pass, Plan, RenderPass, Role, Step, derive, dynamic, format,
};
use crate::{description::RenderPassApi, shaders::Encoding};

/// With `split`, every pass gets a render pass of its own, however it is added.
pub struct Builder {
    plan: Plan,
    split: bool,
}

impl Builder {
    pub fn new(split: bool) -> Self {
        Self { plan: Plan { attachments: Vec::new(), render_passes: Vec::new() }, split }
    }

    pub fn image(&mut self, name: &'static str, format: vk::Format, extent: Extent) -> Image {
        self.encoded_image(name, (format, Encoding::Linear), extent)
    }

    pub fn encoded_image(
        &mut self,
        name: &'static str,
        (format, encoding): (vk::Format, Encoding),
        extent: Extent,
    ) -> Image {
        let image = Image { index: self.plan.attachments.len(), format, extent, encoding };
        self.plan.attachments.push(Attachment { name, image, role: Role::Internal, usage: Default::default() });
        image
    }

    pub fn give_role(&mut self, image: Image, role: Role) {
        self.plan.attachments[image.index].role = role;
    }

    pub fn is_internal(&self, image: Image) -> bool {
        self.plan.attachments[image.index].role == Role::Internal
    }

    /// The bits that one sample of the open render pass's colour attachments takes on the tile.
    pub fn color_bits(&mut self) -> u32 {
        let colors = self.current().passes().flat_map(|pass| &pass.colors);
        let distinct: BTreeMap<_, _> = colors.map(|image| (image.index, format::bits(image.format))).collect();
        distinct.values().sum()
    }

    /// Starts a render pass with `pass` as its first subpass.
    pub fn render_pass(&mut self, name: &str, mut pass: Pass) {
        self.name_uniquely(&mut pass);
        let name = if self.split { pass.name.clone() } else { name.to_owned() };
        self.plan.render_passes.push(RenderPass::new(name, vec![pass]));
    }

    /// Starts a render pass that is named after `pass`.
    pub fn alone(&mut self, pass: Pass) {
        self.render_pass(&pass.name.clone(), pass);
    }

    /// Adds a render pass that runs, with its neighbours of this kind, once for each light that reuses the shadow
    /// map. The same attachments must be used in the same way once more after them, so that the operations derived
    /// for one run hold for any number.
    pub fn per_light(&mut self, pass: Pass) {
        self.alone(pass);
        self.current().per_light = true;
    }

    /// Starts the next subpass.
    pub fn subpass(&mut self, mut pass: Pass) {
        if self.split {
            return self.alone(pass);
        }
        self.name_uniquely(&mut pass);
        self.current().subpasses.push(vec![pass]);
    }

    /// Draws in the current subpass. The pass must have the subpass's colour attachments, and its inputs must be the
    /// subpass's or the first few of them.
    pub fn join(&mut self, mut pass: Pass) {
        if self.split {
            return if self.current().per_light { self.per_light(pass) } else { self.alone(pass) };
        }
        self.name_uniquely(&mut pass);
        self.current_subpass().push(pass);
    }

    /// The pass that was added last.
    pub fn last_pass(&self) -> &Pass {
        self.plan.passes().last().expect("a technique starts with a render pass")
    }

    /// Resolves the current subpass's colour attachment.
    pub fn resolve_into(&mut self, image: Image) {
        self.current_subpass().last_mut().expect("a subpass has a pass").resolve = Some(image);
    }

    /// Has the hardware resolve `depth` at the end of the current render pass, and returns whether it could. That takes
    /// a render pass which has the depth attached and is still multisampled.
    pub fn try_resolve_depth(&mut self, depth: Image, into: Image) -> bool {
        let render_pass = self.current();
        let is_attached = render_pass.passes().any(|pass| pass.depth == Some(depth));
        // A host that is promised no depth attachment may have given its pipelines no state for one.
        let can_attach = |pass: &Pass| pass.depth.is_some() || pass.steps().all(|step| step.fragment != Fragment::Host);
        let mut last_ones = render_pass.subpasses.iter_mut().rev().take_while(|it| it[0].extent() == depth.extent);
        let subpass = last_ones.find(|passes| is_attached && passes.iter().all(can_attach));
        let Some(pass) = subpass.and_then(|passes| passes.last_mut()) else { return false };
        (pass.depth, pass.depth_resolve) = (Some(depth), Some(into));
        true
    }

    /// Derives all that follows from the passes, and lowers the render passes to `api`.
    pub fn finish(mut self, api: RenderPassApi, caps: &DeviceCaps, keep_attachments: bool) -> Plan {
        for pass in self.plan.passes_mut().filter(|pass| pass.extent().views > 1) {
            for Step { options, .. } in pass.draws.iter_mut().flat_map(|draw| &mut draw.steps) {
                (options.stereo, options.draws_views_apart) = (true, caps.mixes_up_views);
            }
        }
        if api == RenderPassApi::Dynamic {
            dynamic::reshape(&mut self.plan, caps);
        }
        derive::complete(&mut self.plan, caps, keep_attachments);
        self.plan
    }

    fn current(&mut self) -> &mut RenderPass {
        self.plan.render_passes.last_mut().expect("a technique starts with a render pass")
    }

    fn current_subpass(&mut self) -> &mut Vec<Pass> {
        self.current().subpasses.last_mut().expect("a render pass has a subpass")
    }

    /// Users name their own passes, and profiles are lined up by name.
    fn name_uniquely(&self, pass: &mut Pass) {
        while self.plan.passes().any(|other| other.name == pass.name) {
            pass.name.push('\'');
        }
    }
}
