//! Finds the flags that would save bytes, by planning the frame with each and pricing it again.

use super::plan;
use crate::{
    ledger::{self, Pricing},
    passes::Setup,
    plan::Plan,
    report::{PlanReport, Saving},
};

const DYNAMIC: (&str, &str) = ("--api dynamic", "this driver keeps a G-buffer on the tile only under local read");

/// Adds them to `report`, which is of `planned`. They are priced by the plan alone, so what they would change of
/// geometry and textures is left out.
pub fn add(report: &mut PlanReport, setup: &Setup, planned: &Plan, separate_lights: u32) {
    let pricing = Pricing::of(setup.config, setup.caps.driver.as_ref());
    let bytes = |plan: &Plan| Some(ledger::priced(&plan.describe(separate_lights), &pricing).ok()?.traffic.total());
    let saved_by = |flag: &str| {
        let ((key, value), mut config) = (flag.trim_start_matches('-').split_once(' ')?, setup.config.clone());
        config.set(key, value).ok()?;
        let (changed, _) = plan(&Setup { config: &config, ..*setup }).ok()?;
        bytes(planned)?.checked_sub(bytes(&changed)?).filter(|saved| *saved > 0)
    };

    let mut kept: Vec<(&str, Vec<&str>)> = Vec::new();
    for attachment in report.render_passes.iter().flat_map(|render_pass| &render_pass.attachments) {
        let Some(flag) = attachment.keep_on_tile else { continue };
        match kept.iter_mut().find(|(known, _)| *known == flag) {
            Some((_, names)) if names.contains(&attachment.name.as_str()) => {}
            Some((_, names)) => names.push(&attachment.name),
            None => kept.push((flag, vec![&attachment.name])),
        }
    }
    let flags = kept.into_iter().map(|(flag, names)| (flag, format!("it spares the stores of {}", names.join(", "))));
    let needs_local_read = setup.caps.driver.is_some_and(|driver| driver.needs_local_read());
    let flags = flags.chain(needs_local_read.then(|| (DYNAMIC.0, DYNAMIC.1.into())));
    let savings = &mut report.traffic_details.savings;
    savings.extend(
        flags.filter_map(|(flag, reason)| Some(Saving { saves_bytes: saved_by(flag)?, change: flag.into(), reason })),
    );
    savings.sort_by_key(|saving| std::cmp::Reverse(saving.saves_bytes));
}
