//! The rules that GPU vendors publish for keeping subpasses on the tile.

use std::collections::BTreeSet;

use ash::vk::AccessFlags;

use super::{Description, Reference, Subpass, format};
use crate::report::TilerVerdict;

const MALI_ATTACHMENTS: usize = 8;

fn slots<'a, I: IntoIterator<Item = &'a Reference>>(
    of: &'a Description,
    pick: impl Fn(&'a Subpass) -> I,
) -> BTreeSet<usize> {
    of.subpasses.iter().flat_map(pick).map(|reference| reference.slot as usize).collect()
}

/// The colour attachments that subpasses draw into or read. A resolve goes straight to memory.
fn colors_on_tile(description: &Description) -> BTreeSet<usize> {
    let mut slots = slots(description, |subpass| subpass.colors.iter().chain(&subpass.inputs));
    slots.retain(|&slot| !format::is_depth(description.attachments[slot].format));
    slots
}

/// For one sample, and for a pixel.
pub(super) fn color_bits(description: &Description) -> (u32, u32) {
    colors_on_tile(description)
        .into_iter()
        .map(|slot| description.attachments[slot])
        .fold((0, 0), |sums, it| (sums.0 + format::bits(it.format), sums.1 + format::bits(it.format) * it.samples))
}

fn breaks_mali_rule(description: &Description) -> Option<String> {
    let drawn = slots(description, |subpass| subpass.colors.iter().chain(&subpass.depth));
    let counts: BTreeSet<_> = drawn.iter().map(|&slot| description.attachments[slot].samples).collect();
    if counts.len() > 1 {
        Some("the sample count changes between subpasses (see --output-samples and --resolve)".into())
    } else if slots(description, |subpass| &subpass.depth).len() > 1 {
        Some("the depth attachment changes between subpasses".into())
    } else {
        let count = colors_on_tile(description).len();
        (count > MALI_ATTACHMENTS).then(|| format!("{count} colour and input attachments are over {MALI_ATTACHMENTS}"))
    }
}

fn breaks_adreno_rule(description: &Description) -> Option<String> {
    let mut inner = description.dependencies.iter().filter(|dependency| dependency.is_by_region());
    let resolves = description.subpasses.iter().filter(|subpass| subpass.resolve.is_some()).count();
    if inner
        .any(|it| (it.source | it.destination).flags.intersects(AccessFlags::SHADER_READ | AccessFlags::SHADER_WRITE))
    {
        Some("a dependency has a shader access".into())
    } else {
        let resolved = slots(description, |subpass| &subpass.resolve);
        let reused = !resolved.is_disjoint(&colors_on_tile(description)) || resolved.len() < resolves;
        reused.then(|| "a resolve attachment is used in another subpass".into())
    }
}

pub(super) fn verdicts(description: &Description) -> Vec<TilerVerdict> {
    let (per_sample, per_pixel) = color_bits(description);
    let verdict = |family, budget_bits: Option<u32>, broken: Option<String>| {
        let exceeded = budget_bits.filter(|&budget| per_sample > budget);
        let reason = broken.or(exceeded.map(|budget| format!("{per_sample} colour bits a sample are over {budget}")));
        let within_budget = budget_bits.map(|budget| per_pixel <= budget);
        TilerVerdict { family, budget_bits, within_budget, eligible: reason.is_none(), reason }
    };
    vec![
        verdict("Mali up to G71", Some(128), breaks_mali_rule(description)),
        verdict("Mali since G72", Some(256), breaks_mali_rule(description)),
        verdict("Adreno", None, breaks_adreno_rule(description)),
        verdict("PowerVR, 128-bit", Some(128), None),
        verdict("PowerVR, 256-bit", Some(256), None),
    ]
}
