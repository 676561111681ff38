//! `needless-load` and `separate-clear`.

use super::pass::{Pass, it};
use crate::{
    audit::{
        access::{Action, At},
        contents::Mark,
        finding::Rule,
        place::Place,
        recorded::When,
        slot::Slot,
        tally::{Candidate, Movement, Tally},
    },
    description::{LoadOp, StoreOp},
};

pub fn needless_loads(pass: &Pass, tally: &mut Tally) {
    for slot in pass.slots.iter().filter(|slot| slot.is_loaded()) {
        let (subject, member) = (pass.subject(Rule::NeedlessLoad, slot), slot.load_member());
        let (cause, fix) = if slot.is_cleared_first() {
            let fix = format!("Set {member} to VK_ATTACHMENT_LOAD_OP_CLEAR, and remove the vkCmdClearAttachments.");
            ("vkCmdClearAttachments clears", fix)
        } else if slot.is_resolved_first() {
            ("a resolve overwrites", format!("Set {member} to VK_ATTACHMENT_LOAD_OP_DONT_CARE."))
        } else {
            tally.refute(subject);
            continue;
        };
        let evidence = format!("{} is loaded, and {cause} the whole render area before anything uses it.", it(slot));
        let (saves, poisons) = (vec![pass.load(slot)], pass.poison(slot, When::Load));
        tally.found(subject, Candidate { saves, poisons, ..pass.candidate(slot, evidence, fix) });
    }
}

/// `passes` are all of the frame's.
pub fn separate_clears(pass: &Pass, passes: &[Pass], tally: &mut Tally) {
    for slot in pass.slots.iter().filter(|slot| slot.reads_contents()) {
        let subject = pass.subject(Rule::SeparateClear, slot);
        // A load operation clears only the render area, and clears it again in every run of the render pass.
        let can_clear = slot.area().is_none() && slot.operations.store != StoreOp::None && pass.described.repeats == 1;
        let mut own = pass.timeline.events_at(slot.image.id, pass.at).map(|event| &event.access);
        let is_sampled_too = own.any(|it| it.action == Action::Sample && it.cells.overlaps(&slot.cells()));
        let clear = cleared_by_command(pass, slot).or_else(|| cleared_by_empty_pass(pass, slot, passes));
        let Some(Clear { place, removal, movement }) = clear.filter(|_| can_clear && !is_sampled_too) else {
            tally.refute(subject);
            continue;
        };
        let evidence = format!("{} is only cleared by {place}, in memory, and then loaded.", it(slot));
        let fix = format!("Set {} to VK_ATTACHMENT_LOAD_OP_CLEAR, and {removal}.", slot.load_member());
        let candidate = Candidate {
            saves: vec![pass.load(slot), (movement, slot.bytes())],
            doubt: pass.timeline.doubt(slot.image, place.frame..=pass.at.frame),
            must_recur: place.frame != pass.at.frame,
            ..pass.candidate(slot, evidence, fix)
        };
        tally.found(subject, candidate);
    }
}

/// Work that fills an attachment with one value for a later render pass to load.
struct Clear<'a> {
    place: &'a Place,
    /// How to be rid of it, as a clause.
    removal: String,
    movement: Movement,
}

fn cleared_by_command<'a>(pass: &Pass<'a>, slot: &Slot) -> Option<Clear<'a>> {
    let mut events = pass.timeline.events_at(slot.image.id, pass.at);
    let load = events.find(|event| event.access.action == Action::Load && event.access.cells == slot.cells())?;
    let Some(Mark::ClearedBy(place)) = &load.found else { return None };
    let command = if slot.image.format.is_color() { "vkCmdClearColorImage" } else { "vkCmdClearDepthStencilImage" };
    let movement = Movement::ClearFor(pass.place.key, slot.attachment, slot.plane);
    Some(Clear { place, removal: format!("remove the {command}"), movement })
}

/// A render pass without draws is how OpenGL's clears, and many engines', reach Vulkan. Where it comes directly before
/// the one that loads, the two are left to `mergeable`.
fn cleared_by_empty_pass<'a>(pass: &Pass<'a>, slot: &Slot, passes: &[Pass<'a>]) -> Option<Clear<'a>> {
    let events = pass.timeline.events_from(slot.image.id, At { work: 0, ..pass.at }).map(|event| &event.access);
    let last = events.take_while(|it| it.at < pass.at).filter(|it| it.cells.overlaps(&slot.cells())).last()?;
    let [clearing, next, ..] = &passes[passes.iter().position(|it| it.at == last.at)?..] else { return None };
    let is_same = |it: &&Slot| it.image.id == slot.image.id && it.cells() == slot.cells();
    let cleared = clearing.slots.iter().find(is_same)?;
    let is_whole_clear = cleared.operations.load == LoadOp::Clear && cleared.is_stored() && cleared.area().is_none();
    (is_whole_clear && clearing.is_empty() && next.at != pass.at && !pass.is_empty()).then(|| Clear {
        place: clearing.place,
        removal: format!("take it out of {}, which draws nothing", clearing.place),
        movement: clearing.store(cleared).0,
    })
}
