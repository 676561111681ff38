//! Applies a driver's facts, or a family's published rules, to one render pass.

use std::ops::Range;

use super::{
    facts::{DriverFacts, Merging},
    rules::{self, Rules},
    subpasses::Subpasses,
};
use crate::report::{Merges, TilerVerdict};

/// Whether a driver runs a render pass as one pass over the tiles.
#[derive(Debug, Clone, PartialEq)]
pub struct Verdict {
    pub merges: Merges,
    pub reason: String,
    /// The subpasses of each pass over the tiles. Where that is unknown, they are taken to merge.
    pub groups: Vec<Range<usize>>,
}

/// What `rules` make of running `subpasses` together, with the reason unless they merge.
fn judge(rules: &Rules, subpasses: &Subpasses, ignores_sample_count: bool) -> (Merges, Option<String>) {
    let mut objections = rules.conditions.iter().filter_map(|rule| rule(subpasses));
    if let Some(reason) = objections.find(|reason| !(ignores_sample_count && reason == rules::SAMPLE_COUNT_CHANGES)) {
        return (Merges::No, Some(reason));
    }
    let (Some(&least), Some(&most)) = (rules.budgets.first(), rules.budgets.last()) else { return (Merges::Yes, None) };
    let bits = (rules.storage)(subpasses);
    let (per_sample, per_pixel) = (bits.per_sample, bits.per_pixel);
    if per_sample > most {
        (Merges::No, Some(format!("{per_sample} colour bits a sample are over {most}")))
    } else if per_sample > least {
        (Merges::Unknown, Some(format!("{per_sample} colour bits fit its larger GPUs, but not those with {least}")))
    } else if per_pixel > least {
        let reason = format!("a pixel's samples take {per_pixel} colour bits, and the published {least} are a pixel's");
        (Merges::Unknown, Some(reason))
    } else {
        (Merges::Yes, None)
    }
}

/// Drivers merge greedily: each subpass joins those before it unless that breaks a rule.
fn groups(subpasses: &Subpasses, can_merge: impl Fn(Range<usize>) -> bool) -> Vec<Range<usize>> {
    let mut groups: Vec<Range<usize>> = Vec::new();
    for next in subpasses.range.clone() {
        match groups.last_mut() {
            Some(last) if can_merge(last.start..next + 1) => last.end += 1,
            _ => groups.push(next..next + 1),
        }
    }
    groups
}

impl Verdict {
    pub fn of(driver: &DriverFacts, subpasses: &Subpasses) -> Self {
        let merged = |merges, reason: &str| Self { merges, reason: reason.into(), groups: groups(subpasses, |_| true) };
        let apart = |reason| Self { merges: Merges::No, reason, groups: groups(subpasses, |_| false) };
        if let Some(feedback) = &subpasses.render_pass.merge_feedback {
            let Some((subpass, reason)) = feedback.unmerged.first() else {
                return merged(Merges::Yes, "the driver says that it merged them");
            };
            let is_merged = |range: Range<usize>| feedback.unmerged.iter().all(|(it, _)| *it + 1 != range.end);
            let reason = format!("the driver says of subpass {subpass}: {reason}");
            return Self { groups: groups(subpasses, is_merged), ..apart(reason) };
        }
        let draws = subpasses.list().iter().map(|subpass| subpass.draws).sum::<Option<u32>>();
        if draws.is_some_and(|draws| draws < driver.least_draws_on_tile) {
            return apart(format!("it leaves the tile with fewer than {} draws", driver.least_draws_on_tile));
        }
        match driver.merging(subpasses.render_pass.api) {
            _ if driver.is_tiler && subpasses.range.len() == 1 => merged(Merges::Yes, "there is only one subpass"),
            Merging::Never(reason) => apart(reason.into()),
            Merging::Unknown(reason) => merged(Merges::Unknown, reason),
            Merging::ByRules(rules) => {
                let judge = |subpasses: &Subpasses| judge(&rules, subpasses, driver.merges_across_sample_counts);
                let (merges, reason) = judge(subpasses);
                let groups = groups(subpasses, |range| judge(&subpasses.part(range)).0 != Merges::No);
                Self { merges, reason: reason.unwrap_or_else(|| "none of its rules is broken".into()), groups }
            }
        }
    }
}

/// The verdicts of the vendors' published rules, whatever the device at hand.
pub fn family_verdicts(subpasses: &Subpasses) -> Vec<TilerVerdict> {
    let families = [
        ("Mali up to G71", Rules { budgets: &rules::MALI.budgets[..1], ..rules::MALI }),
        ("Mali since G72", Rules { budgets: &rules::MALI.budgets[1..], ..rules::MALI }),
        ("Adreno", rules::ADRENO),
        ("PowerVR, 128-bit", Rules { budgets: &rules::POWERVR.budgets[..1], ..rules::POWERVR }),
        ("PowerVR, 256-bit", Rules { budgets: &rules::POWERVR.budgets[1..], ..rules::POWERVR }),
    ];
    let verdict = |(family, rules): (&'static str, Rules)| {
        let ((merges, reason), budget_bits) = (judge(&rules, subpasses, false), rules.budgets.first().copied());
        let within_budget = budget_bits.map(|budget| (rules.storage)(subpasses).per_pixel <= budget);
        let eligible = merges != Merges::No;
        TilerVerdict { family, budget_bits, within_budget, eligible, merges, reason: reason.filter(|_| !eligible) }
    };
    families.into_iter().map(verdict).collect()
}
