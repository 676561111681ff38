//! Derives each attachment's usage, operations and layouts from the accesses that passes declare, and has each render
//! pass lowered. What is derived here is the same under both APIs.

use ash::vk::{AttachmentLoadOp as Load, AttachmentStoreOp as Store, ImageLayout, ImageUsageFlags as Usage};

use super::{
    Access, Attachment, AttachmentInfo, AttachmentReference, BoundAttachment, DeviceCaps, Image, Plan, Reader,
    RenderPass, Role, SubpassInfo, dynamic, format, subpasses,
    visits::{Visit, VisitInRing, layout, visits},
};
use crate::{description::RenderPassApi, shaders::Encoding};

fn attachment_info(attachment: &Attachment, visits: &[Visit], index: usize, keep_all: bool) -> AttachmentInfo {
    let (before, visit, after) = (&visits[..index], &visits[index], &visits[index + 1..]);
    let store_if = |needed: bool| if needed { Store::STORE } else { Store::DONT_CARE };
    let (stencil_before, stencil_after) =
        (before.iter().any(|visit| visit.leaves_stencil), after.iter().any(|visit| visit.uses_stencil));
    AttachmentInfo {
        format: attachment.image.format,
        samples: attachment.image.extent.samples,
        load: match (before, visit.is_covered) {
            ([], true) => Load::DONT_CARE,
            ([], false) => Load::CLEAR,
            _ => Load::LOAD,
        },
        store: store_if(keep_all || !after.is_empty()),
        stencil_load: match (stencil_before, visit.uses_stencil) {
            (true, true) => Load::LOAD,
            (true, false) if stencil_after => Load::LOAD,
            (false, true) => Load::CLEAR,
            _ => Load::DONT_CARE,
        },
        stencil_store: store_if(
            visit.uses_stencil && keep_all || (stencil_before || visit.leaves_stencil) && stencil_after,
        ),
        initial_layout: match before.last() {
            // `UNDEFINED` would discard what lies outside the render area too.
            None if attachment.kept_maps().is_some() => format::sampled_layout(attachment.image.format),
            None if attachment.role != Role::Target => ImageLayout::UNDEFINED,
            Some(sampled) if sampled.render_pass.is_none() => sampled.first().layout,
            _ => visit.first().layout,
        },
        final_layout: after.first().map_or(visit.last(), Visit::first).layout,
        clears_to_one: attachment.image.encoding == Encoding::Log,
    }
}

/// Loads and stores are accesses too. All but `LOAD` write, `DONT_CARE` included.
fn add_operation_accesses(visit: &mut Visit, info: &AttachmentInfo) {
    let (read, write) = (Access::attachment_read(info.format), Access::attachment_write(info.format));
    let stencil_load = if format::has_stencil(info.format) { info.stencil_load } else { info.load };
    for load in [info.load, stencil_load] {
        visit.touches[0].access |= if load == Load::LOAD { read } else { write };
    }
    let last = visit.touches.len() - 1;
    visit.touches[last].access |= write;
}

fn usage(attachment: &Attachment, render_passes: &[RenderPass], needs_memory: bool) -> Usage {
    let (image, mut passes) = (attachment.image, render_passes.iter().flat_map(RenderPass::passes));
    let is_history = matches!(attachment.role, Role::History | Role::PreviousHistory);
    let is_kept = matches!(attachment.role, Role::KeptDepth | Role::KeptNormals);
    let sampled = render_passes.iter().any(|render_pass| render_pass.sampled().contains(&image));
    [
        (format::is_depth(image.format), Usage::DEPTH_STENCIL_ATTACHMENT),
        (!format::is_depth(image.format), Usage::COLOR_ATTACHMENT),
        (is_history || passes.any(|pass| pass.inputs.contains(&image)), Usage::INPUT_ATTACHMENT),
        (is_history || is_kept || sampled, Usage::SAMPLED),
        (is_kept, Usage::TRANSFER_SRC),
        (!is_history && !needs_memory, Usage::TRANSIENT_ATTACHMENT),
    ]
    .into_iter()
    .fold(Usage::empty(), |sum, (needed, usage)| if needed { sum | usage } else { sum })
}

