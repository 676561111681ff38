//! `needless-load` and `separate-clear`.

use super::pass::{Pass, it};
use crate::{
    audit::{
        access::Action,
        contents::Mark,
        finding::Rule,
        recorded::When,
        tally::{Candidate, Movement, Tally},
    },
    description::StoreOp,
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

pub fn separate_clears(pass: &Pass, tally: &mut Tally) {
    for slot in pass.slots.iter().filter(|slot| slot.reads_contents()) {
        let subject = pass.subject(Rule::SeparateClear, slot);
        let mut events = pass.timeline.events_at(slot.image.id, pass.at);
        let load = events.find(|event| event.access.action == Action::Load && event.access.cells == slot.cells());
        // A load operation clears only the render area, and clears it again in every run of the render pass.
        let can_clear = slot.area().is_none() && slot.operations.store != StoreOp::None && pass.described.repeats == 1;
        let Some(Mark::ClearedBy(clear)) = load.and_then(|event| event.found.as_ref()).filter(|_| can_clear) else {
            tally.refute(subject);
            continue;
        };
        let evidence = format!("{} is filled in memory by {clear}, and then loaded.", it(slot));
        let command = if slot.image.format.is_color() { "vkCmdClearColorImage" } else { "vkCmdClearDepthStencilImage" };
        let fix = format!("Set {} to VK_ATTACHMENT_LOAD_OP_CLEAR, and remove the {command}.", slot.load_member());
        let candidate = Candidate {
            saves: vec![
                pass.load(slot),
                (Movement::ClearFor(pass.place.key, slot.attachment, slot.plane), slot.bytes()),
            ],
            doubt: pass.timeline.doubt(slot.image, clear.frame..=pass.at.frame),
            must_recur: clear.frame != pass.at.frame,
            ..pass.candidate(slot, evidence, fix)
        };
        tally.found(subject, candidate);
    }
}
