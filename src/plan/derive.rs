//! Derives usage, operations, layouts and dependencies from the accesses that passes declare.
//!
//! Each attachment is followed through the frame as a list of visits, one for each render pass that touches it. The
//! list is a ring, since a frame's first visit follows the last of the frame before.

use ash::vk::{AttachmentLoadOp as Load, AttachmentStoreOp as Store, ImageLayout, ImageUsageFlags as Usage};

use super::{
    Access, Attachment, Dependency, Description, Image, Operations, Pass, Plan, Reader, Reference, RenderPass, Role,
    Slot, Subpass, format,
};

/// An attachment in one subpass, or read as a texture.
#[derive(Clone, Copy)]
struct Touch {
    subpass: u32,
    layout: ImageLayout,
    access: Access,
}

struct Visit {
    /// `None` if the image is not attached, but sampled or handed on.
    render_pass: Option<usize>,
    /// Never empty.
    touches: Vec<Touch>,
    reader: Reader,
    uses_stencil: bool,
    /// A render pass that may not run at all leaves nothing to count on.
    leaves_stencil: bool,
    is_covered: bool,
}

impl Visit {
    fn first(&self) -> Touch {
        self.touches[0]
    }

    fn last(&self) -> Touch {
        self.touches[self.touches.len() - 1]
    }

    fn unattached(name: &str, avoided_by: Option<&'static str>, layout: ImageLayout, access: Access) -> Self {
        let (touches, reader) = (vec![Touch { subpass: 0, layout, access }], Reader { name: name.into(), avoided_by });
        Self { render_pass: None, touches, reader, uses_stencil: false, leaves_stencil: false, is_covered: false }
    }

    fn of(image: Image, index: usize, render_pass: &RenderPass) -> Option<Self> {
        if let Some(pass) = render_pass.passes().find(|pass| pass.sampled_images().any(|other| other == image)) {
            return Some(Self::unattached(
                &pass.name,
                pass.avoided_by,
                format::sampled_layout(image.format),
                Access::SAMPLE,
            ));
        }
        let first = render_pass.passes().find(|pass| pass.attached().any(|other| other == image))?;
        let touches = (0..).zip(&render_pass.subpasses).filter_map(|(subpass, passes)| {
            let access = passes.iter().fold(Access::default(), |sum, pass| sum | pass.access(image));
            (access != Access::default()).then(|| Touch { subpass, layout: layout_in(passes, image), access })
        });
        let uses_stencil = render_pass.passes().any(|pass| pass.uses_stencil_of(image));
        Some(Self {
            render_pass: Some(index),
            touches: touches.collect(),
            reader: Reader { name: first.name.clone(), avoided_by: Some("--passes merged") },
            uses_stencil,
            leaves_stencil: uses_stencil && !render_pass.per_light,
            is_covered: first.covers && first.writes(image) || first.resolve == Some(image),
        })
    }
}

fn layout_in(subpass: &[Pass], image: Image) -> ImageLayout {
    let written = subpass.iter().any(|pass| pass.writes(image));
    if written { format::output_layout(image.format) } else { format::input_layout(image.format) }
}

fn visits(attachment: &Attachment, render_passes: &[RenderPass]) -> Vec<Visit> {
    let image = attachment.image;
    let sampled = format::sampled_layout(image.format);
    let afterwards = match attachment.role {
        Role::Target => Some(Visit::unattached("host", None, format::output_layout(image.format), Access::COLOR_WRITE)),
        Role::KeptDepth => Some(Visit::unattached("host", Some("--keep-depth off"), sampled, Access::kept_depth())),
        Role::History => Some(Visit::unattached("next frame", Some("--aa msaa-edge"), sampled, Access::SAMPLE)),
        Role::Internal | Role::PreviousHistory => None,
    };
    let within = render_passes.iter().enumerate().filter_map(|(index, pass)| Visit::of(image, index, pass));
    within.chain(afterwards).collect()
}

fn operations(attachment: &Attachment, visits: &[Visit], at: usize, keep_all: bool) -> Operations {
    let (before, visit, after) = (&visits[..at], &visits[at], &visits[at + 1..]);
    let store_if = |needed: bool| if needed { Store::STORE } else { Store::DONT_CARE };
    let (stencil_before, stencil_after) =
        (before.iter().any(|visit| visit.leaves_stencil), after.iter().any(|visit| visit.uses_stencil));
    Operations {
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
            None if attachment.role != Role::Target => ImageLayout::UNDEFINED,
            Some(sampled) if sampled.render_pass.is_none() => sampled.first().layout,
            _ => visit.first().layout,
        },
        final_layout: after.first().map_or(visit.last(), Visit::first).layout,
    }
}

/// Loads and stores are accesses too. All but `LOAD` write, `DONT_CARE` included.
fn add_operation_accesses(visit: &mut Visit, operations: &Operations) {
    let (read, write) = (Access::attachment_read(operations.format), Access::attachment_write(operations.format));
    let stencil_load = if format::has_stencil(operations.format) { operations.stencil_load } else { operations.load };
    for load in [operations.load, stencil_load] {
        visit.touches[0].access |= if load == Load::LOAD { read } else { write };
    }
    let last = visit.touches.len() - 1;
    visit.touches[last].access |= write;
}

fn depend(description: &mut Description, from: Option<u32>, to: Option<u32>, source: Touch, destination: Touch) {
    let (source, destination) = (source.access.as_source(), destination.access);
    match description.dependencies.iter_mut().find(|known| (known.from, known.to) == (from, to)) {
        Some(known) => (known.source, known.destination) = (known.source | source, known.destination | destination),
        None => description.dependencies.push(Dependency { from, to, source, destination }),
    }
}

