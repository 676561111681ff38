//! Measuring configurations: their times, counts, bytes and error.

mod bench;
mod contention;
mod dropouts;
mod image_error;
mod profile;
mod recording;
mod reference;
mod statistics;

use serde::Serialize;
use tilelight::{
    Config, Result, Scene,
    ash::vk,
    config::{AntiAliasing, Exposure},
    headless::{DeviceInfo, Gpu, Offscreen},
    report::PlanReport,
};

pub use self::{
    bench::{Bench, Measured, Trial, label},
    dropouts::Dropouts,
    image_error::{HIGHEST_PSNR, ImageError},
    profile::{CpuParts, Profile, Traffic},
    recording::{Recording, TimedFrame},
    reference::{Reference, ReferenceArgs, Standard},
    statistics::{Times, Timing},
};
use crate::stage::{SceneSummary, Stage};

/// What was rendered, where and how large. Every document starts with it.
#[derive(Serialize)]
pub struct Setting {
    pub device: Option<DeviceInfo>,
    pub scene: SceneSummary,
    pub size: [u32; 2],
    /// Says what kind of figure each `bandwidth` is.
    pub bandwidth_is: &'static str,
}

impl Setting {
    pub fn new(gpu: Option<&Gpu>, stage: &Stage, size: [u32; 2]) -> Self {
        Self { device: gpu.map(|gpu| gpu.info().clone()), scene: stage.summary(), size, bandwidth_is: Traffic::MODEL }
    }
}

/// `config` with an exposure of `auto` replaced by the one that suits the scene.
pub fn metered(offscreen: &mut Offscreen, scene: &Scene, config: &Config) -> Result<Config> {
    let mut config = config.clone();
    // Pictures of data resolve to an exposure of 1.
    if config.resolved()?.exposure == Exposure::Auto {
        config.exposure = Exposure::Fixed(offscreen.meter(scene)?);
    }
    Ok(config)
}

/// The options as they were given, with each `auto` that can be decided replaced by what it stands for.
pub fn as_reported(config: &Config) -> Result<Config> {
    let mut reported = config.clone();
    for (key, value) in config.resolved()?.changes_from(config) {
        if config.get(key)? == "auto" {
            reported.set(key, &value)?;
        }
    }
    Ok(reported)
}

/// The frames after which a picture of a still scene no longer improves.
pub fn frames_to_converge(config: &Config) -> u32 {
    if config.aa == AntiAliasing::Temporal { 16 } else { 1 }
}

/// The plan of a frame for an 8-bit RGBA target on the device of `offscreen`.
pub fn preview(offscreen: &Offscreen, config: &Config, scene: &Scene, size: [u32; 2]) -> Result<PlanReport> {
    offscreen.renderer().preview(config, scene, vk::Format::R8G8B8A8_SRGB, size)
}
