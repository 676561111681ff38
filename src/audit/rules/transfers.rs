//! `separate-resolve` and `needless-copy`: a command moves a picture to where the render pass could have put it.

use ash::vk::ImageUsageFlags;

use super::pass::Pass;
use crate::{
    audit::{
        access::{Action, At, cells_of, is_whole},
        cells::Plane,
        fate::Fate,
        finding::Rule,
        place::Place,
        slot::Slot,
        tally::{Candidate, Movement, Tally},
    },
    description::{ImageDescription, RenderPassApi, TransferKind, Work},
    format::level_size,
};

pub fn separate_resolves(pass: &Pass, tally: &mut Tally) {
    for (slot, fate) in pass.stores.iter().filter(|(it, fate)| it.image.samples > 1 && !fate.readers.is_empty()) {
        let subject = pass.subject(Rule::SeparateResolve, slot);
        let is_free = pass.described.subpasses.iter().flat_map(|it| &it.resolves).all(|it| it.from != slot.attachment);
        let resolve = Move::only_reader(pass, slot, fate, pass.at);
        let Some(resolve) = resolve.filter(|it| it.kind == TransferKind::Resolve && is_free) else {
            tally.refute(subject);
            continue;
        };
        let (samples, name, place) = (slot.image.samples, &resolve.into.name, resolve.place);
        let evidence = format!("Its {samples} samples are stored only for {place}, which reads them into \"{name}\".");
        let member = match pass.described.api {
            RenderPassApi::Subpasses => "in the subpass's pResolveAttachments",
            RenderPassApi::Dynamic => "as the attachment's resolveImageView, with a resolveMode",
        };
        let fix = format!(
            "Name \"{name}\" {member}, set storeOp to VK_ATTACHMENT_STORE_OP_DONT_CARE, and remove the \
             vkCmdResolveImage.{}",
            resolve.missing_usage()
        );
        // The resolved picture is written either way.
        let saves = vec![pass.store(slot), (Movement::TransferRead(place.key), slot.bytes())];
        if fate.end.is_some() {
            tally.found(subject, Candidate { saves, doubt: resolve.doubt, ..pass.candidate(slot, evidence, fix) });
        }
    }
}

pub fn needless_copies(pass: &Pass, tally: &mut Tally) {
    // Depth that is copied without its stencil could not simply be drawn elsewhere.
    let is_simple = |slot: &Slot| slot.plane == Plane::ColorOrDepth && !slot.image.format.has_stencil();
    for (slot, fate) in pass.stores.iter().filter(|(slot, fate)| is_simple(slot) && !fate.readers.is_empty()) {
        let subject = pass.subject(Rule::NeedlessCopy, slot);
        let copy = first_drawn(pass, slot).and_then(|start| Move::only_reader(pass, slot, fate, start));
        let Some(copy) = copy.filter(|it| matches!(it.kind, TransferKind::Copy | TransferKind::Blit)) else {
            tally.refute(subject);
            continue;
        };
        let (name, place) = (&copy.into.name, copy.place);
        let evidence =
            format!("Its only reader is {place}, which moves all of it into \"{name}\", of the same size and format.");
        let fix = format!("Attach \"{name}\" in its place, and remove the {}.{}", place.noun, copy.missing_usage());
        let saves =
            [Movement::TransferRead, Movement::TransferWrite].map(|side| (side(place.key), slot.bytes())).into();
        if fate.end.is_some() {
            tally.found(subject, Candidate { saves, doubt: copy.doubt, ..pass.candidate(slot, evidence, fix) });
        }
    }
}

/// The render pass of this frame that began the picture, if nothing but render passes has touched it since.
fn first_drawn(pass: &Pass, slot: &Slot) -> Option<At> {
    let events = pass.timeline.events_from(slot.image.id, At { work: 0, ..pass.at }).map(|event| &event.access);
    let mut start = None;
    for access in events.take_while(|access| access.at <= pass.at).filter(|it| it.cells.overlaps(&slot.cells())) {
        match access.action {
            Action::Replace if access.cells == slot.cells() && access.area.is_none() => start = Some(access.at),
            Action::Load | Action::Store => {}
            _ => start = None,
        }
    }
    start
}

/// A transfer of a whole attachment into an image that could have been attached.
struct Move<'a> {
    kind: TransferKind,
    place: &'a Place,
    into: &'a ImageDescription,
    doubt: Option<String>,
}

impl<'a> Move<'a> {
    /// The destination must be idle from the work at `start` on, as it would be written that much earlier.
    fn only_reader(pass: &Pass<'a>, slot: &Slot, fate: &Fate, start: At) -> Option<Self> {
        let [(at, Action::TransferFrom)] = fate.readers[..] else { return None };
        let (timeline, frame) = (pass.timeline, &pass.timeline.frame(at.frame).description);
        let Work::Transfer(transfer) = &frame.work[at.work] else { return None };
        let (from, into) = (transfer.from.as_ref()?, transfer.into.as_ref()?);
        let (source, destination) = (from.resource.image()?, into.resource.image()?);
        let (image, view) = (&frame.images[destination.image], &slot.described().view);

        let is_all = is_whole(frame, from) && is_whole(frame, into) && slot.area().is_none();
        let is_same_part = frame.images[source.image].id == slot.image.id
            && (&source.levels, &source.layers) == (&view.levels, &view.layers);
        let is_alike = image.format == slot.image.format
            && level_size(image.size, destination.levels.start) == level_size(slot.image.size, view.levels.start);
        let between = |id| timeline.events_from(id, start).map(|event| &event.access).take_while(|it| it.at < at);
        let is_idle = between(image.id).all(|access| {
            matches!(access.action, Action::Discard(_))
                || !cells_of(frame, destination).any(|it| it.overlaps(&access.cells))
        });
        let is_unchanged = between(slot.image.id).all(|it| it.at <= pass.at || !it.cells.overlaps(&slot.cells()));
        let can_attach = !image.is_linear && image.aliases.is_empty() && pass.described.repeats == 1;
        (is_all && is_same_part && is_alike && is_idle && is_unchanged && can_attach).then(|| Self {
            kind: transfer.kind,
            place: timeline.place(at),
            into: image,
            doubt: fate.doubt.clone().or_else(|| {
                let doubt = timeline.doubt(image, start.frame..=at.frame)?;
                Some(format!("as for \"{}\", {doubt}", image.name))
            }),
        })
    }

    fn missing_usage(&self) -> String {
        let usage = match self.into.format.is_color() {
            true => ImageUsageFlags::COLOR_ATTACHMENT,
            false => ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT,
        };
        match self.into.usage().contains(usage) {
            true => String::new(),
            false => format!(" Create \"{}\" with VK_IMAGE_USAGE_{usage:?}_BIT.", self.into.name),
        }
    }
}
