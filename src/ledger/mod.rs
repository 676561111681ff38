//! The ledger: prices a frame description in bytes, and says what drivers will make of it.
//!
//! [`bandwidth`] is the model of loads and stores, and [`whole_frame`] adds all other traffic to it. This file and
//! [`render_pass`] put their figures and the drivers' verdicts into the public reports. Nothing here knows whose frame
//! it is.

mod bandwidth;
mod render_pass;
#[cfg(test)]
mod tests;
mod whole_frame;

pub use self::whole_frame::Pricing;
use crate::{
    Result,
    description::FrameDescription,
    drivers::Subpasses,
    report::{DriverReport, Merges, PlanReport, RenderPassReport},
};

pub fn priced(frame: &FrameDescription, pricing: &Pricing) -> Result<PlanReport> {
    frame.check()?;
    let whole = whole_frame::price(frame, pricing);
    let report = |(described, traffic)| render_pass::report(&Subpasses::all(frame, described), pricing.driver, traffic);
    let render_passes: Vec<_> = frame.render_passes().zip(whole.render_passes).map(report).collect();
    Ok(PlanReport {
        traffic: whole.frame,
        traffic_details: whole.details,
        bandwidth: render_passes.iter().map(|it| it.bandwidth).sum(),
        on_this_driver: on_this_driver(&render_passes),
        render_passes,
    })
}

/// As [`priced`], for the family of `driver`, which is that of the device at hand if there is one.
#[cfg(any(test, feature = "cli"))]
pub fn report(frame: &FrameDescription, driver: Option<&crate::drivers::DriverFacts>) -> Result<PlanReport> {
    priced(frame, &Pricing { driver, ..Default::default() })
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
