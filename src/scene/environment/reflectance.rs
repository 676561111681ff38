//! The half of the split sum that depends on the surface alone.

use std::f32::consts::PI;

use glam::{Vec2, Vec3A};
use half::f16;

use super::Environment;

const SAMPLES: usize = 160;

impl Environment {
    pub(crate) const TABLE_SIZE: usize = 32;

    /// GGX's reflectance as a scale and a bias on f0, with n·v along a row and roughness from row to row, both at
    /// texel centres.
    pub(crate) fn reflectance_table() -> Vec<[f16; 2]> {
        let golden_angle = PI * (3.0 - 5.0_f32.sqrt());
        let spiral: Vec<_> = (0..SAMPLES)
            .map(|i| (Vec2::from_angle(golden_angle * i as f32), (i as f32 + 0.5) / SAMPLES as f32))
            .collect();
        let center = |index: usize| (index as f32 + 0.5) / Self::TABLE_SIZE as f32;
        let texel = |index| reflectance(center(index % Self::TABLE_SIZE), center(index / Self::TABLE_SIZE), &spiral);
        (0..Self::TABLE_SIZE.pow(2)).map(|index| texel(index).to_array().map(f16::from_f32)).collect()
    }
}

/// Samples only the microfacet normals that the viewer sees, so that each weighs at most 1 and few are needed (Dupuy and
/// Benyoub, "Sampling Visible GGX Normals with Spherical Caps", 2023).
fn reflectance(n_dot_v: f32, roughness: f32, spiral: &[(Vec2, f32)]) -> Vec2 {
    let alpha = roughness * roughness;
    let smith = |cosine: f32| (cosine * cosine * (1.0 - alpha * alpha) + alpha * alpha).sqrt();
    let stretch = Vec3A::new(alpha, alpha, 1.0);
    let view = Vec3A::new((1.0 - n_dot_v * n_dot_v).sqrt(), 0.0, n_dot_v);
    let (stretched_view, smith_view) = ((view * stretch).normalize(), smith(n_dot_v));
    let mut sum = Vec2::ZERO;
    for &(azimuth, depth) in spiral {
        let z = 1.0 - depth * (1.0 + stretched_view.z);
        let on_cap = Vec3A::from((azimuth * (1.0 - z * z).sqrt(), z));
        let half = ((on_cap + stretched_view) * stretch).normalize();
        let v_dot_h = view.dot(half);
        let n_dot_l = (2.0 * v_dot_h * half.z - n_dot_v).max(0.0);
        let unshadowed = n_dot_l * (n_dot_v + smith_view) / (n_dot_l * smith_view + n_dot_v * smith(n_dot_l));
        let schlick = (1.0 - v_dot_h).max(0.0).powi(5);
        sum += Vec2::new(1.0 - schlick, schlick) * unshadowed;
    }
    sum / spiral.len() as f32
}
