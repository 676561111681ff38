//! Lowers a render pass to a `VkRenderPass`: its dependencies, and the attachments that each subpass preserves.

use super::{
    RenderPass, RenderPassInfo,
    visits::{Touch, VisitInRing},
};

/// `visits` has one entry for each of the render pass's attachments.
pub(super) fn lower(render_pass: &mut RenderPass, visits: &[VisitInRing]) {
    let info = &mut render_pass.info;
    visits.iter().for_each(|visit| add_dependencies(info, *visit));
    for ((attachment, bound), visit) in (0..).zip(&render_pass.attachments).zip(visits) {
        widen_leaps(info, &visit.visit().touches);
        preserve(info, attachment, &visit.visit().touches, bound.stored_for.is_some());
    }
}

fn add_dependencies(info: &mut RenderPassInfo, in_ring: VisitInRing) {
    let visit = in_ring.visit();
    info.depend(None, Some(visit.first().subpass), in_ring.previous().last().access, visit.first().access);
    for pair in visit.touches.windows(2) {
        info.depend(Some(pair[0].subpass), Some(pair[1].subpass), pair[0].access, pair[1].access);
    }
    for next in in_ring.waiting() {
        info.depend(Some(visit.last().subpass), None, visit.last().access, next.first().access);
    }
}

/// A dependency that leaps over a subpass for one attachment's sake must cover the others that its two ends share:
/// the validation layer takes each dependency for a path along which their layouts change.
fn widen_leaps(info: &mut RenderPassInfo, touches: &[Touch]) {
    for (index, source) in touches.iter().enumerate() {
        for destination in touches.iter().skip(index + 2) {
            let (from, to) = (Some(source.subpass), Some(destination.subpass));
            if info.dependencies.iter().any(|known| (known.from, known.to) == (from, to)) {
                info.depend(from, to, source.access, destination.access);
            }
        }
    }
}

/// A subpass that does not use an attachment must preserve it from its first use to its last, or to the store.
fn preserve(info: &mut RenderPassInfo, attachment: u32, touches: &[Touch], is_stored: bool) {
    let end = if is_stored { info.subpasses.len() } else { touches[touches.len() - 1].subpass as usize };
    for subpass in &mut info.subpasses[touches[0].subpass as usize..end] {
        if subpass.references().all(|reference| reference.attachment != attachment) {
            subpass.preserved.push(attachment);
        }
    }
}
