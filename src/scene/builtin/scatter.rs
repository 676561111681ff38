//! Many lights for a scene that came with few.

use glam::DVec3;

use super::random::Random;
use crate::{
    Result,
    error::ensure,
    scene::{Light, Scene},
};

const MAX_COUNT: usize = 1 << 24;
const LIGHTS_REACHING: usize = 10;
/// The number of points at which the distance to the nearest lights is measured, to choose their range.
const SURVEY_POINTS: usize = 64;
/// The summed intensity of the lights that reach a point, over the square of their range. It brings mid-grey to
/// a radiance of about 0.2.
const BRIGHTNESS: f32 = 4.0;

/// Adds `count` coloured point lights through the scene's bounds and a little beyond, so that outer and flat
/// surfaces are lit too. About ten reach each point, and they suit an exposure of 1 at any scale of scene.
///
/// # Errors
/// [`Error::InvalidInput`](crate::Error::InvalidInput) for more than 2²⁴ lights, or for a scene so large that
/// their intensity is not a float.
pub fn scatter_lights(scene: &mut Scene, count: usize, seed: u64) -> Result<()> {
    ensure!(count <= MAX_COUNT, "cannot scatter {count} lights: the most is {MAX_COUNT}");
    if count == 0 {
        return Ok(());
    }
    let bounds = scene.bounds();
    let half_size = if bounds.radius() > 0.0 { bounds.half_size() } else { DVec3::ONE };
    let mut random = Random(seed);
    let spacing = spacing(2.0 * half_size, count);
    let padded = (half_size + spacing / 2.0).max(DVec3::splat(spacing));
    let offsets: Vec<_> = (0..count).map(|_| random.in_box(padded)).collect();

    let reaching = count.min(LIGHTS_REACHING);
    let survey = (0..SURVEY_POINTS).map(|_| distance_to_nearest(reaching, &offsets, random.in_box(half_size)));
    // A few lights have no neighbours to take over where they fade, so they reach further.
    let margin = if count <= LIGHTS_REACHING { 2.0 } else { 1.0 };
    let range = (margin * survey.sum::<f64>() / SURVEY_POINTS as f64) as f32;
    let intensity = BRIGHTNESS * (range / margin as f32).powi(2) / reaching as f32;
    for offset in offsets {
        scene.add(Light::point(bounds.center() + offset, random.color(0.8) * intensity, range))?;
    }
    Ok(())
}

/// The distance between `count` points spread through a box, which may be as thin as a sheet or a rod.
fn spacing(size: DVec3, count: usize) -> f64 {
    let (length, area) = (size.max_element(), (size * DVec3::new(size.y, size.z, size.x)).max_element());
    let count = count as f64;
    (length / count).max((area / count).sqrt()).max((size.element_product() / count).cbrt())
}

/// The radius around `from` that holds `count` of the points.
fn distance_to_nearest(count: usize, points: &[DVec3], from: DVec3) -> f64 {
    let mut squares: Vec<_> = points.iter().map(|point| point.distance_squared(from)).collect();
    squares.select_nth_unstable_by(count - 1, f64::total_cmp).1.sqrt()
}
