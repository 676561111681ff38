//! `compression-off`, `over-budget` and `not-merged`: the vendors' rules, applied to the median frame.

use std::collections::{BTreeMap, BTreeSet};

use super::pass::listed;
use crate::{
    audit::{
        cells::Plane,
        finding::Rule,
        place::Place,
        slot::Slot,
        tally::{Candidate, Subject, Tally},
    },
    description::{FrameDescription, Work},
    drivers::compression,
    report::{Merges, PlanReport, RenderPassReport},
};

pub fn judge(frame: &FrameDescription, report: &PlanReport, tally: &mut Tally) {
    let places = frame.work.iter().zip(Place::all(frame, 0));
    let places = places.filter(|(work, _)| matches!(work, Work::RenderPass(_))).map(|(_, place)| place);
    let (model, mut judged) = (report.traffic.gpu_model, BTreeSet::new());
    for ((place, described), reported) in places.zip(frame.render_passes()).zip(&report.render_passes) {
        for slot in Slot::all(frame, described).filter(|slot| slot.is_stored() && judged.insert(slot.image.id)) {
            if let Some(reason) = compression::off_by_choice(model, slot.image) {
                let evidence = format!("It is stored without framebuffer compression on {model} GPUs: {reason}.");
                let fix =
                    "Create it with VK_IMAGE_TILING_OPTIMAL, and without the usages and flags that it does not need.";
                let subject =
                    Subject { rule: Rule::CompressionOff, work: place.key, index: slot.attachment, plane: slot.plane };
                tally.found(subject, Candidate::new(&place, Some(&slot.image.name), evidence, fix.into()));
            }
        }
        for (rule, note) in [(Rule::OverBudget, over_budget(reported)), (Rule::NotMerged, not_merged(reported))] {
            if let Some((evidence, fix)) = note {
                let subject = Subject { rule, work: place.key, index: 0, plane: Plane::ColorOrDepth };
                tally.found(subject, Candidate::new(&place, None, evidence, fix.into()));
            }
        }
    }
}

fn over_budget(pass: &RenderPassReport) -> Option<(String, &'static str)> {
    let over = pass.tilers.iter().filter(|tiler| tiler.within_budget == Some(false));
    let families = listed(over.map(|tiler| tiler.family));
    let evidence = format!(
        "Its attachments are over the tile budget of {families}, so tiles shrink or spill. Colour takes {} bits a \
         pixel, and PowerVR adds depth that is read as an input.",
        pass.color_bits_per_pixel
    );
    (!families.is_empty()).then_some((evidence, "Use narrower formats, fewer attachments or fewer samples."))
}

fn not_merged(pass: &RenderPassReport) -> Option<(String, &'static str)> {
    let mut by_reason: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for tiler in pass.tilers.iter().filter(|tiler| !tiler.eligible) {
        by_reason.entry(tiler.reason.as_deref().unwrap_or_default()).or_default().push(tiler.family);
    }
    if let Some(driver) = pass.on_this_driver.as_ref().filter(|it| it.is_tiler && it.merges == Merges::No) {
        by_reason.entry(&driver.reason).or_default().push(&driver.driver);
    }
    let reasons: Vec<_> = by_reason.into_iter().map(|(reason, who)| format!("on {}, {reason}", listed(who))).collect();
    let evidence = format!("Its subpasses go through memory: {}.", reasons.join("; "));
    let fix = "Remove the cause: merging needs VK_DEPENDENCY_BY_REGION_BIT on every dependency between subpasses, one \
               sample count, one depth attachment, and colour that fits the tile.";
    (pass.subpasses.len() > 1 && !reasons.is_empty()).then_some((evidence, fix))
}
