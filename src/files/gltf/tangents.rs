//! MikkTSpace tangents, for normal-mapped meshes that come without any.

use std::collections::HashMap;

use bevy_mikktspace::{Geometry, TangentSpace};
use glam::Vec4;

use super::repair::unit_tangent;
use crate::{
    files::{
        failure::{Context, Outcome, contain},
        limits::Budget,
    },
    scene::Mesh,
};

/// MikkTSpace's time grows with the square of the triangles around one vertex.
const MOST_TRIANGLES_AT_A_VERTEX: u32 = 512;
/// A tangent, and the worst case of a copied vertex.
const BYTES_PER_CORNER: usize = 32;

/// Gives the mesh tangents for its texture coordinates `set`, where that can be done.
///
/// A vertex whose triangles disagree is copied; the result says which vertex each appended one is a copy of.
pub fn generate(mesh: &mut Mesh, set: usize, budget: &Budget) -> Outcome<Vec<u32>> {
    if mesh.normals.is_empty() || mesh.uvs[set].is_empty() {
        return Ok(Vec::new());
    }
    budget.claim(mesh.indices.len(), BYTES_PER_CORNER)?;
    let mut corners = Corners::new(mesh, set);
    if corners.is_crowded() {
        return Ok(Vec::new());
    }
    contain(|| bevy_mikktspace::generate_tangents(&mut corners).within("tangents"))?;
    let Corners { faces, tangents: of_corners, .. } = corners;

    let mut tangents = vec![None; mesh.positions.len()];
    let (mut copied, mut copies) = (Vec::new(), HashMap::new());
    for (corner, tangent) in faces.iter().flat_map(|face| 3 * face..3 * face + 3).zip(of_corners) {
        let vertex = mesh.indices[corner];
        if *tangents[vertex as usize].get_or_insert(tangent) != tangent {
            mesh.indices[corner] = *copies.entry((vertex, tangent.map(f32::to_bits))).or_insert_with(|| {
                copied.push(vertex);
                tangents.push(Some(tangent));
                tangents.len() as u32 - 1
            });
        }
    }
    append_copies(&mut mesh.positions, &copied);
    append_copies(&mut mesh.normals, &copied);
    append_copies(&mut mesh.colors, &copied);
    mesh.uvs.iter_mut().for_each(|uvs| append_copies(uvs, &copied));
    let finish =
        |(tangent, normal): (Option<[f32; 4]>, _)| unit_tangent(tangent.map_or(Vec4::ZERO, Vec4::from), normal);
    mesh.tangents = tangents.into_iter().zip(mesh.normals.iter().copied()).map(finish).collect();
    Ok(copied)
}

/// Extends an attribute to the copied vertices, unless the mesh does not have it.
pub fn append_copies<T: Copy>(values: &mut Vec<T>, copied: &[u32]) {
    if !values.is_empty() {
        values.reserve_exact(copied.len());
        copied.iter().for_each(|&vertex| values.push(values[vertex as usize]));
    }
}

struct Corners<'a> {
    mesh: &'a Mesh,
    set: usize,
    /// The triangles with three distinct corners. MikkTSpace would search the whole mesh for each of the others.
    faces: Vec<usize>,
    tangents: Vec<[f32; 4]>,
}

impl<'a> Corners<'a> {
    fn new(mesh: &'a Mesh, set: usize) -> Self {
        let distinct = |face: &usize| {
            let [a, b, c] = [0, 1, 2].map(|corner| mesh.positions[mesh.indices[3 * face + corner] as usize]);
            a != b && b != c && c != a
        };
        let faces: Vec<_> = (0..mesh.indices.len() / 3).filter(distinct).collect();
        Self { mesh, set, tangents: vec![[0.0; 4]; 3 * faces.len()], faces }
    }

    fn vertex(&self, face: usize, corner: usize) -> usize {
        self.mesh.indices[3 * self.faces[face] + corner] as usize
    }

    /// Vertices are told apart as MikkTSpace does it, by their values.
    fn is_crowded(&self) -> bool {
        let mesh = self.mesh;
        let mut uses = vec![0; mesh.positions.len()];
        (0..3 * self.faces.len()).for_each(|corner| uses[self.vertex(corner / 3, corner % 3)] += 1);
        let mut welded = HashMap::with_capacity(uses.len());
        uses.into_iter().enumerate().any(|(vertex, uses): (usize, u32)| {
            let (position, normal, uv) = (mesh.positions[vertex], mesh.normals[vertex], mesh.uvs[self.set][vertex]);
            let key = [position, normal, uv.extend(0.0)].map(|value| (value + 0.0).to_array().map(f32::to_bits));
            let total = welded.entry(key).or_insert(0);
            *total += uses;
            *total > MOST_TRIANGLES_AT_A_VERTEX
        })
    }
}

impl Geometry for Corners<'_> {
    fn num_faces(&self) -> usize {
        self.faces.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.positions[self.vertex(face, corner)].into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.normals[self.vertex(face, corner)].into()
    }

    /// glTF's V runs down the image, while its normal maps' green, like MikkTSpace's V, points up.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let uv = self.mesh.uvs[self.set][self.vertex(face, corner)];
        [uv.x, -uv.y]
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        self.tangents[3 * face + corner] = space.map_or([0.0; 4], |space| space.tangent_encoded());
    }
}
