//! The two things that are made anew for each moment: a distance field and a plume of particles.

use glam::{DVec3, UVec3, Vec3, Vec4, dvec3, vec3, vec4};

use super::layout::FIRE;
use crate::scene::{
    Particle, Particles, Texture,
    builtin::{motion::Orbit, random::Random},
};

const FIELD_SIDE: u32 = 32;
/// The distance over which two drops run together.
const BLEND: f32 = 0.25;
const PUFFS: usize = 48;
const FLAMES: usize = 120;
const SPARKS: usize = 24;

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

/// Flames, sparks and smoke that rise from the brazier.
pub(super) fn smoke(seconds: f64) -> Particles {
    let mut random = Random(6);
    let mut particles = Vec::new();
    // `look` is given a particle's age from 0 to 1, and its own point in the cube from -1 to 1.
    let mut emit = |count: usize, lifetime: f64, look: fn(f32, Vec3) -> (Vec3, f32, Vec4)| {
        particles.extend((0..count).map(|index| {
            let age = (seconds / lifetime + index as f64 / count as f64).rem_euclid(1.0) as f32;
            let (offset, radius, color) = look(age, random.in_box(DVec3::ONE).as_vec3());
            Particle::new(FIRE + offset.as_dvec3(), radius, color.with_w(color.w * (20.0 * age).min(1.0) * (1.0 - age)))
        }));
    };
    emit(PUFFS, 5.0, |age, own| {
        (
            own * 0.2 * (1.0 + age) + vec3(0.9 * age * age, 0.6 + 2.4 * age, -0.3),
            0.2 + 0.5 * age,
            vec4(0.1, 0.09, 0.1, 0.2),
        )
    });
    emit(FLAMES, 0.9, |age, own| {
        let offset = own.with_y(0.0) * 0.32 * (1.0 - 0.8 * age)
            + vec3(0.05 * (7.0 * age).sin(), (0.75 + 0.3 * own.y) * age, 0.0);
        (offset, 0.17 - 0.1 * age, vec4(4.0, 1.7, 0.25, 0.7).lerp(vec4(2.2, 0.25, 0.02, 0.9), age.sqrt()))
    });
    emit(SPARKS, 2.0, |age, own| {
        (own * (0.1 + 0.4 * age) + vec3(0.3 * age, 0.3 + 1.6 * age, 0.0), 0.02, vec4(9.0, 3.0, 0.4, 1.0))
    });
    particles.into()
}
