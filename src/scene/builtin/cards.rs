//! Thin cards at every angle: silhouettes, intersections and changes of colour alone, which are the edges that
//! anti-aliasing must find.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3, Vec3, dvec3, vec3};

use super::{
    builder::{BuiltinBuilder, scaled},
    quad,
    random::hue,
};
use crate::{
    Result,
    scene::{Light, Material},
};

pub(super) const OPTIONS: &[(&str, &str)] = &[("exposure", "1")];

const SPOKES: u32 = 48;
const CHORDS: u32 = 20;
const SLATS: u32 = 12;
const STRIPES: u32 = 9;

pub(super) fn build(builder: &mut BuiltinBuilder) -> Result<()> {
    let quad = builder.scene.add(quad())?;
    let mut card = |color: Vec3, place: DAffine3, half_length: f64, half_width: f64| {
        let material = builder.material("card", Material { double_sided: true, ..Material::new(color, 0.0, 0.8) })?;
        builder.place((quad, material), place * scaled(DVec3::ZERO, dvec3(half_length, half_width, 1.0)))
    };
    let shift = |x: f64, y: f64, z: f64| DAffine3::from_translation(dvec3(x, y, z));
    let (twist, tilt, turn) = (DAffine3::from_rotation_x, DAffine3::from_rotation_y, DAffine3::from_rotation_z);

    // A wheel of every hue, which chords pierce like a weave.
    for spoke in 0..SPOKES {
        let (share, reach) = (f64::from(spoke) / f64::from(SPOKES), if spoke % 2 == 0 { 0.95 } else { 0.7 });
        let place = turn(TAU * share + 0.03) * shift(0.3 + reach, 0.0, 0.0) * twist(0.6);
        card(hue(share as f32, 0.92) * 0.9, place, reach, 0.034)?;
    }
    for chord in 0..CHORDS {
        let place = turn(TAU * f64::from(chord) / f64::from(CHORDS) + 0.1) * shift(0.0, 1.3, 0.0) * tilt(0.12);
        card(Vec3::splat(0.9), place, 1.25, 0.012)?;
    }
    // Fans of nearly level slats, whose stair steps are the longest, down to less than a pixel wide.
    for (slat, side) in (0..SLATS).flat_map(|slat| [(slat, -1.0), (slat, 1.0)]) {
        let share = f64::from(slat) / f64::from(SLATS - 1);
        let place = turn(0.5 * (share - 0.5)) * shift(3.25 * side, 0.0, 0.0) * twist(0.4);
        card(
            hue((0.33 + 0.25 * side + 0.16 * share) as f32 - 0.1, 0.85) * 0.9,
            place,
            0.85,
            0.003 * 20_f64.powf(share),
        )?;
    }
    // These share a plane, so neither depth nor normal tells one from the next.
    for stripe in 0..STRIPES {
        let place = turn(0.12) * shift(0.0, 0.4 * (f64::from(stripe) - f64::from(STRIPES - 1) / 2.0), -1.6);
        card(if stripe % 2 == 0 { vec3(0.1, 0.12, 0.2) } else { vec3(0.02, 0.025, 0.05) }, place, 7.0, 0.2)?;
    }
    builder.scene.add(Light::directional(Vec3::new(-0.25, -0.35, -1.0), Vec3::splat(3.4)))?;
    builder.camera(dvec3(0.0, 0.0, 7.0), DVec3::ZERO, 40.0)
}
