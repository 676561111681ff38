//! The conditions of a run, which open every JSON document.

use serde::Serialize;
use tilelight::headless::{DeviceInfo, Gpu};

use super::{bytes::FrameBytes, phone::Phone};
use crate::workload::{SceneSummary, Workload};

/// What was rendered, where and how large.
#[derive(Serialize)]
pub struct Conditions {
    pub device: Option<DeviceInfo>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub phone: Option<Phone>,
    pub scene: SceneSummary,
    pub size: [u32; 2],
    /// Tells a reader of the JSON that each `bandwidth` is a model.
    pub bandwidth_is: &'static str,
    /// Says that the picture is mostly empty or black, or that the phone throttled.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl Conditions {
    pub fn new(gpu: Option<&Gpu>, workload: &Workload, size: [u32; 2]) -> Self {
        let phone = Phone::so_far();
        Self {
            device: gpu.map(|gpu| gpu.info().clone()),
            scene: workload.summary(),
            size,
            bandwidth_is: FrameBytes::MODEL,
            warnings: Vec::from_iter(phone.as_ref().and_then(Phone::warning)),
            phone,
        }
    }
}
