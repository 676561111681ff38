//! MikkTSpace tangents (Mikkelsen, "Simulation of Wrinkled Surfaces Revisited", 2008), for normal-mapped meshes that
//! come without any.
//!
//! MikkTSpace needs hundreds of bytes for each triangle that it is given. A vertex's tangents depend only on the
//! triangles around it, so a large mesh is done in batches of vertices, each with the triangles that touch them.

use std::collections::HashMap;

use bevy_mikktspace::{Geometry, TangentSpace};
use glam::Vec4;
use rayon::prelude::*;

use super::repair::unit_tangent;
use crate::{
    files::{
        failure::{Context, Outcome, contain},
        limits::{Budget, check_memory},
    },
    scene::Mesh,
};

/// MikkTSpace's time grows with the square of the triangles around one vertex.
const MOST_TRIANGLES_AT_A_VERTEX: u32 = 512;
const CORNERS_IN_A_BATCH: u32 = 1 << 15;
/// A bound on what MikkTSpace holds for each triangle while it works.
const WORKING_BYTES_PER_TRIANGLE: usize = 512;

/// Gives the mesh tangents for its texture coordinates `set`, where that can be done.
///
/// A vertex whose triangles disagree is copied. The result says which vertex each appended one is a copy of.
pub fn generate(mesh: &mut Mesh, set: usize, budget: &Budget) -> Outcome<Vec<u32>> {
    generate_in_batches(mesh, set, budget, CORNERS_IN_A_BATCH).within("generating tangents")
}

fn generate_in_batches(mesh: &mut Mesh, set: usize, budget: &Budget, corners_in_a_batch: u32) -> Outcome<Vec<u32>> {
    if mesh.normals.is_empty() || mesh.uvs[set].is_empty() {
        return Ok(Vec::new());
    }
    let Some(batch_of_vertex) = assign_batches(mesh, set, budget, corners_in_a_batch)? else { return Ok(Vec::new()) };
    let batches = triangles_by_batch(mesh, &batch_of_vertex, budget)?;
    let mut tangents = budget.collect(mesh.normals.iter().map(|&normal| unit_tangent(Vec4::ZERO, normal)))?;
    let solve = |(batch, triangles): (usize, Vec<u32>)| {
        solve_batch(mesh, set, &triangles, |vertex| batch_of_vertex[vertex as usize] as usize == batch, budget)
    };
    let solutions: Vec<_> = batches.into_par_iter().enumerate().map(solve).collect::<Outcome<_>>()?;

    let copy_count = solutions.iter().map(|solution| solution.copies.len()).sum();
    let mut copied = budget.with_capacity(copy_count)?;
    budget.reserve(&mut tangents, copy_count)?;
    for Solution { originals, copies, moved_corners } in solutions {
        let first_copy = tangents.len() as u32;
        originals.into_iter().for_each(|(vertex, tangent)| tangents[vertex as usize] = tangent.into());
        copied.extend(copies.iter().map(|&(vertex, _)| vertex));
        tangents.extend(copies.iter().map(|&(_, tangent)| Vec4::from(tangent)));
        moved_corners.into_iter().for_each(|(corner, copy)| mesh.indices[corner as usize] = first_copy + copy);
    }
    append_copies(&mut mesh.positions, &copied, budget)?;
    append_copies(&mut mesh.normals, &copied, budget)?;
    append_copies(&mut mesh.colors, &copied, budget)?;
    mesh.uvs.iter_mut().try_for_each(|uvs| append_copies(uvs, &copied, budget))?;
    mesh.tangents = tangents;
    Ok(copied)
}

/// Extends an attribute to the copied vertices, unless the mesh does not have it.
pub fn append_copies<T: Copy>(values: &mut Vec<T>, copied: &[u32], budget: &Budget) -> Outcome<()> {
    if !values.is_empty() {
        budget.reserve(values, copied.len())?;
        copied.iter().for_each(|&vertex| values.push(values[vertex as usize]));
    }
    Ok(())
}

/// The triangles with three distinct corners. MikkTSpace would search the whole mesh for each degenerate one.
fn proper_triangles(mesh: &Mesh) -> impl Iterator<Item = (u32, &[u32; 3])> {
    (0..).zip(mesh.indices.as_chunks::<3>().0).filter(|(_, corners)| {
        let [a, b, c] = corners.map(|vertex| mesh.positions[vertex as usize]);
        a != b && b != c && c != a
    })
}

