//! What commands work out about a configuration before they render it.

use tilelight::{
    Config, Result, Scene,
    ash::vk,
    config::{AntiAliasing, Exposure},
    headless::Offscreen,
    report::PlanReport,
};

/// `config` with an exposure of `auto` replaced by the one that suits the scene.
pub fn metered(offscreen: &mut Offscreen, scene: &Scene, config: &Config) -> Result<Config> {
    let mut config = config.clone();
    // Views of data, such as normals, resolve to an exposure of 1 and need no metering.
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
