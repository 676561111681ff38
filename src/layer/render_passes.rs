//! Render pass objects, framebuffers, and the beginning and end of a render pass under either API.

use std::sync::Arc;

use crate::{
    commands::Commands,
    device::Device,
    json::record,
    output::lock,
    targets::{Attachment, Instance, RenderPass},
    vk::*,
};

const FRAMEBUFFER_IMAGELESS: u32 = 1;
const SUSPENDING: u32 = 2;
const RESUMING: u32 = 4;

/// Both versions of `VkRenderPassCreateInfo` have these members.
macro_rules! render_pass_of {
    ($info:expr, $view_masks:expr) => {{
        let attachments = array($info.p_attachments, $info.attachment_count).iter().map(|it| Attachment {
            operations: [it.load_op, it.store_op],
            layouts: [it.initial_layout, it.final_layout],
            ..Attachment::default()
        });
        let depths = array($info.p_subpasses, $info.subpass_count).iter().map(|it| it.p_depth_stencil_attachment);
        Arc::new(RenderPass {
            attachments: attachments.collect(),
            has_depth_stencil: depths.map(|it| it.as_ref().is_some_and(|it| it.attachment != UNUSED)).collect(),
            view_mask: $view_masks.fold(0, |all, mask| all | mask),
        })
    }};
}

impl Device {
    pub unsafe fn render_pass_made(&self, handle: Handle, info: &RenderPassCreateInfo) {
        let multiview = info.p_next.find::<RenderPassMultiviewCreateInfo>();
        let masks = multiview.into_iter().flat_map(|it| array(it.p_view_masks, it.subpass_count));
        lock(&self.targets).render_passes.insert(handle, render_pass_of!(info, masks));
        self.write(&record!("vkCreateRenderPass", handle; *info));
    }

    pub unsafe fn render_pass2_made(&self, handle: Handle, info: &RenderPassCreateInfo2) {
        let masks = array(info.p_subpasses, info.subpass_count).iter().map(|subpass| subpass.view_mask);
        lock(&self.targets).render_passes.insert(handle, render_pass_of!(info, masks));
        self.write(&record!("vkCreateRenderPass", handle; *info));
    }

    pub unsafe fn framebuffer_made(&self, handle: Handle, info: &FramebufferCreateInfo) {
        let count = if info.flags & FRAMEBUFFER_IMAGELESS == 0 { info.attachment_count } else { 0 };
        let p_attachments = array(info.p_attachments.0, count);
        lock(&self.targets).framebuffers.insert(handle, (p_attachments.to_vec(), info.layers));
        self.write(&record!("vkCreateFramebuffer", handle, p_attachments; *info));
    }
}

/// Multiview renders a layer for each bit of its mask.
fn layers_of(layers: u32, view_mask: u32) -> u32 {
    if view_mask == 0 { layers } else { u32::BITS - view_mask.leading_zeros() }
}

impl Commands {
    pub unsafe fn begin_render_pass(&mut self, info: &RenderPassBeginInfo) {
        let mut targets = lock(&self.device.targets);
        let (mut views, layers) = targets.framebuffers.get(&info.framebuffer).cloned().unwrap_or_default();
        if let Some(imageless) = info.p_next.find::<RenderPassAttachmentBeginInfo>() {
            views.extend(array(imageless.p_attachments, imageless.attachment_count));
        }
        let render_pass = targets.render_passes.get(&info.render_pass).cloned();
        let attachments = render_pass.iter().flat_map(|it| &it.attachments).zip(views);
        let instance = targets.identify(Instance {
            site: 0,
            attachments: attachments.map(|(attachment, view)| Attachment { view, ..*attachment }).collect(),
            area: info.render_area,
            layers: layers_of(layers, render_pass.as_ref().map_or(0, |it| it.view_mask)),
            is_resuming: false,
            is_suspending: false,
        });
        drop(targets);
        self.write(&record!("vkCmdBeginRenderPass", site = instance.site; *info));
        self.begin_instance(instance);
    }

    /// The attachments are the colours, the depth and the stencil, each followed by the view that it resolves into.
    pub unsafe fn begin_rendering(&mut self, info: &RenderingInfo) {
        let colors = array(info.p_color_attachments, info.color_attachment_count).iter();
        let all = colors.chain(info.p_depth_attachment.as_ref()).chain(info.p_stencil_attachment.as_ref());
        let mut attachments: Vec<Attachment> = Vec::new();
        for it in all.filter(|it| it.image_view != 0) {
            let resolve = (it.resolve_mode != 0).then_some((it.resolve_image_view, it.resolve_image_layout));
            for (view, layout) in [(it.image_view, it.image_layout)].into_iter().chain(resolve) {
                if view != 0 && attachments.iter().all(|known| known.view != view) {
                    let (operations, layouts) = ([it.load_op, it.store_op], [layout; 2]);
                    attachments.push(Attachment { view, operations, layouts, ..Attachment::default() });
                }
            }
        }
        let instance = lock(&self.device.targets).identify(Instance {
            site: 0,
            attachments,
            area: info.render_area,
            layers: layers_of(info.layer_count, info.view_mask),
            is_resuming: info.flags & RESUMING != 0,
            is_suspending: info.flags & SUSPENDING != 0,
        });
        self.write(&record!("vkCmdBeginRendering", site = instance.site; *info));
        self.begin_instance(instance);
    }

    unsafe fn begin_instance(&mut self, instance: Instance) {
        self.is_in_render_pass = true;
        self.poison_loads(instance);
    }

    /// Call it after the end has gone down the chain.
    pub unsafe fn render_pass_ended(&mut self) {
        self.write(&record!("vkCmdEndRenderPass"));
        self.is_in_render_pass = false;
        self.poison_stores();
    }
}
