//! Replacing vertex data that is not finite or is out of range, which would spread NaN through a picture.

use glam::{Vec2, Vec3, Vec4};

use super::report::Warnings;
use crate::{
    files::animation::place::FARTHEST,
    scene::{Mesh, Topology},
};

pub fn repair(mesh: &mut Mesh, warnings: &Warnings) {
    if drop_unplaceable_primitives(mesh) {
        warnings.add(format!("mesh {:?} has positions that are not finite; what uses them is skipped", mesh.name));
    }
    if normalize_normals(mesh) {
        warnings.add(format!("mesh {:?} has normals with no direction; its triangles' are used there", mesh.name));
    }
    normalize_tangents(mesh);
    if !mesh.uvs.iter().flatten().all(|uv| uv.is_finite()) {
        mesh.uvs.iter_mut().flatten().filter(|uv| !uv.is_finite()).for_each(|uv| *uv = Vec2::ZERO);
        warnings.add(format!("mesh {:?} has texture coordinates that are not finite; 0 is used there", mesh.name));
    }
    let mut were_in_range = true;
    for color in &mut mesh.colors {
        let clamped = if color.is_nan() { Vec4::ONE } else { color.clamp(Vec4::ZERO, Vec4::ONE) };
        were_in_range &= std::mem::replace(color, clamped).abs_diff_eq(clamped, 1e-3);
    }
    if !were_in_range {
        warnings.add(format!("mesh {:?} has vertex colours outside 0 to 1, which were clamped", mesh.name));
    }
}

fn drop_unplaceable_primitives(mesh: &mut Mesh) -> bool {
    let usable = |position: &Vec3| position.abs().cmplt(Vec3::splat(FARTHEST)).all();
    if mesh.positions.iter().all(usable) {
        return false;
    }
    let whole = |primitive: &&[u32]| primitive.iter().all(|&corner| usable(&mesh.positions[corner as usize]));
    mesh.indices = mesh.indices.chunks_exact(mesh.topology.vertex_count()).filter(whole).flatten().copied().collect();
    // The vertices stay, in a place that does not stretch the bounds.
    let inside = mesh.positions.iter().copied().find(usable).unwrap_or_default();
    mesh.positions.iter_mut().filter(|position| !usable(position)).for_each(|position| *position = inside);
    true
}

fn normalize_normals(mesh: &mut Mesh) -> bool {
    mesh.normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
    if !mesh.normals.contains(&Vec3::ZERO) {
        return false;
    }
    let mut sums = vec![Vec3::ZERO; mesh.normals.len()];
    for triangle in mesh.indices.as_chunks::<3>().0.iter().filter(|_| mesh.topology == Topology::Triangles) {
        let [a, b, c] = triangle.map(|corner| mesh.positions[corner as usize]);
        triangle.iter().for_each(|&corner| sums[corner as usize] += (b - a).cross(c - a));
    }
    for (normal, sum) in mesh.normals.iter_mut().zip(sums).filter(|(normal, _)| **normal == Vec3::ZERO) {
        *normal = sum.normalize_or(Vec3::Y);
    }
    true
}

/// Exporters write zeros where a triangle's texture has no area, or everywhere when they have no tangents.
fn normalize_tangents(mesh: &mut Mesh) {
    if mesh.tangents.iter().all(|tangent| tangent.truncate().try_normalize().is_none()) {
        mesh.tangents = Vec::new();
    }
    for (tangent, normal) in mesh.tangents.iter_mut().zip(&mesh.normals) {
        *tangent = unit_tangent(*tangent, *normal);
    }
}

pub fn unit_tangent(tangent: Vec4, normal: Vec3) -> Vec4 {
    let direction = tangent.truncate().try_normalize().unwrap_or_else(|| normal.any_orthonormal_vector());
    direction.extend(if tangent.w < 0.0 { -1.0 } else { 1.0 })
}