fn add_dependencies(description: &mut Description, visits: &[Visit], at: usize) {
    let (visit, previous) = (&visits[at], &visits[(at + visits.len() - 1) % visits.len()]);
    depend(description, None, Some(visit.first().subpass), previous.last(), visit.first());
    for pair in visit.touches.windows(2) {
        depend(description, Some(pair[0].subpass), Some(pair[1].subpass), pair[0], pair[1]);
    }
    if let Some(next) = visits.get(at + 1) {
        depend(description, Some(visit.last().subpass), None, visit.last(), next.first());
    }
}

/// A dependency that leaps over a subpass for one attachment's sake must cover the others that its two ends share:
/// the validation layer takes each dependency for a path along which their layouts change.
fn widen_leaps(description: &mut Description, touches: &[Touch]) {
    for (index, &source) in touches.iter().enumerate() {
        for &destination in touches.iter().skip(index + 2) {
            let (from, to) = (Some(source.subpass), Some(destination.subpass));
            if description.dependencies.iter().any(|known| (known.from, known.to) == (from, to)) {
                depend(description, from, to, source, destination);
            }
        }
    }
}

fn usage(attachment: &Attachment, render_passes: &[RenderPass], stored: bool) -> Usage {
    let (image, mut passes) = (attachment.image, render_passes.iter().flat_map(RenderPass::passes));
    let is_history = matches!(attachment.role, Role::History | Role::PreviousHistory);
    let is_kept = attachment.role == Role::KeptDepth;
    let sampled = render_passes.iter().any(|render_pass| render_pass.sampled().contains(&image));
    [
        (format::is_depth(image.format), Usage::DEPTH_STENCIL_ATTACHMENT),
        (!format::is_depth(image.format), Usage::COLOR_ATTACHMENT),
        (is_history || passes.any(|pass| pass.inputs.contains(&image)), Usage::INPUT_ATTACHMENT),
        (is_history || is_kept || sampled, Usage::SAMPLED),
        (is_kept, Usage::TRANSFER_SRC),
        (!is_history && !stored, Usage::TRANSIENT_ATTACHMENT),
    ]
    .into_iter()
    .fold(Usage::empty(), |sum, (needed, usage)| if needed { sum | usage } else { sum })
}

fn describe_subpasses(render_pass: &mut RenderPass) {
    for passes in &render_pass.subpasses {
        let reference = |image: &Image| Reference {
            slot: render_pass.slots.iter().position(|slot| slot.image == *image).expect("it was visited") as u32,
            layout: layout_in(passes, *image),
        };
        let inputs = passes.iter().map(|pass| &pass.inputs).max_by_key(|inputs| inputs.len());
        render_pass.description.subpasses.push(Subpass {
            colors: passes[0].colors.iter().map(reference).collect(),
            inputs: inputs.into_iter().flatten().map(reference).collect(),
            depth: passes.iter().find_map(|pass| pass.depth.as_ref()).map(reference),
            resolve: passes.iter().find_map(|pass| pass.resolve.as_ref()).map(reference),
            preserved: Vec::new(),
        });
    }
    for (slot, Slot { image, stored_for }) in (0..).zip(&render_pass.slots) {
        let attaches = |passes: &Vec<Pass>| passes.iter().flat_map(Pass::attached).any(|other| other == *image);
        for (index, subpass) in render_pass.description.subpasses.iter_mut().enumerate() {
            let (earlier, rest) = render_pass.subpasses.split_at(index);
            if earlier.iter().any(attaches)
                && !attaches(&rest[0])
                && (stored_for.is_some() || rest.iter().any(attaches))
            {
                subpass.preserved.push(slot);
            }
        }
    }
    render_pass.description.dependencies.sort_by_key(|dependency| (dependency.to.unwrap_or(u32::MAX), dependency.from));
}

pub(super) fn complete(plan: &mut Plan, keep_all: bool) {
    let mut all_visits = Vec::new();
    for attachment in &mut plan.attachments {
        let mut visits = visits(attachment, &plan.render_passes);
        attachment.usage = usage(attachment, &plan.render_passes, keep_all || visits.len() > 1);

        let attached = visits.iter().enumerate().filter_map(|(at, visit)| Some((at, visit.render_pass?)));
        let attached: Vec<_> =
            attached.map(|(at, index)| (at, index, operations(attachment, &visits, at, keep_all))).collect();
        for (at, _, operations) in &attached {
            add_operation_accesses(&mut visits[*at], operations);
        }
        for (at, index, operations) in attached {
            let render_pass = &mut plan.render_passes[index];
            let producer = render_pass.passes().find(|pass| pass.writes(attachment.image));
            let reader = visits.get(at + 1).map(|next| Reader {
                avoided_by: next
                    .reader
                    .avoided_by
                    .or(producer.and_then(|pass| pass.avoided_by).filter(|_| attachment.role != Role::Target)),
                ..next.reader.clone()
            });
            let debugger =
                keep_all.then(|| Reader { name: "debugger".into(), avoided_by: Some("--keep-attachments off") });
            render_pass.slots.push(Slot { image: attachment.image, stored_for: reader.or(debugger) });
            render_pass.description.attachments.push(operations);
            add_dependencies(&mut render_pass.description, &visits, at);
        }
        all_visits.extend(visits);
    }
    for (index, touches) in all_visits.iter().filter_map(|visit| Some((visit.render_pass?, &visit.touches))) {
        widen_leaps(&mut plan.render_passes[index].description, touches);
    }
    plan.render_passes.iter_mut().for_each(describe_subpasses);
}
