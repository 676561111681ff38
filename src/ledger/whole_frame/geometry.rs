//! Prices the primitives that were drawn, by how each family of GPUs turns vertices into tiles.
//!
//! - Mali shades every vertex's position and writes it out, culls, and shades the other attributes of only the visible
//!   vertices, four at a time. The fragment stage reads positions, varyings and polygon lists back. (Arm, "The Bifrost
//!   Shader Core", on index-driven vertex shading; the groups are from its answer in its forum.)
//! - Adreno's binning pass shades positions and writes only which primitives are visible. Each bin then fetches and
//!   shades its visible primitives again. (Meta's "Adreno Hardware Profile".)
//! - PowerVR and Apple shade whole vertices, and keep the visible ones in a parameter buffer. (Imagination's
//!   architecture guide.)
//! - A GPU without tiles shades whole vertices and rasterizes them at once.

use super::Part;
use crate::{
    config::GpuModel,
    description::counts::{DrawCounts, FrameCounts},
    report::{Basis, Bytes, MeshTraffic, Saving, TrafficKind},
};

/// A position in clip space is four floats.
const POSITION_BYTES: u64 = 16;
/// No vendor publishes its polygon lists' encoding, so an entry is taken to be a triangle's three 32-bit indices.
const LIST_ENTRY_BYTES: u64 = 12;
/// The density that the saving from simpler meshes is priced at: ten pixels a triangle.
const MOST_TRIANGLES_PER_PIXEL: f64 = 0.1;

/// A draw's `geometry`, which is all reads, and its `binning`.
fn draw_bytes(draw: &DrawCounts, model: GpuModel) -> [Bytes; 2] {
    let DrawCounts { sizes, fetched, shaded, .. } = *draw;
    let (positions, whole_vertex) = (fetched.vertices * sizes.position, sizes.position + sizes.attributes);
    let lists = shaded.visible_primitives * LIST_ENTRY_BYTES;
    let (vertices, binning) = match model {
        GpuModel::Mali | GpuModel::Auto => {
            // The varying shader reads the position again, as varyings may depend on it.
            let again = if sizes.varyings > 0 { fetched.visible_vertices_in_fours * whole_vertex } else { 0 };
            let varyings = shaded.visible_vertices_in_fours * sizes.varyings;
            let read = shaded.visible_vertices_in_fours * POSITION_BYTES + varyings + lists;
            (positions + again, Bytes::new(read, shaded.vertices * POSITION_BYTES + varyings + lists))
        }
        GpuModel::Adreno => {
            let visible_indices = (draw.index_bytes * fetched.visible_primitives).checked_div(fetched.primitives);
            let visibility = shaded.primitives.div_ceil(8);
            let again = visible_indices.unwrap_or(0) + fetched.visible_vertices * whole_vertex;
            (positions + again, Bytes::new(visibility, visibility))
        }
        GpuModel::PowerVr | GpuModel::Apple => {
            let parameters = shaded.visible_vertices * (POSITION_BYTES + sizes.varyings) + lists;
            (fetched.vertices * whole_vertex, Bytes::new(parameters, parameters))
        }
        GpuModel::Immediate => (fetched.vertices * whole_vertex, Bytes::default()),
    };
    [Bytes::new(draw.index_bytes + draw.instance_bytes + vertices, 0), binning]
}

pub fn parts(draws: &[DrawCounts], model: GpuModel) -> [Part; 2] {
    let sum = |part: usize| draws.iter().map(|draw| draw_bytes(draw, model)[part]).sum();
    [
        Part::new(TrafficKind::Geometry, Basis::Modelled, sum(0)),
        Part::new(TrafficKind::Binning, Basis::Modelled, sum(1)),
    ]
}

pub fn list(counts: &FrameCounts, model: GpuModel) -> Vec<MeshTraffic> {
    let mut by_mesh = vec![Vec::new(); counts.meshes.len()];
    for draw in counts.render_passes.iter().flat_map(|render_pass| &render_pass.draws) {
        draw.mesh.inspect(|&mesh| by_mesh[mesh].push(draw));
    }
    let mut list = Vec::from_iter(counts.meshes.iter().zip(by_mesh).map(|(name, draws)| {
        let in_view: u64 = draws.iter().map(|draw| draw.primitives_in_view).sum();
        let pixels: f64 = draws.iter().map(|draw| draw.covered_pixels).sum();
        MeshTraffic {
            name: name.clone(),
            bytes: draws.iter().flat_map(|draw| draw_bytes(draw, model)).sum(),
            triangles: draws.iter().map(|draw| draw.shaded.primitives).sum(),
            visible_triangles: draws.iter().map(|draw| draw.shaded.visible_primitives).sum(),
            triangles_per_pixel: (pixels > 0.0).then(|| in_view as f64 / pixels),
        }
    }));
    list.sort_by_key(|mesh| std::cmp::Reverse(mesh.bytes.total()));
    list
}

/// A mesh's bytes are taken to fall in step with its triangles.
pub fn saving(meshes: &[MeshTraffic]) -> Option<Saving> {
    let saved = |mesh: &MeshTraffic| {
        let density = mesh.triangles_per_pixel.filter(|density| *density > MOST_TRIANGLES_PER_PIXEL)?;
        Some((mesh.bytes.total() as f64 * (1.0 - MOST_TRIANGLES_PER_PIXEL / density)) as u64)
    };
    let savings = || meshes.iter().filter_map(saved);
    (savings().count() > 0).then(|| Saving {
        change: "simplify meshes to ten pixels a triangle".into(),
        reason: format!("{} of those in view are denser", savings().count()),
        saves_bytes: savings().sum(),
    })
}