/// The batch of each vertex, or `None` if too many triangles meet at one.
///
/// MikkTSpace welds vertices that have the same values, so such vertices count as one and share a batch.
fn assign_batches(mesh: &Mesh, set: usize, budget: &Budget, corners_in_a_batch: u32) -> Outcome<Option<Vec<u32>>> {
    let count = mesh.positions.len() as u32;
    let values = |&vertex: &u32| {
        let vertex = vertex as usize;
        let values = [mesh.positions[vertex], mesh.normals[vertex], mesh.uvs[set][vertex].extend(0.0)];
        // Adding zero makes -0 and 0 the same.
        values.map(|value| (value + 0.0).to_array().map(f32::to_bits))
    };
    // Sorting by position first also keeps each batch together in space, whatever the order of the file's vertices.
    let mut sorted = budget.collect(0..count)?;
    sorted.par_sort_unstable_by_key(values);
    let mut corners_at = budget.collect((0..count).map(|_| 0_u32))?;
    proper_triangles(mesh).flat_map(|(_, corners)| corners).for_each(|&vertex| corners_at[vertex as usize] += 1);

    let (mut batch_of_vertex, mut corners_so_far) = (budget.collect((0..count).map(|_| 0))?, 0);
    for welded in sorted.chunk_by(|a, b| values(a) == values(b)) {
        let corners: u32 = welded.iter().map(|&vertex| corners_at[vertex as usize]).sum();
        if corners > MOST_TRIANGLES_AT_A_VERTEX {
            return Ok(None);
        }
        welded.iter().for_each(|&vertex| batch_of_vertex[vertex as usize] = corners_so_far / corners_in_a_batch);
        corners_so_far += corners;
    }
    Ok(Some(batch_of_vertex))
}

/// For each batch, the triangles that touch its vertices, in their order in the mesh.
fn triangles_by_batch(mesh: &Mesh, batch_of_vertex: &[u32], budget: &Budget) -> Outcome<Vec<Vec<u32>>> {
    // At worst each corner of a triangle is in another batch.
    budget.claim(mesh.indices.len(), size_of::<u32>())?;
    let mut batches = vec![Vec::new(); batch_of_vertex.iter().max().map_or(0, |&last| last as usize + 1)];
    for (triangle, corners) in proper_triangles(mesh) {
        for &vertex in corners {
            let batch = &mut batches[batch_of_vertex[vertex as usize] as usize];
            if batch.last() != Some(&triangle) {
                batch.push(triangle);
            }
        }
    }
    Ok(batches)
}

/// The tangents of one batch's vertices.
#[derive(Default)]
struct Solution {
    /// Each vertex, with the tangent of the first corner that uses it.
    originals: Vec<(u32, [f32; 4])>,
    /// A vertex again for each other tangent that its corners have.
    copies: Vec<(u32, [f32; 4])>,
    /// Positions in the mesh's indices, each with the entry of `copies` that it must now refer to.
    moved_corners: Vec<(u32, u32)>,
}

fn solve_batch(
    mesh: &Mesh,
    set: usize,
    triangles: &[u32],
    is_in_batch: impl Fn(u32) -> bool,
    budget: &Budget,
) -> Outcome<Solution> {
    if triangles.is_empty() {
        return Ok(Solution::default());
    }
    check_memory(WORKING_BYTES_PER_TRIANGLE * triangles.len())?;
    let mut batch = Batch { mesh, set, triangles, tangents: vec![[0.0; 4]; 3 * triangles.len()] };
    contain(|| bevy_mikktspace::generate_tangents(&mut batch).within("MikkTSpace"))?;

    let (mut solution, mut first_tangents, mut copy_numbers) = (Solution::default(), HashMap::new(), HashMap::new());
    let corners = triangles.iter().flat_map(|triangle| 3 * triangle..3 * triangle + 3);
    for (corner, tangent) in corners.zip(batch.tangents) {
        let vertex = mesh.indices[corner as usize];
        if !is_in_batch(vertex) {
            continue;
        }
        let entry = || (vertex, unit_tangent(tangent.into(), mesh.normals[vertex as usize]).to_array());
        let first = first_tangents.entry(vertex).or_insert_with(|| {
            solution.originals.push(entry());
            tangent
        });
        if *first != tangent {
            let copy = *copy_numbers.entry((vertex, tangent.map(f32::to_bits))).or_insert_with(|| {
                solution.copies.push(entry());
                solution.copies.len() as u32 - 1
            });
            solution.moved_corners.push((corner, copy));
        }
    }
    Ok(Solution {
        originals: budget.collect(solution.originals.iter().copied())?,
        copies: budget.collect(solution.copies.iter().copied())?,
        moved_corners: budget.collect(solution.moved_corners.iter().copied())?,
    })
}

/// Some of a mesh's triangles, as MikkTSpace reads them.
struct Batch<'a> {
    mesh: &'a Mesh,
    set: usize,
    triangles: &'a [u32],
    /// Three for each triangle.
    tangents: Vec<[f32; 4]>,
}

impl Batch<'_> {
    fn vertex(&self, face: usize, corner: usize) -> usize {
        self.mesh.indices[3 * self.triangles[face] as usize + corner] as usize
    }
}

impl Geometry for Batch<'_> {
    fn num_faces(&self) -> usize {
        self.triangles.len()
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::builtin::sphere;

    #[test]
    fn batches_give_the_tangents_that_the_whole_mesh_gives() {
        let mut mirrored = sphere();
        mirrored.uvs[0].iter_mut().for_each(|uv| uv.x = (uv.x - 0.5).abs());
        let [whole, batched] = [u32::MAX, 100].map(|corners_in_a_batch| {
            let mut mesh = mirrored.clone();
            let copied = generate_in_batches(&mut mesh, 0, &Budget::new("", 1 << 30), corners_in_a_batch).unwrap();
            assert!(!copied.is_empty(), "the mirror's seam splits vertices");
            let corner = |&index: &u32| (mesh.positions[index as usize], mesh.tangents[index as usize]);
            mesh.indices.iter().map(corner).collect::<Vec<_>>()
        });
        assert!(whole == batched);
    }
}
