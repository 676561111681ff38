//! Lowers a plan to dynamic rendering with local read (`VK_KHR_dynamic_rendering_local_read`).
//!
//! The subpasses that a technique wrote become runs of draws in one render pass instance, to which all of their
//! attachments stay bound. First [`reshape`] changes what such an instance cannot express. After the operations have
//! been derived, [`mapping`] tells each run which attachments its shaders write and read, and [`barriers`] stands in
//! for the dependencies and layout transitions.

mod barriers;
mod mapping;
mod reshape;

pub(super) use self::reshape::reshape;
use super::{Attachment, AttachmentReference, DynamicInfo, RenderPass, Role, format, visits::VisitInRing};

/// `visits` has one entry for each of the render pass's attachments, and `attachments` are the plan's.
pub(super) fn lower(render_pass: &mut RenderPass, visits: &[VisitInRing], attachments: &[Attachment]) {
    // They are bound in the order of first use, which keeps the light buffer first, as Arm advises.
    let mut bound: Vec<AttachmentReference> = Vec::new();
    let subpasses = render_pass.info.subpasses.iter();
    for reference in subpasses.flat_map(|it| it.colors.iter().chain(&it.depth).chain(&it.inputs)) {
        if !bound.contains(reference) {
            bound.push(*reference);
        }
    }
    let image = |reference: &AttachmentReference| render_pass.attachments[reference.attachment as usize].image;
    let (depths, colors): (Vec<_>, Vec<_>) = bound.into_iter().partition(|it| format::is_depth(image(it).format));
    let depth_copy = colors.iter().position(|it| attachments[image(it).index].role == Role::DepthCopy);

    let mut dynamic = DynamicInfo { colors, depth: depths.first().copied(), ..Default::default() };
    dynamic.mappings = mapping::mappings(render_pass, &dynamic, depth_copy);
    (dynamic.entry, dynamic.exit) = barriers::add_outer(&mut render_pass.info, visits);
    barriers::add_inner(render_pass);
    render_pass.info.dynamic = Some(dynamic);
}
