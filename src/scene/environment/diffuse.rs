//! Diffuse light from a panorama.

use std::f64::consts::PI;

use glam::{DVec3, Vec3};

use super::panorama::Panorama;

/// For each polynomial, the square of its harmonic's normalization times its band's share of the clamped cosine
/// (1, 2/3 and 1/4), all times π.
const HARMONIC_FACTORS: [f64; 9] =
    [1.0 / 4.0, 1.0 / 2.0, 1.0 / 2.0, 1.0 / 2.0, 15.0 / 16.0, 15.0 / 16.0, 5.0 / 64.0, 15.0 / 16.0, 15.0 / 64.0];

pub(super) fn polynomials(DVec3 { x, y, z }: DVec3) -> [f64; 9] {
    [1.0, y, z, x, x * y, y * z, 3.0 * z * z - 1.0, x * z, x * x - y * y]
}

/// Irradiance ÷ π as spherical harmonics, and as an ambient cube.
pub(super) fn project(panorama: &Panorama) -> ([Vec3; 9], [Vec3; 6]) {
    let (mut harmonics, mut cube) = ([DVec3::ZERO; 9], [DVec3::ZERO; 6]);
    for ((direction, solid_angle), radiance) in panorama.directions().zip(&panorama.texels) {
        let (direction, light) = (direction.as_dvec3(), (radiance * solid_angle).as_dvec3() / PI);
        for (sum, polynomial) in harmonics.iter_mut().zip(polynomials(direction)) {
            *sum += light * polynomial;
        }
        for (axis, cosine) in direction.to_array().into_iter().enumerate() {
            cube[2 * axis + usize::from(cosine < 0.0)] += light * cosine.abs();
        }
    }
    (std::array::from_fn(|i| (harmonics[i] * HARMONIC_FACTORS[i]).as_vec3()), cube.map(|face| face.as_vec3()))
}
