//! Simple meshes, with normals and texture coordinates.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::{Quat, Vec2, Vec3};

use crate::scene::Mesh;

/// The square from -1 to 1 in X and Y, facing +Z. A texture stands upright on it.
pub fn quad() -> Mesh {
    surface("quad", [1, 1], |u, v| (Vec3::new(2.0 * u - 1.0, 2.0 * v - 1.0, 0.0), Vec3::Z))
}

/// The cube from -1 to 1, with a whole texture on each face.
pub fn cube() -> Mesh {
    let sides = [0.0, 1.0, 2.0, 3.0].map(|quarters| Quat::from_rotation_y(quarters * FRAC_PI_2));
    let ends = [FRAC_PI_2, -FRAC_PI_2].map(Quat::from_rotation_x);
    let face = |turn: Quat| {
        let mut face = quad();
        // Rounding makes the corners meet exactly.
        face.positions.iter_mut().for_each(|position| *position = (turn * (*position + Vec3::Z)).round());
        face.normals.fill((turn * Vec3::Z).round());
        face
    };
    joined("cube", sides.into_iter().chain(ends).map(face))
}

/// The sphere of radius 1, with a texture wrapped round it from pole to pole.
pub fn sphere() -> Mesh {
    faceted_sphere([48, 24])
}

pub(super) fn faceted_sphere(cells: [u32; 2]) -> Mesh {
    surface("sphere", cells, |u, v| {
        // The sine of π is not 0 in floats, and the pole must be one point.
        let normal = around(u) * (PI * v.min(1.0 - v)).sin() - Vec3::Y * (PI * v).cos();
        (normal, normal)
    })
}

/// A ring of radius 1 about the Y axis.
pub(super) fn torus(tube_radius: f32) -> Mesh {
    tube("torus", [64, 8], tube_radius, Vec3::Y, around)
}

/// A tube round a path from 0 to 1, which must never run along `across`.
pub(super) fn tube(name: &str, cells: [u32; 2], radius: f32, across: Vec3, path: impl Fn(f32) -> Vec3) -> Mesh {
    surface(name, cells, |u, v| {
        let ahead = (path(u + 1e-3) - path(u - 1e-3)).normalize();
        let side = ahead.cross(across).normalize();
        let normal = side * around(v).z + side.cross(ahead) * around(v).x;
        (path(u) + normal * radius, normal)
    })
}

/// A profile of (radius, height) points, from the bottom up, turned about the Y axis. Its corners stay sharp.
pub(super) fn lathe(name: &str, sides: u32, profile: &[[f32; 2]]) -> Mesh {
    let band = |ends: &[[f32; 2]]| {
        let (from, to) = (Vec2::from(ends[0]), Vec2::from(ends[1]));
        let outwards = (from - to).perp().normalize();
        surface(name, [sides, 1], |u, v| {
            let turned = |point: Vec2| around(u) * point.x + Vec3::Y * point.y;
            (turned(from.lerp(to, v)), turned(outwards))
        })
    };
    joined(name, profile.windows(2).map(band))
}

/// The horizontal unit vector at an angle of `turns` from +Z towards +X. One turn gives exactly the same vector as
/// none, which closes seams.
pub(super) fn around(turns: f32) -> Vec3 {
    let (sin, cos) = (TAU * turns.fract()).sin_cos();
    Vec3::new(sin, 0.0, cos)
}

/// Tessellates a position and normal over the unit square. Seen from the front, u runs right and v up.
pub(super) fn surface(name: &str, [columns, rows]: [u32; 2], at: impl Fn(f32, f32) -> (Vec3, Vec3)) -> Mesh {
    let mut mesh = Mesh { name: name.into(), ..Mesh::default() };
    let grid = |columns, rows| (0..rows).flat_map(move |row| (0..columns).map(move |column| (column, row)));
    for (column, row) in grid(columns + 1, rows + 1) {
        let (u, v) = (column as f32 / columns as f32, row as f32 / rows as f32);
        let (position, normal) = at(u, v);
        mesh.positions.push(position);
        mesh.normals.push(normal);
        mesh.uvs[0].push(Vec2::new(u, 1.0 - v));
    }
    for (column, row) in grid(columns, rows) {
        let (low, high) = (row * (columns + 1) + column, (row + 1) * (columns + 1) + column);
        for triangle in [[low, low + 1, high + 1], [low, high + 1, high]] {
            let [a, b, c] = triangle.map(|index| mesh.positions[index as usize]);
            if a != b && b != c && c != a {
                mesh.indices.extend(triangle);
            }
        }
    }
    mesh
}

pub(super) fn joined(name: &str, parts: impl IntoIterator<Item = Mesh>) -> Mesh {
    let mut whole = Mesh { name: name.into(), ..Mesh::default() };
    for part in parts {
        let first = whole.positions.len() as u32;
        whole.indices.extend(part.indices.iter().map(|index| first + index));
        whole.positions.extend(part.positions);
        whole.normals.extend(part.normals);
        whole.uvs[0].extend(&part.uvs[0]);
    }
    whole
}
