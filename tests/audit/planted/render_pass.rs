//! Records a pass with either API.

use std::ffi::CString;

use ash::vk;

use crate::{
    Result,
    cases::{Attachment, Pass, SIZE},
    device::{AREA, Device, LAYOUT},
    pipeline,
};

/// As a colour it is red, and as a depth it is the far plane.
const CLEAR: vk::ClearValue = vk::ClearValue { color: vk::ClearColorValue { float32: [1.0, 0.0, 0.0, 1.0] } };

pub fn record(device: &Device, pass: &Pass, is_dynamic: bool) -> Result {
    let (raw, commands, name) = (&device.raw, device.commands, CString::new(pass.name)?);
    // SAFETY: the command buffer is recording, and each begin has its end.
    unsafe {
        device.names.cmd_begin_debug_utils_label(commands, &vk::DebugUtilsLabelEXT::default().label_name(&name));
        let render_pass = if is_dynamic { begin_rendering(device, pass) } else { begin_render_pass(device, pass)? };
        if let Some(width) = pass.cleared_columns {
            let first = vk::ClearAttachment::default().aspect_mask(vk::ImageAspectFlags::COLOR).clear_value(CLEAR);
            let rect = vk::ClearRect::default().rect(AREA.extent(AREA.extent.width(width))).layer_count(1);
            raw.cmd_clear_attachments(commands, &[first], &[rect]);
        }
        pipeline::draw(device, pass, render_pass)?;
        if is_dynamic {
            raw.cmd_end_rendering(commands)
        } else {
            raw.cmd_end_render_pass(commands)
        }
        device.names.cmd_end_debug_utils_label(commands);
    }
    Ok(())
}

fn begin_rendering(device: &Device, pass: &Pass) -> vk::RenderPass {
    let attachment = |&(picture, load, store): &Attachment| {
        let info = vk::RenderingAttachmentInfo::default().image_view(device.image(picture).view).image_layout(LAYOUT);
        info.load_op(load).store_op(store).clear_value(CLEAR)
    };
    let mut colors: Vec<_> = pass.colors.iter().map(attachment).collect();
    if let Some(picture) = pass.resolve {
        let resolving = colors[0].resolve_mode(vk::ResolveModeFlags::AVERAGE).resolve_image_layout(LAYOUT);
        colors[0] = resolving.resolve_image_view(device.image(picture).view);
    }
    let depth = pass.depth.as_ref().map(attachment).unwrap_or_default();
    let info = vk::RenderingInfo::default().render_area(AREA).layer_count(1).color_attachments(&colors);
    // SAFETY: the command buffer is recording, outside a render pass.
    unsafe { device.raw.cmd_begin_rendering(device.commands, &info.depth_attachment(&depth)) };
    vk::RenderPass::null()
}

fn begin_render_pass(device: &Device, pass: &Pass) -> Result<vk::RenderPass> {
    let resolve = pass.resolve.map(|it| (it, vk::AttachmentLoadOp::DONT_CARE, vk::AttachmentStoreOp::STORE));
    let all: Vec<_> = pass.colors.iter().copied().chain(pass.depth).chain(resolve).collect();
    let describe = |&(picture, load, store): &Attachment| {
        let image = device.image(picture);
        let description = vk::AttachmentDescription::default().format(image.format).samples(image.samples);
        description.load_op(load).store_op(store).initial_layout(LAYOUT).final_layout(LAYOUT)
    };
    let reference = |at: usize| vk::AttachmentReference { attachment: at as u32, layout: LAYOUT };
    let colors: Vec<_> = (0..pass.colors.len()).map(reference).collect();
    let (depth, resolves) = (reference(colors.len()), [reference(all.len() - 1)]);
    let mut subpass = vk::SubpassDescription::default().color_attachments(&colors);
    if pass.depth.is_some() {
        subpass = subpass.depth_stencil_attachment(&depth);
    }
    if resolve.is_some() {
        subpass = subpass.resolve_attachments(&resolves);
    }
    let (attachments, subpasses) = (all.iter().map(describe).collect::<Vec<_>>(), [subpass]);
    let views: Vec<_> = all.iter().map(|attachment| device.image(attachment.0).view).collect();
    let clears = vec![CLEAR; all.len()];
    // SAFETY: the framebuffer's views are those that the render pass describes.
    unsafe {
        let info = vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpasses);
        let render_pass = device.raw.create_render_pass(&info, None)?;
        let info = vk::FramebufferCreateInfo::default().render_pass(render_pass).attachments(&views);
        let framebuffer = device.raw.create_framebuffer(&info.width(SIZE[0]).height(SIZE[1]).layers(1), None)?;
        let info = vk::RenderPassBeginInfo::default().render_pass(render_pass).framebuffer(framebuffer);
        let info = info.render_area(AREA).clear_values(&clears);
        device.raw.cmd_begin_render_pass(device.commands, &info, vk::SubpassContents::INLINE);
        Ok(render_pass)
    }
}
