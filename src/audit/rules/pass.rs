//! A render pass under judgement, with the fate of all that it stores.

use std::{collections::BTreeSet, sync::Arc};

use crate::{
    audit::{
        access::At,
        cells::Plane,
        fate::Fate,
        finding::Rule,
        place::Place,
        recorded::{Poison, When},
        slot::Slot,
        tally::{Candidate, Movement, Subject},
        timeline::{HeldFrame, Timeline},
    },
    description::{FrameDescription, RenderPassDescription, Subresources, Work},
};

pub struct Pass<'a> {
    pub timeline: &'a Timeline,
    pub frame: &'a FrameDescription,
    pub described: &'a RenderPassDescription,
    pub at: At,
    pub place: &'a Arc<Place>,
    pub slots: Vec<Slot<'a>>,
    pub stores: Vec<(Slot<'a>, Fate)>,
}

impl<'a> Pass<'a> {
    pub fn all(timeline: &'a Timeline, held: &'a HeldFrame) -> Vec<Self> {
        let frame = &held.description;
        let pass = |(work, described): (usize, &'a Work)| {
            let Work::RenderPass(described) = described else { return None };
            let (at, slots) = (At { frame: held.number, work }, Slot::all(frame, described).collect::<Vec<_>>());
            let stores = slots.iter().filter(|it| it.is_stored()).map(|it| (*it, timeline.fate(at, it))).collect();
            Some(Self { timeline, frame, described, at, place: &held.places[work], slots, stores })
        };
        let mut passes: Vec<_> = frame.work.iter().enumerate().filter_map(pass).collect();
        // A program that shows nothing, such as a benchmark, still means its last picture to be the result.
        if let Some(last) = passes.last_mut().filter(|_| !timeline.has_output) {
            let pictures = last.stores.iter_mut().filter(|(it, _)| it.image.format.is_color() && it.image.samples == 1);
            pictures.for_each(|(_, fate)| fate.end = None);
        }
        passes
    }

    pub fn subject(&self, rule: Rule, slot: &Slot) -> Subject {
        Subject { rule, work: self.place.key, index: slot.attachment, plane: slot.plane }
    }

    pub fn whole_subject(&self, rule: Rule) -> Subject {
        Subject { rule, work: self.place.key, index: 0, plane: Plane::ColorOrDepth }
    }

    pub fn candidate(&self, slot: &Slot, evidence: String, fix: String) -> Candidate {
        Candidate::new(self.place, Some(&slot.image.name), evidence, fix)
    }

    pub fn load(&self, slot: &Slot) -> (Movement, u64) {
        (Movement::Load(self.place.key, slot.attachment, slot.plane), slot.bytes())
    }

    pub fn store(&self, slot: &Slot) -> (Movement, u64) {
        (Movement::Store(self.place.key, slot.attachment, slot.plane), slot.bytes())
    }

    /// The render targets that it samples, priced as the ledger does.
    pub fn samples(&self) -> Vec<(&'a Subresources, (Movement, u64))> {
        let mut parts: Vec<&Subresources> = Vec::new();
        for part in self.described.subpasses.iter().flat_map(|subpass| subpass.read_images()) {
            if self.frame.images[part.image].is_target && !parts.contains(&part) {
                parts.push(part);
            }
        }
        let bytes = |part| self.frame.bytes_of(part) * u64::from(self.described.repeats);
        parts.into_iter().enumerate().map(|(at, it)| (it, (Movement::Sample(self.place.key, at), bytes(it)))).collect()
    }

    pub fn poison(&self, slot: &Slot, when: When) -> BTreeSet<Poison> {
        let (site, aspects) = (self.described.origin.site, slot.plane.aspects(slot.image.format));
        [Poison { site, attachment: slot.attachment, image: slot.image.id, aspects, when }].into()
    }

    /// Whether its shaders write anything but its attachments.
    pub fn writes_memory(&self) -> bool {
        self.described.subpasses.iter().any(|subpass| !subpass.writes.is_empty())
    }

    /// Whether it is known to do nothing between its load and store operations.
    pub fn is_empty(&self) -> bool {
        let mut subpasses = self.described.subpasses.iter();
        subpasses.all(|it| it.draws == Some(0) && !it.has_clears && it.resolves.is_empty() && !it.has_side_effects)
    }

    pub fn has_side_effects(&self) -> bool {
        self.described.subpasses.iter().any(|subpass| subpass.has_side_effects)
    }
}

/// How a sentence about a slot starts.
pub fn it(slot: &Slot) -> &'static str {
    if slot.plane == Plane::Stencil { "Its stencil" } else { "It" }
}

/// `"a"`, `"a" and "b"`, or `"a", "b" and "c"`, each name once.
pub fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut seen = BTreeSet::new();
    let quoted: Vec<_> = names.into_iter().filter(|name| seen.insert(*name)).map(|it| format!("\"{it}\"")).collect();
    match quoted.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => quoted.concat(),
    }
}
