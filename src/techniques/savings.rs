//! Finds the flags that would save bytes, by planning the frame with each and pricing it again.

use super::plan;
use crate::{
    description::FrameDescription,
    ledger::{self, Pricing},
    passes::Setup,
    plan::Plan,
    report::{PlanReport, RenderPassReport, Saving, Traffic, TrafficKind},
};

const DYNAMIC: (&str, &str) = ("--api dynamic", "this driver keeps a G-buffer on the tile only under local read");

/// Adds them to `report`, which is of `planned`. They are priced by the plan, so what they would change of geometry
/// and textures is known only for the render passes that they remove.
pub fn add(report: &mut PlanReport, setup: &Setup, planned: &Plan, separate_lights: u32) {
    let pricing = Pricing::of(setup.config, setup.caps.driver.as_ref());
    let priced = |plan: &Plan| Some(ledger::priced(&plan.describe(separate_lights), &pricing).ok()?.traffic);
    let sampled = |traffic: &Traffic| traffic.kind(TrafficKind::Targets).map_or(0, |part| part.bytes.total());
    let saved_by = |flag: &str| {
        let ((key, value), mut config) = (flag.trim_start_matches('-').split_once(' ')?, setup.config.clone());
        config.set(key, value).ok()?;
        let mut scene = setup.scene.clone();
        scene.has.shadows &= config.shadows;
        scene.has.sun_shadows &= config.shadows;
        let (changed, _) = plan(&Setup { config: &config, scene: &scene, ..*setup }).ok()?;
        let drawn = drawn_by_removed_passes(&report.render_passes, &changed.describe(separate_lights));
        // The plan prices a shadow atlas as read whole, and a counted frame only by what it touched.
        let whole = priced(planned)?;
        let untouched =
            if scene == *setup.scene { 0 } else { sampled(&whole).saturating_sub(sampled(&report.traffic)) };
        (whole.total() + drawn).checked_sub(priced(&changed)?.total() + untouched).filter(|saved| *saved > 0)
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

/// The traffic, apart from render targets, of the render passes of which no pass is left in `changed`.
fn drawn_by_removed_passes(render_passes: &[RenderPassReport], changed: &FrameDescription) -> u64 {
    let is_left =
        |pass: &String| changed.render_passes().flat_map(|it| &it.subpasses).any(|it| it.labels.contains(pass));
    let removed = render_passes.iter().filter(|it| !it.subpasses.iter().flat_map(|it| &it.passes).any(is_left));
    let kinds = removed.flat_map(|render_pass| &render_pass.traffic.kinds);
    let drawn = kinds.filter(|part| !matches!(part.kind, TrafficKind::Attachments | TrafficKind::Targets));
    drawn.map(|part| part.bytes.total()).sum()
}
