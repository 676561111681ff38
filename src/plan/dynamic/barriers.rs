//! The barriers that do for dynamic rendering what dependencies and layout transitions do for a `VkRenderPass`.

use crate::plan::{Access, AttachmentBarrier, Image, RenderPass, RenderPassInfo, visits::VisitInRing};

/// Returns the image barriers before and after the render pass, and notes their sums as its outer dependencies.
pub(super) fn add_outer(
    info: &mut RenderPassInfo,
    visits: &[VisitInRing],
) -> (Vec<AttachmentBarrier>, Vec<AttachmentBarrier>) {
    let (mut entry, mut exit) = (Vec::new(), Vec::new());
    for ((attachment, operations), in_ring) in (0..).zip(&info.attachments).zip(visits) {
        let (layout, access) = (in_ring.visit().first().layout, in_ring.visit().access());
        // An earlier render pass of the frame has ended with the barrier that this one needs.
        if in_ring.index == 0 || in_ring.previous().render_pass.is_none() {
            let from = (operations.initial_layout, in_ring.previous().access().as_source());
            entry.push(AttachmentBarrier { attachment, from, to: (layout, access) });
        }
        if !in_ring.waiting().is_empty() {
            let to = (operations.final_layout, in_ring.waiting().iter().map(|visit| visit.access()).collect());
            exit.push(AttachmentBarrier { attachment, from: (layout, access.as_source()), to });
        }
    }
    let last = info.subpasses.len() as u32 - 1;
    entry.iter().for_each(|barrier| info.depend(None, Some(0), barrier.from.1, barrier.to.1));
    exit.iter().for_each(|barrier| info.depend(Some(last), None, barrier.from.1, barrier.to.1));
    (entry, exit)
}

/// Rasterization order already keeps tests, blends and writes in sequence. Only a read as an input attachment needs
/// a barrier: after the writes that it must see, and before the next write.
pub(super) fn add_inner(render_pass: &mut RenderPass) {
    let (mut written, mut read) = (Vec::<Image>::new(), Vec::<Image>::new());
    for (index, passes) in (0..).zip(&render_pass.subpasses) {
        let inputs = || passes.iter().flat_map(|pass| pass.inputs.iter().copied());
        let outputs = || passes.iter().flat_map(|pass| pass.attached().filter(move |image| pass.writes(*image)));
        let write_access = |image: Image| Access::attachment_write(image.format);

        if inputs().any(|input| written.contains(&input)) {
            let writes = written.drain(..).map(write_access).collect();
            render_pass.info.depend(Some(index - 1), Some(index), writes, Access::INPUT);
        }
        let overwrites: Access = outputs().filter(|output| read.contains(output)).map(write_access).collect();
        if overwrites != Access::default() {
            render_pass.info.depend(Some(index - 1), Some(index), Access::INPUT, overwrites);
        }
        written.extend(outputs());
        read.extend(inputs());
    }
}
