//! `unread-store` and `dead-pass`.

use std::collections::BTreeSet;

use super::pass::{Pass, it, listed};
use crate::audit::{
    access::At,
    finding::Rule,
    recorded::When,
    slot::Slot,
    tally::{Candidate, Tally},
};

pub fn unread_stores(pass: &Pass, tally: &mut Tally) {
    for (slot, fate) in &pass.stores {
        let subject = pass.subject(Rule::UnreadStore, slot);
        if !fate.readers.is_empty() {
            tally.refute(subject);
        } else if let Some(end) = fate.end {
            let samples =
                if slot.image.samples > 1 { format!(" with {} samples", slot.image.samples) } else { "".into() };
            let end = pass.timeline.tell_end(pass.at, end);
            let evidence = format!("{} is stored{samples}, and nothing reads it before it is {end}.", it(slot));
            let fix = match slot.is_resolve_target() {
                true => "Remove this resolve attachment.".into(),
                false => format!("Set {} to VK_ATTACHMENT_STORE_OP_DONT_CARE.", slot.store_member()),
            };
            let (saves, poisons) = (vec![pass.store(slot)], pass.poison(slot, When::Store));
            let doubt = fate.doubt.clone();
            tally.found(subject, Candidate { saves, poisons, doubt, ..pass.candidate(slot, evidence, fix) });
        }
    }
}

/// Returns the dead passes. They are found from the last to the first, since a pass that only feeds dead passes is
/// dead too. A pass that is in doubt is left to `unread-store`, whose notes say why.
pub fn dead_passes(passes: &[Pass], tally: &mut Tally) -> BTreeSet<At> {
    // The results of an undecided pass outlive the window, or are read by another undecided pass.
    let (mut dead, mut undecided) = (BTreeSet::new(), BTreeSet::new());
    for pass in passes.iter().rev().filter(|pass| !pass.slots.is_empty()) {
        let (subject, fates) = (pass.whole_subject(Rule::DeadPass), || pass.stores.iter().map(|(_, fate)| fate));
        let readers: Vec<_> = fates().flat_map(|it| &it.readers).map(|it| it.0).filter(|at| *at != pass.at).collect();
        let is_used = readers.iter().any(|reader| !dead.contains(reader) && !undecided.contains(reader));
        let has_other_results = pass.writes_memory() || pass.has_side_effects() || lacks_a_store(pass);
        if is_used || has_other_results || fates().any(|fate| fate.doubt.is_some()) {
            tally.refute(subject);
        } else if fates().any(|fate| fate.end.is_none()) || readers.iter().any(|reader| undecided.contains(reader)) {
            undecided.insert(pass.at);
        } else {
            tally.found(subject, dead_pass(pass, &readers));
            dead.insert(pass.at);
        }
    }
    dead
}

/// Whether something reads an attachment that the pass draws and does not store. The cure for that is a store.
fn lacks_a_store(pass: &Pass) -> bool {
    let is_drawn = |slot: &Slot| pass.described.subpasses.iter().any(|subpass| subpass.writes_to(slot.attachment));
    let mut unstored = pass.slots.iter().filter(|slot| !slot.is_stored() && is_drawn(slot));
    unstored.any(|slot| pass.timeline.fate(pass.at, slot).readers.iter().any(|(reader, _)| *reader != pass.at))
}

fn dead_pass(pass: &Pass, readers: &[At]) -> Candidate {
    let stored = || pass.stores.iter().map(|(slot, _)| slot);
    let names = listed(stored().map(|slot| slot.image.name.as_str()));
    let evidence = match (readers.first(), pass.stores.first().and_then(|(_, fate)| fate.end)) {
        (Some(&reader), _) => format!("It stores {names} only for {}, which is dead.", pass.timeline.place(reader)),
        (None, Some(end)) => {
            let (first, end) =
                (if stored().count() > 1 { "the first" } else { "that" }, pass.timeline.tell_end(pass.at, end));
            format!("It stores {names}, which nothing reads; {first} is {end}.")
        }
        (None, None) => "It stores nothing, and its shaders write nothing.".into(),
    };
    let loads = pass.slots.iter().filter(|slot| slot.is_loaded()).map(|slot| pass.load(slot));
    let samples = pass.samples().into_iter().map(|(_, movement)| movement);
    let fix = "Do not record this render pass. Keep any layout transition that it makes.".into();
    Candidate {
        saves: loads.chain(stored().map(|slot| pass.store(slot))).chain(samples).collect(),
        poisons: stored().flat_map(|slot| pass.poison(slot, When::Store)).collect(),
        ..pass.candidate(stored().next().unwrap_or(&pass.slots[0]), evidence, fix)
    }
}
