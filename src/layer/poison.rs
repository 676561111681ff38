//! Poisons the attachments that a suggested discard would leave undefined.
//!
//! A driver may keep the contents in spite of a `DONT_CARE`, so changing the operation would prove nothing. The layer
//! instead gives the contents the worst value that the discard allows. It clears them in a render pass of its own, just
//! before the load or just after the store, which needs no usage that the image lacks.
//!
//! `TILELIGHT_PROVE` turns this on. It lists the poisons, parted by spaces, as `SITE,ATTACHMENT,ASPECTS,AFTER`:
//! `ASPECTS` is a `VkImageAspectFlags`, and `AFTER` is 0 for the load and 1 for the store.

use crate::{
    commands::Commands,
    device::Device,
    json::{Unread, record},
    proving::{ANY_ACCESS, MEMORY_WRITE, POISONS, is_proving},
    targets::{Attachment, Instance},
    vk::*,
};

const LOAD_OP_LOAD: u32 = 0;
const LOAD_OP_CLEAR: u32 = 1;
const LAYOUT_GENERAL: u32 = 1;

/// No channel is 0, 1 or a half, which a picture might hold anyway.
const POISON_COLOR: [f32; 4] = [0.93, 0.07, 0.87, 0.61];
/// It hides most of a scene, whichever way its depth runs.
const POISON_DEPTH: f32 = 0.4321;
const POISON_STENCIL: u32 = 0xa5;

impl Commands {
    pub unsafe fn poison_loads(&mut self, instance: Instance) {
        if is_proving() {
            if !instance.is_resuming {
                self.poison(&instance, 0);
            }
            self.proving.instance = Some(instance);
        }
    }

    pub unsafe fn poison_stores(&mut self) {
        if let Some(instance) = self.proving.instance.take().filter(|instance| !instance.is_suspending) {
            self.poison(&instance, 1);
        }
    }

    unsafe fn poison(&mut self, instance: &Instance, after: usize) {
        for &[site, index, aspects, when] in POISONS.iter().flatten() {
            let is_here = site == instance.site && when == after as u64;
            let Some(attachment) = instance.attachments.get(index as usize).filter(|_| is_here) else { continue };
            let layout = attachment.layouts[after];
            if layout != LAYOUT_UNDEFINED && self.clear(instance, attachment, layout, aspects as u32).is_some() {
                self.write(&record!("poisoned"));
            }
        }
    }

    unsafe fn clear(&mut self, instance: &Instance, attachment: &Attachment, layout: u32, aspects: u32) -> Option<()> {
        let (device, area, is_color) = (&self.device, instance.area, is_color(attachment.image.format));
        let render_pass = clearing_render_pass(device, attachment, layout, aspects)?;
        self.proving.objects.push((c"vkDestroyRenderPass", render_pass));
        let framebuffer = FramebufferCreateInfo {
            render_pass,
            attachment_count: 1,
            p_attachments: Unread(&attachment.view),
            width: area.offset.x as u32 + area.extent.width,
            height: area.offset.y as u32 + area.extent.height,
            layers: instance.layers,
            ..Tagged::empty()
        };
        let framebuffer = device.create(c"vkCreateFramebuffer", &framebuffer)?;
        self.proving.objects.push((c"vkDestroyFramebuffer", framebuffer));

        let value =
            if is_color { POISON_COLOR.map(f32::to_bits) } else { [POISON_DEPTH.to_bits(), POISON_STENCIL, 0, 0] };
        let begin = RenderPassBeginInfo {
            render_pass,
            framebuffer,
            render_area: area,
            clear_value_count: 1,
            p_clear_values: Unread(&value),
            ..Tagged::empty()
        };
        device.full_barrier(self.handle, &[]);
        call!(device.function(c"vkCmdBeginRenderPass"), self.handle, &raw const begin, 0u32);
        call!(device.function(c"vkCmdEndRenderPass"), self.handle);
        device.full_barrier(self.handle, &[]);
        Some(())
    }
}

/// The formats from `D16_UNORM` to `D32_SFLOAT_S8_UINT` are the only ones without colour.
fn is_color(format: u32) -> bool {
    !(124..=130).contains(&format)
}

/// It clears `aspects`, and keeps the other aspect and the layout.
unsafe fn clearing_render_pass(device: &Device, attachment: &Attachment, layout: u32, aspects: u32) -> Option<Handle> {
    let load = |these| if aspects & these != 0 { LOAD_OP_CLEAR } else { LOAD_OP_LOAD };
    let description = AttachmentDescription {
        format: attachment.image.format,
        samples: attachment.image.samples,
        load_op: load(ASPECT_COLOR | ASPECT_DEPTH),
        stencil_load_op: load(ASPECT_STENCIL),
        initial_layout: layout,
        final_layout: layout,
        // Zero is `STORE`.
        ..std::mem::zeroed()
    };
    let reference = AttachmentReference { attachment: 0, layout: LAYOUT_GENERAL };
    let subpass = match is_color(description.format) {
        true => SubpassDescription { color_attachment_count: 1, p_color_attachments: &reference, ..std::mem::zeroed() },
        false => SubpassDescription { p_depth_stencil_attachment: &reference, ..std::mem::zeroed() },
    };
    // The changes of layout must wait, and be waited for, too.
    let (all_graphics, all_commands) = (0x8000, 0x1_0000);
    let dependencies = [(UNUSED, 0, all_commands, all_graphics), (0, UNUSED, all_graphics, all_commands)].map(
        |(src_subpass, dst_subpass, src_stage_mask, dst_stage_mask)| SubpassDependency {
            src_subpass,
            dst_subpass,
            src_stage_mask,
            dst_stage_mask,
            src_access_mask: MEMORY_WRITE,
            dst_access_mask: ANY_ACCESS,
            dependency_flags: 0,
        },
    );
    let info = RenderPassCreateInfo {
        attachment_count: 1,
        p_attachments: &description,
        subpass_count: 1,
        p_subpasses: &subpass,
        dependency_count: 2,
        p_dependencies: dependencies.as_ptr(),
        ..Tagged::empty()
    };
    device.create(c"vkCreateRenderPass", &info)
}
