//! `not-transient`.

use std::collections::BTreeSet;

use ash::vk::ImageUsageFlags as Usage;

use super::pass::Pass;
use crate::{
    audit::{
        finding::Rule,
        tally::{Candidate, Tally},
    },
    description::Memory,
};

pub fn not_transient(passes: &[Pass], tally: &mut Tally) {
    let mut judged = BTreeSet::new();
    for (pass, slot) in passes.iter().flat_map(|pass| pass.slots.iter().map(move |slot| (pass, slot))) {
        let (image, timeline, subject) = (slot.image, pass.timeline, pass.subject(Rule::NotTransient, slot));
        let is_as_it_should_be = image.is_transient() && image.memory != Memory::LazyDeclined;
        // An image that shares its memory already costs none of its own.
        let has_no_choice = image.memory == Memory::Swapchain || image.unseen.is_some() || !image.aliases.is_empty();
        if !judged.insert(image.id) || is_as_it_should_be || has_no_choice {
            continue;
        }
        if timeline.history(image.id).is_none_or(|history| history.has_used_memory) {
            tally.refute(subject);
            continue;
        }
        let allowed = Usage::COLOR_ATTACHMENT | Usage::DEPTH_STENCIL_ATTACHMENT | Usage::INPUT_ATTACHMENT;
        let others = image.usage() & !(allowed | Usage::TRANSIENT_ATTACHMENT);
        let bind = "ind it to VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT memory";
        let (lack, fix) = if image.is_transient() {
            ("is bound to ordinary memory where the device has lazily allocated memory", format!("B{bind}."))
        } else {
            let without = if others.is_empty() { String::new() } else { format!(" and without {others:?}") };
            let create = format!("Create it with VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT{without}");
            ("lacks the transient usage", format!("{create}, and b{bind} where there is any."))
        };
        let evidence = format!("It is never loaded, stored or read outside a render pass, yet {lack}.");
        // With attachment usage alone, there is no other way for it to be read.
        let doubt = (!others.is_empty()).then(|| timeline.doubt(image, pass.at.frame..=u64::MAX)).flatten();
        tally.found(subject, Candidate { doubt, ..pass.candidate(slot, evidence, fix) });
    }
}
