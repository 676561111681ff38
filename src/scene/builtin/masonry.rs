//! Columns, arches and paving, in metres.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, Vec4};

use super::shapes::{around, joined, lathe, surface};
use crate::scene::{Mesh, Texture, TextureFormat};

/// A fluted column that stands on the origin, with a base and a capital.
pub(super) fn column(radius: f32, height: f32) -> Mesh {
    const FLUTES: u32 = 16;
    let shaft = surface("shaft", [4 * FLUTES, 1], |u, v| {
        let (slope, depth) = (TAU * FLUTES as f32 * u.fract()).sin_cos();
        let reach = radius * (1.0 - 0.15 * v) * (0.97 + 0.03 * depth);
        (around(u) * reach + Vec3::Y * height * v, (around(u) + around(u + 0.25) * 0.5 * slope).normalize())
    });
    let base = [[1.55, 0.0], [1.55, 0.4], [1.3, 0.45], [1.35, 0.65], [1.1, 0.8], [0.8, 0.95]];
    let capital = [[0.7, -1.2], [1.0, -1.1], [0.95, -0.9], [1.4, -0.35], [1.55, -0.3], [1.55, 0.0], [0.0, 0.0]];
    let moulding = |profile: &[[f32; 2]], level: f32| {
        lathe("moulding", 24, &profile.iter().map(|[out, up]| [out * radius, level + up * radius]).collect::<Vec<_>>())
    };
    joined("column", [shaft, moulding(&base, 0.0), moulding(&capital, height)])
}

/// The underside of a round arch over the origin, from -`half_depth` to `half_depth` along Z.
pub(super) fn vault(radius: f32, half_depth: f32) -> Mesh {
    surface("vault", [ARCH_SEGMENTS, 1], |u, v| {
        (over_arch(u) * radius + Vec3::Z * half_depth * (2.0 * v - 1.0), -over_arch(u))
    })
}

/// A wall in the XY plane, from the origin up to `size.y` and `size.x` wide, with a round arch cut out of its foot.
pub(super) fn arch(radius: f32, size: Vec2, half_depth: f32) -> Mesh {
    let face = |side: f32| {
        let mirror = Vec3::new(side, 1.0, 1.0);
        surface("spandrel", [ARCH_SEGMENTS + 2, 1], |u, v| {
            // The first and last cells are the piers.
            let segment = (u * (ARCH_SEGMENTS + 2) as f32).round() - 1.0;
            let share = segment / ARCH_SEGMENTS as f32;
            let on_arch = (0.0..=1.0).contains(&share);
            let foot = if on_arch { over_arch(share) * radius } else { Vec3::X * size.x / 2.0 * segment.signum() };
            (foot.lerp(foot.with_y(size.y), v) * mirror + Vec3::Z * half_depth * side, Vec3::Z * side)
        })
    };
    joined("arch", [face(1.0), face(-1.0), vault(radius, half_depth)])
}

const ARCH_SEGMENTS: u32 = 24;

/// From -X over +Y to +X.
fn over_arch(share: f32) -> Vec3 {
    let (sin, cos) = (PI * share).sin_cos();
    Vec3::new(-cos, sin, 0.0)
}

/// A square texture of linear values from 0 to 1, painted at texel centres from -1 to 1.
pub(super) fn pattern(name: &str, side: u32, paint: impl Fn(Vec2) -> Vec4) -> Texture {
    let texel = |index: u32| {
        let at = (Vec2::new((index % side) as f32, (index / side) as f32) + 0.5) / side as f32 * 2.0 - 1.0;
        paint(at).to_array().map(|value| (value * 255.0).round() as u8)
    };
    let mut texture = Texture::new(side, side, TextureFormat::Linear8, (0..side * side).flat_map(texel).collect());
    texture.name = name.into();
    texture
}

/// Light and dark diamonds of veined stone, which repeat without a seam. The dark ones reflect `dark` times as much.
pub(super) fn paving(dark: f32) -> Texture {
    pattern("paving", 256, |at| {
        let wave = |x: f32, y: f32| (PI * at.dot(Vec2::new(x, y))).sin();
        let vein =
            (PI * (at.x + 2.0 * at.y) + 1.3 * wave(2.0, -1.0) + 0.5 * wave(3.0, 5.0) + 0.2 * wave(-11.0, 7.0)).sin();
        let from_joint = at.abs().element_sum() - 1.0;
        let stone = if from_joint < 0.0 { 1.0 } else { dark };
        let joint = (from_joint.abs() * 50.0).clamp(0.3, 1.0);
        Vec3::splat(stone * joint * (0.8 + 0.2 * vein.abs().sqrt())).extend(1.0)
    })
}
