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
/// What the level of a lit scene is brought to: the brighter half of the picture a stop over middle grey.
const KEY: f32 = 0.36;
/// Unlit colours, and materials under the studio, are display values already. They are left alone in this range.
const AS_AUTHORED: RangeInclusive<f32> = 0.02..=1.0;
/// Levels at which half floats hold all the pixels that matter.
const TRUSTED: RangeInclusive<f32> = 0.05..=256.0;
/// Each try moves five or six powers of ten, so these span the range of the option.
const TRIES: usize = 8;

impl Offscreen {
    /// The exposure that suits the scene, seen in the shape of the target.
    ///
    /// Of the options only those that change the light count (`shadows` and `ambient`), so that techniques compare.
    /// The black background and the brightest few pixels are left out. A scene with no light of its own keeps an
    /// exposure of 1 unless it would be white or black.
    pub fn meter(&mut self, scene: &Scene) -> Result<f32> {
        self.borrow_canvas(|offscreen| offscreen.meter_for(scene, offscreen.size))
    }

    pub(super) fn meter_for(&mut self, scene: &Scene, size: [u32; 2]) -> Result<f32> {
        let mut config = Config { shadows: self.config.shadows, ambient: self.config.ambient, ..Config::default() };
        if scene.count::<CustomPass>() > 0 {
            config.gbuffer = GBuffer::Palette;
        }
        let scale = LONG_SIDE / f64::from(size[0].max(size[1]));
        self.canvas.set_config(&config)?;
        self.aim(size.map(|side| (f64::from(side) * scale).round().max(1.0) as u32), PixelFormat::Radiance)?;

        let (mut exposure, mut scene_level) = (1.0_f32, None);
        for _ in 0..TRIES {
            config.exposure = Exposure::Fixed(exposure);
            self.canvas.set_config(&config)?;
            self.canvas.draw(scene, Shot { measure: Measure::Nothing, cut: true, ..Shot::default() })?;
            let seen = self.read(1.0)?.radiance().and_then(level);
            scene_level = seen.map(|level| level / exposure).or(scene_level);
            // A black picture may only be too dim for half floats.
            let next = within_range(exposure * seen.map_or(1e6, |level| KEY / level));
            if seen.is_some_and(|level| TRUSTED.contains(&level)) || next == exposure {
                break;
            }
            exposure = next;
        }

        let Some(level) = scene_level else { return Ok(1.0) };
        let wanted = if is_lit(scene) { KEY } else { level.clamp(*AS_AUTHORED.start(), *AS_AUTHORED.end()) };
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
