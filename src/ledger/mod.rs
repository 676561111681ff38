//! The ledger: prices a frame description in bytes, and says what drivers will make of it.
//!
//! [`traffic`] is the model of bytes. This file and [`render_pass`] put its figures and the drivers' verdicts into the
//! public reports. Nothing here knows whose frame it is.

mod render_pass;
#[cfg(test)]
mod tests;
mod traffic;

use crate::{
    Result,
    description::FrameDescription,
    drivers::{DriverFacts, Subpasses},
    report::{DriverReport, Merges, PlanReport, RenderPassReport},
};

/// `driver` is that of the device at hand, if there is one.
pub fn report(frame: &FrameDescription, driver: Option<&DriverFacts>) -> Result<PlanReport> {
    frame.check()?;
    let render_passes: Vec<_> =
        frame.render_passes().map(|it| render_pass::report(&Subpasses::all(frame, it), driver)).collect();
    Ok(PlanReport {
        bandwidth: render_passes.iter().map(|it| it.bandwidth).sum(),
        on_this_driver: on_this_driver(&render_passes),
        render_passes,
    })
}

/// The frame's verdict is that of its worst render pass, and among equals that of the one with the most subpasses.
fn on_this_driver(render_passes: &[RenderPassReport]) -> Option<DriverReport> {
    let verdicts = || render_passes.iter().filter_map(|it| Some((it.on_this_driver.as_ref()?, it.subpasses.len())));
    let severity = |merges| [Merges::Yes, Merges::Unknown, Merges::No].iter().position(|it| *it == merges);
    let (worst, _) = verdicts().max_by_key(|(verdict, subpasses)| (severity(verdict.merges), *subpasses))?;
    Some(DriverReport {
        bandwidth: verdicts().map(|(verdict, _)| verdict.bandwidth).sum(),
        unmerged_bandwidth: verdicts().map(|(verdict, _)| verdict.unmerged_bandwidth).sum(),
        ..worst.clone()
    })
}
