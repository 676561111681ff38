//! A frame's bytes, and which of them apply on the device at hand.

use serde::Serialize;
use tilelight::report::{Bandwidth, DriverReport, Merges, PlanReport, Traffic, TrafficDetails};

/// The keys of a document that hold bytes. `bandwidth` is that of render targets alone, and `traffic` is everything.
#[derive(Serialize)]
pub struct FrameBytes {
    pub bandwidth: BandwidthFigures,
    /// `None` for a plan made without a device.
    pub on_this_driver: Option<DriverReport>,
    pub traffic: Traffic,
    pub traffic_details: TrafficDetails,
}

#[derive(Serialize)]
pub struct BandwidthFigures {
    /// The bytes of a tiler that merges every subpass.
    #[serde(flatten)]
    pub merged: Bandwidth,
    /// Absent where no frame was counted, and null where the device cannot count.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub immediate_mode_bytes: Option<Option<u64>>,
}

impl FrameBytes {
    /// What every figure of bytes is, in the words that reports use.
    pub const MODEL: &str = "a model of uncompressed traffic";

    pub fn of(plan: &PlanReport, immediate_mode_bytes: Option<Option<u64>>) -> Self {
        let bandwidth = BandwidthFigures { merged: plan.bandwidth, immediate_mode_bytes };
        Self {
            bandwidth,
            on_this_driver: plan.on_this_driver.clone(),
            traffic: plan.traffic.clone(),
            traffic_details: plan.traffic_details.clone(),
        }
    }

    /// See [`tiler_bytes`].
    pub fn on_tiler(&self) -> Bandwidth {
        tiler_bytes(self.bandwidth.merged, &self.on_this_driver)
    }
}

/// The bytes that reports lead with, and that `advise` ranks by.
///
/// On a tiler they are what its own driver moves. Any other device stands in for a tiler that merges every subpass.
pub fn tiler_bytes(merged: Bandwidth, on_this_driver: &Option<DriverReport>) -> Bandwidth {
    on_this_driver.as_ref().filter(|driver| driver.is_tiler).map_or(merged, |driver| driver.bandwidth)
}

/// Says whether the device's driver merges subpasses and why, and so whose bytes [`tiler_bytes`] gives.
pub fn merge_sentence(on_this_driver: &Option<DriverReport>) -> String {
    let Some(DriverReport { driver, is_tiler, merges, reason, .. }) = on_this_driver else {
        return "Whether a driver merges subpasses is unknown without a device. Tiler bytes assume that it does."
            .into();
    };
    let pricing = match (is_tiler, merges) {
        (false, _) => "Tiler bytes are those of a tiler that merges.",
        (true, Merges::Unknown) => "Its bytes assume that it does.",
        (true, _) => "Tiler bytes are this driver's.",
    };
    format!("Does this driver ({driver}) merge subpasses? {merges}: {reason}. {pricing}")
}
