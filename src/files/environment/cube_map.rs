//! Resampling an OpenEXR cube map to a latitude-longitude panorama.
//!
//! The conventions are those of "Technical Introduction to OpenEXR", "Environment Maps": six square faces stand one
//! above the other in the order +X, -X, +Y, -Y, +Z, -Z, and a panorama has +Z in its middle and +X left of that.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, vec2};

use super::panorama::Panorama;
use crate::files::failure::{Outcome, require};

pub fn to_panorama(faces: &Panorama) -> Outcome<Panorama> {
    let side = faces.width.min(faces.height / 6);
    require!(side > 0, "a cube map of {}×{} texels has no room for six faces", faces.width, faces.height);
    let (width, height) = (4 * side, 2 * side);
    Panorama::from_fn(width, height, |column, row| {
        let (sin_longitude, cos_longitude) = (TAU * (0.5 - (column as f32 + 0.5) / width as f32)).sin_cos();
        let (sin_latitude, cos_latitude) = (PI * (0.5 - (row as f32 + 0.5) / height as f32)).sin_cos();
        let direction = Vec3::new(sin_longitude * cos_latitude, sin_latitude, cos_longitude * cos_latitude);
        let (face, in_face) = project(direction);
        // The outermost texels' centres lie on the cube's edges.
        let position = (in_face + 1.0) / 2.0 * (side - 1) as f32;
        let texel = |step: Vec2| {
            let [x, y] = (position + step).to_array().map(|coordinate| (coordinate as usize).min(side - 1));
            faces.at(x, face * side + y)
        };
        let weight = position.fract();
        let line = |y| texel(vec2(0.0, y)).lerp(texel(vec2(1.0, y)), weight.x);
        line(0.0).lerp(line(1.0), weight.y)
    })
}

/// The face that a direction points at, and the point on it from (-1, -1) at the top left to (1, 1).
fn project(direction: Vec3) -> (usize, Vec2) {
    let Vec3 { x, y, z } = direction / direction.abs().max_element();
    match direction.abs().max_position() {
        0 if x > 0.0 => (0, vec2(z, -y)),
        0 => (1, vec2(-z, -y)),
        1 if y > 0.0 => (2, vec2(x, -z)),
        1 => (3, vec2(x, z)),
        _ if z > 0.0 => (4, vec2(-x, -y)),
        _ => (5, vec2(x, -y)),
    }
}