/// Who makes `render_pass` store the attachment, where `next` is the attachment's next visit.
fn stored_for(
    attachment: &Attachment,
    render_pass: &RenderPass,
    next: Option<&Visit>,
    keep_all: bool,
) -> Option<Reader> {
    let Some(Visit { reader, .. }) = next else {
        return keep_all.then(|| Reader { name: "debugger".into(), avoided_by: Some("--keep-attachments off") });
    };
    // Without the pass that writes it, there would be nothing to store.
    let producer = render_pass.passes().find(|pass| pass.writes(attachment.image));
    let removes_producer = producer.and_then(|pass| pass.avoided_by).filter(|_| attachment.role != Role::Target);
    Some(Reader { name: reader.name.clone(), avoided_by: reader.avoided_by.or(removes_producer) })
}

fn subpass_infos(render_pass: &RenderPass) -> Vec<SubpassInfo> {
    Vec::from_iter(render_pass.subpasses.iter().map(|passes| {
        let reference = |image: &Image| AttachmentReference {
            attachment: render_pass.index_of(*image),
            layout: layout(render_pass, passes, *image),
        };
        let inputs = passes.iter().map(|pass| &pass.inputs).max_by_key(|inputs| inputs.len());
        SubpassInfo {
            colors: passes[0].colors.iter().map(reference).collect(),
            inputs: inputs.into_iter().flatten().map(reference).collect(),
            depth: passes.iter().find_map(|pass| pass.depth.as_ref()).map(reference),
            resolve: passes.iter().find_map(|pass| pass.resolve.as_ref()).map(reference),
            depth_resolve: passes.iter().find_map(|pass| pass.depth_resolve.as_ref()).map(reference),
            preserved: Vec::new(),
        }
    }))
}

/// With `keep_all`, every attachment is stored, so that a debugger can show it.
pub(super) fn complete(plan: &mut Plan, caps: &DeviceCaps, keep_all: bool) {
    let loses_lazy_contents = caps.driver.is_some_and(|driver| driver.loses_lazy_contents);
    let mut rings = Vec::new();
    for attachment in &mut plan.attachments {
        let mut ring = visits(attachment, &plan.render_passes);
        let would_be_lost = loses_lazy_contents && ring.iter().any(|visit| visit.touches.len() > 1);
        attachment.usage = usage(attachment, &plan.render_passes, keep_all || ring.len() > 1 || would_be_lost);
        if keep_all {
            // A frame that counts traffic copies the pixels.
            attachment.usage |= Usage::TRANSFER_SRC;
        }

        for index in 0..ring.len() {
            let Some(render_pass) = ring[index].render_pass.map(|it| &mut plan.render_passes[it]) else { continue };
            let info = attachment_info(attachment, &ring, index, keep_all);
            add_operation_accesses(&mut ring[index], &info);
            let stored_for = stored_for(attachment, render_pass, ring.get(index + 1), keep_all);
            render_pass.attachments.push(BoundAttachment { image: attachment.image, stored_for });
            render_pass.info.attachments.push(info);
        }
        rings.push(ring);
    }

    for (number, render_pass) in plan.render_passes.iter_mut().enumerate() {
        let in_ring = |ring| VisitInRing::find(ring, number);
        // Both this list and the render pass's attachments are in the order of the plan's attachments.
        let visits: Vec<_> = rings.iter().map(Vec::as_slice).filter_map(in_ring).collect();
        render_pass.info.subpasses = subpass_infos(render_pass);
        match render_pass.info.api() {
            RenderPassApi::Subpasses => subpasses::lower(render_pass, &visits),
            RenderPassApi::Dynamic => dynamic::lower(render_pass, &visits, &plan.attachments),
        }
        render_pass.info.dependencies.sort_by_key(|dependency| (dependency.to.unwrap_or(u32::MAX), dependency.from));
    }
}
