//! `undefined-read`.

use crate::{
    audit::{
        access::{Action, At},
        cells::Plane,
        contents::Mark,
        finding::Rule,
        place::hash,
        slot::Slot,
        tally::{Candidate, Subject, Tally},
        timeline::{Event, HeldFrame, Timeline},
    },
    description::{Aspects, ImageDescription, Work},
};

pub fn undefined_reads(timeline: &Timeline, frame: &HeldFrame, tally: &mut Tally) {
    for image in &frame.description.images {
        let events = timeline.events_from(image.id, At { frame: frame.number, work: 0 });
        let mut last = None;
        for event in events.take_while(|event| event.access.at.frame == frame.number) {
            // One finding is enough for all that a piece of work reads of an image.
            if last != Some(event.access.at)
                && let Some((subject, candidate)) = undefined_read(timeline, frame, image, event)
            {
                tally.found(subject, candidate);
                last = Some(event.access.at);
            }
        }
    }
}

fn undefined_read(
    timeline: &Timeline,
    frame: &HeldFrame,
    image: &ImageDescription,
    Event { access, found }: &Event,
) -> Option<(Subject, Candidate)> {
    let (mark, reader) = (found.as_ref()?, timeline.place(access.at));
    let verb = match access.action {
        Action::Load => "loads",
        Action::Sample => "samples",
        Action::TransferFrom => "reads",
        Action::Present => "shows",
        _ => return None,
    };
    let doubt = timeline.doubt(image, frame.number..=frame.number);
    let is_new = *mark == Mark::NeverWritten;
    // Programs bind an empty texel where a shader has a descriptor that it does not read.
    let is_placeholder = is_new && access.action == Action::Sample && image.size == [1; 3];
    // What fills an imported or aliased image need not be in the description.
    let is_filled_elsewhere = image.unseen.is_some() || is_new && !image.aliases.is_empty();
    if is_placeholder || is_filled_elsewhere || is_idle_stencil(frame, image, access.at, access.cells.plane) {
        return None;
    }
    let (cause, fix) = match mark {
        Mark::ClearedBy(_) => return None,
        Mark::NeverWritten if access.action == Action::Load => (
            "nothing has written it".into(),
            "Set loadOp to VK_ATTACHMENT_LOAD_OP_CLEAR, or to DONT_CARE if every pixel is drawn.".into(),
        ),
        Mark::NeverWritten => ("nothing has written it".into(), "Clear it or draw into it first.".into()),
        Mark::DiscardedByLayout => (
            "a transition from VK_IMAGE_LAYOUT_UNDEFINED discarded it".into(),
            "Give its real layout as the barrier's oldLayout or the attachment's initialLayout.".into(),
        ),
        Mark::DiscardedBy(writer) => (
            format!("{writer} discarded it with VK_ATTACHMENT_STORE_OP_DONT_CARE"),
            format!("Set its storeOp in {writer} to VK_ATTACHMENT_STORE_OP_STORE, or stop reading it."),
        ),
    };
    let place = match mark {
        Mark::DiscardedBy(writer) if matches!(access.action, Action::Present | Action::TransferFrom) => writer,
        _ => reader,
    };
    let what = if access.cells.plane == Plane::Stencil { "its stencil" } else { "it" };
    let evidence = format!("Its contents are undefined when {reader} {verb} {what}: {cause}.");
    // A shader may know that a history is empty in its first frame, and skip the read.
    let is_filled_later = || timeline.events_from(image.id, access.at).any(|it| it.access.action == Action::Store);
    let is_history = is_new && access.action == Action::Sample && is_filled_later();
    let doubt =
        doubt.or_else(|| is_history.then(|| "it is drawn later, so the shader may skip this first read".into()));
    // Swapchain images take turns, so images are told apart by name.
    let index = hash(&image.name) as usize;
    let subject = Subject { rule: Rule::UndefinedRead, work: reader.key, index, plane: access.cells.plane };
    Some((subject, Candidate { doubt, ..Candidate::new(place, Some(&image.name), evidence, fix) }))
}

/// Whether the stencil only comes along with the depth, and nothing looks at it.
fn is_idle_stencil(frame: &HeldFrame, image: &ImageDescription, at: At, plane: Plane) -> bool {
    if plane != Plane::Stencil || image.format.block_bits == 0 {
        return false;
    }
    let Work::RenderPass(render_pass) = &frame.description.work[at.work] else { return true };
    let is_this = |index: usize| frame.description.images[index].id == image.id;
    let mut sampled = render_pass.subpasses.iter().flat_map(|subpass| subpass.read_images());
    !Slot::all(&frame.description, render_pass).any(|slot| slot.image.id == image.id && slot.tests_stencil())
        && !sampled.any(|part| is_this(part.image) && part.aspects == Aspects::Stencil)
}
