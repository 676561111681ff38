//! Choosing an exposure from a small picture of the scene.

use std::ops::RangeInclusive;

use glam::Vec3;

use super::{Offscreen, PixelFormat};
use crate::{
    Config, Result, Scene,
    config::{Exposure, GBuffer},
    embed::Measure,
    gpu::host::Shot,
    scene::{CustomPass, Instance, Light},
};

const LONG_SIDE: f64 = 160.0;
/// The exposure of a lit scene puts the brighter half of its picture at this level, one stop over middle grey.
const TARGET_LEVEL: f32 = 0.36;
/// Unlit colours, and materials under the studio, are display values already. Such a scene keeps an exposure
/// of 1 while its level is in this range.
const DISPLAY_LEVELS: RangeInclusive<f32> = 0.02..=1.0;
/// At these levels half floats neither overflow nor round the pixels that matter to black.
const PRECISE_LEVELS: RangeInclusive<f32> = 0.05..=256.0;
/// Each attempt changes the exposure by five or six powers of ten, so this many span the range of the option.
const MOST_ATTEMPTS: usize = 8;

impl Offscreen {
    /// The exposure that suits the scene, metered on a small picture with the aspect ratio of the target.
    ///
    /// Only the options that change the amount of light (`shadows` and `ambient`) have an effect, so that all
    /// techniques get the same exposure.
    ///
    /// The black background and the brightest few pixels are left out. A scene with no light of its own keeps an
    /// exposure of 1 unless it would be white or black.
    pub fn meter(&mut self, scene: &Scene) -> Result<f32> {
        self.with_temporary_settings(|offscreen| offscreen.meter_at_size(scene, offscreen.size))
    }

    pub(super) fn meter_at_size(&mut self, scene: &Scene, size: [u32; 2]) -> Result<f32> {
        let mut config = Config { shadows: self.config.shadows, ambient: self.config.ambient, ..Config::default() };
        if scene.count::<CustomPass>() > 0 {
            config.gbuffer = GBuffer::Palette;
        }
        let scale = LONG_SIDE / f64::from(size[0].max(size[1]));
        self.canvas.set_config(&config)?;
        self.set_canvas_target(
            size.map(|side| (f64::from(side) * scale).round().max(1.0) as u32),
            PixelFormat::Radiance,
        )?;

        let (mut exposure, mut scene_level) = (1.0_f32, None);
        for _ in 0..MOST_ATTEMPTS {
            config.exposure = Exposure::Fixed(exposure);
            self.canvas.set_config(&config)?;
            self.canvas.draw(scene, Shot { measure: Measure::Nothing, cut: true, ..Shot::default() })?;
            let measured = self.read(1.0)?.radiance().and_then(level);
            scene_level = measured.map(|level| level / exposure).or(scene_level);
            // A black picture may only be too dim for half floats.
            let next = within_range(exposure * measured.map_or(1e6, |level| TARGET_LEVEL / level));
            if measured.is_some_and(|level| PRECISE_LEVELS.contains(&level)) || next == exposure {
                break;
            }
            exposure = next;
        }

        let Some(level) = scene_level else { return Ok(1.0) };
        let wanted =
            if is_lit(scene) { TARGET_LEVEL } else { level.clamp(*DISPLAY_LEVELS.start(), *DISPLAY_LEVELS.end()) };
        // Three digits are more than the eye sees, and read well in a report.
        Ok(within_range(format!("{:.2e}", wanted / level).parse().unwrap_or(1.0)))
    }
}

fn within_range(exposure: f32) -> f32 {
    exposure.clamp(1e-30, 1e30)
}

/// Whether the picture's brightness comes from lights or an environment, whose units could be any.
fn is_lit(scene: &Scene) -> bool {
    let takes_light =
        |(_, instance): (_, &Instance)| scene.get(instance.material).is_ok_and(|material| !material.unlit);
    scene.environment().is_some() || scene.count::<Light>() > 0 && scene.iter::<Instance>().any(takes_light)
}

/// How bright a picture is, in proportion to its exposure; `None` if it is black.
fn level(pixels: &[Vec3]) -> Option<f32> {
    let mut peaks: Vec<_> =
        pixels.iter().map(|color| color.max_element()).filter(|peak| peak.is_normal() && *peak > 0.0).collect();
    peaks.sort_unstable_by(f32::total_cmp);
    let highlight = *peaks.get(peaks.len() * 98 / 100)?;
    // Whether the faintest pixels round to black depends on the exposure, so they never count.
    let lit = &peaks[peaks.partition_point(|&peak| peak < highlight * 1e-4)..];
    let upper = &lit[lit.len() / 2..=lit.len() * 95 / 100];
    let mean = upper.iter().sum::<f32>() / upper.len() as f32;
    // A pool of light in a dim room must not burn out.
    Some(mean.max(highlight / 16.0))
}
