//! The two things that are made anew for each moment: a distance field and a plume of particles.

use glam::{DVec3, UVec3, Vec3, dvec3, vec3, vec4};

use super::exhibits::FIRE;
use crate::scene::{
    Particle, Particles, Texture,
    builtin::{motion::Orbit, random::Random},
};

const FIELD_SIDE: u32 = 32;
/// The distance over which two drops run together.
const BLEND: f32 = 0.25;
const PUFFS: usize = 48;
const PUFF_SECONDS: f64 = 5.0;

/// Drops of jade that merge and part.
pub(super) fn drops(seconds: f64) -> Texture {
    let drops = [
        (0.40, vec3(0.05, 0.45, 0.25), [DVec3::Y * 0.2, DVec3::X * 0.08], 7.0, 0.5),
        (0.27, vec3(0.35, 0.7, 0.3), [dvec3(0.2, 0.55, 0.0), DVec3::Z * 0.4], 5.0, 0.05),
        (0.25, vec3(0.03, 0.4, 0.5), [dvec3(0.55, -0.1, 0.0), dvec3(0.0, 0.3, 0.45)], -6.0, 0.45),
        (0.22, vec3(0.7, 0.75, 0.5), [dvec3(0.5, -0.35, 0.2), dvec3(0.3, 0.3, -0.3)], 4.0, 0.0),
    ]
    .map(|(radius, color, axes, period, phase)| {
        (Orbit { center: DVec3::ZERO, axes, period, phase }.at(seconds).as_vec3(), radius, color)
    });
    let texel = |index: u32| {
        let cell = UVec3::new(index, index / FIELD_SIDE, index / FIELD_SIDE.pow(2)) % FIELD_SIDE;
        let point = (cell.as_vec3() + 0.5) * (2.0 / FIELD_SIDE as f32) - 1.0;
        let [first, rest @ ..] = drops.map(|(center, radius, color)| (point.distance(center) - radius, color));
        rest.into_iter().fold(first, smooth_union)
    };
    let mut field = Texture::distance_field([FIELD_SIDE; 3], (0..FIELD_SIDE.pow(3)).map(texel));
    field.name = "drops".into();
    field
}

fn smooth_union((a, a_color): (f32, Vec3), (b, b_color): (f32, Vec3)) -> (f32, Vec3) {
    let share = (0.5 + 0.5 * (a - b) / BLEND).clamp(0.0, 1.0);
    (a + (b - a) * share - BLEND * share * (1.0 - share), a_color.lerp(b_color, share))
}

/// Flame that cools to smoke as it rises from the brazier.
pub(super) fn smoke(seconds: f64) -> Particles {
    let mut random = Random(6);
    let puff = |index: usize| {
        let age = (seconds / PUFF_SECONDS + index as f64 / PUFFS as f64).rem_euclid(1.0);
        let drift = random.in_box(dvec3(0.25, 0.05, 0.25)) * (1.0 + age) + dvec3(0.9 * age, 3.0, 0.0) * age;
        let age = age as f32;
        let color = vec4(0.16, 0.14, 0.15, 0.3).lerp(vec4(5.0, 1.4, 0.2, 0.6), (1.0 - 3.0 * age).max(0.0).powi(2));
        let fade = (20.0 * age).min(1.0) * (1.0 - age);
        Particle::new(FIRE + drift, 0.22 + 0.5 * age, color.with_w(color.w * fade))
    };
    (0..PUFFS).map(puff).collect::<Vec<_>>().into()
}
