//! Divides a view into tiles and slices that suit its lights. Nothing here assumes a unit of length.

use glam::{UVec4, Vec4};

use crate::{scene::Lens, shaders};

/// About this many tiles cover a view.
const TILES: f32 = 3600.0;
/// Slices are equally thick over this many typical light radii. Beyond, they double with each doubling of distance.
const EVEN_RADII: f32 = 5.0;
/// A slice's index is the high bits of a float. Keeping five bits of mantissa gives 32 slices to each doubling.
const SLICE_SHIFT: u32 = f32::MANTISSA_DIGITS - 1 - 5;
const MOST_SLICES: u32 = 256;
/// Past this many entries a tile, finer cells save the GPU less than they cost the CPU.
const ENTRIES_PER_TILE: f32 = 400.0;
/// A view of many small lights is allowed this many entries for each light, if that is more.
const ENTRIES_PER_LIGHT: f32 = 64.0;

#[derive(Debug, Clone, Copy)]
pub struct Grid {
    pub lens: Lens,
    pub tiles: [u32; 2],
    pub slices: u32,
    /// How many tiles span the view's width and height. The last tile may hang over the edge.
    pub tiles_per_uv: [f32; 2],
    /// The nearest and farthest distances that any light reaches.
    pub near: f32,
    pub far: f32,
    slice_scale: f32,
    slice_offset: f32,
    slice_shift: u32,
    /// The warped distance, `distance * slice_scale + slice_offset`, at which the last slice starts.
    last_warped: f32,
    first_cluster: u32,
}

impl Grid {
    /// A grid whose clusters are `coarseness` times the finest size each way. A coarse enough grid has one cluster.
    pub fn new(lens: Lens, size: [u32; 2], spheres: &[Vec4], coarseness: f32, first_cluster: u32) -> Self {
        let [width, height] = size.map(|side| side as f32);
        // Whole blocks of 4×4 pixels, which rasterizers shade together, then share a tile.
        let tile = (((width * height / TILES).sqrt().max(4.0) * coarseness / 4.0).round() * 4.0).max(4.0);
        let tiles_per_uv =
            if spheres.is_empty() { [1.0; 2] } else { [(width / tile).max(1.0), (height / tile).max(1.0)] };

        let (mut near, mut far, mut radius_bits) = (f32::INFINITY, f32::NEG_INFINITY, 0_u64);
        for sphere in spheres {
            let distance = Self::distance_to(&lens, *sphere);
            (near, far) = (near.min(distance - sphere.w), far.max(distance + sphere.w));
            radius_bits += u64::from(sphere.w.to_bits());
        }
        let (near, far) = if spheres.is_empty() { (0.0, 0.0) } else { (near.max(lens.near as f32), far) };
        // The mean of floats' bits is near their geometric mean.
        let radius = f32::from_bits((radius_bits / spheres.len().max(1) as u64) as u32).max(1e-30);
        let slice_scale = 1.0 / (EVEN_RADII * radius * coarseness);

        let tiles = tiles_per_uv.map(|count| count.ceil() as u32);
        let slice_offset = 1.0 - near * slice_scale;
        let (slices, slice_shift) = (u32::MAX, SLICE_SHIFT);
        let mut grid = Self {
            lens,
            tiles,
            slices,
            tiles_per_uv,
            near,
            far,
            slice_scale,
            slice_offset,
            slice_shift,
            last_warped: f32::MAX,
            first_cluster,
        };
        while grid.slice_at(far) >= MOST_SLICES {
            grid.slice_shift += 1;
        }
        if grid.slice_at(far) == 0 {
            return grid.with_slices(1);
        }
        // The first slice and the last stay empty, and take what lies before and beyond every light.
        grid.slice_offset += 1.01 * (grid.warped_start(1) - 1.0);
        grid.with_slices(grid.slice_at(far) + 2)
    }

    fn warped_start(&self, slice: u32) -> f32 {
        f32::from_bits(1.0_f32.to_bits() + (slice << self.slice_shift))
    }

    fn with_slices(self, slices: u32) -> Self {
        Self { slices, last_warped: self.warped_start(slices - 1), ..self }
    }

    /// The distance by which a place is sliced: from the eye, or without perspective from the eye's plane.
    pub fn distance_to(lens: &Lens, place: Vec4) -> f32 {
        if lens.perspective { place.truncate().length() } else { -place.z }
    }

    /// The coarseness at which the lists are estimated to stay within their budget.
    pub fn coarseness(lens: &Lens, size: [u32; 2], spheres: &[Vec4]) -> f32 {
        let grid = Self::new(*lens, size, spheres, 1.0, 0);
        let tiles = (grid.tiles[0] * grid.tiles[1]) as f32;
        let tiles_per_area = (lens.scale.x * lens.scale.y).abs() as f32 * tiles / 4.0;
        let entries = spheres.iter().map(|sphere| {
            let distance = Self::distance_to(lens, *sphere);
            let apparent = if lens.perspective { sphere.w / distance.max(sphere.w) } else { sphere.w };
            let [from, to, ..] = grid.slices_at(distance + sphere.w * Vec4::new(-1.0, 1.0, 0.0, 0.0));
            // A sphere fills half of the box around it.
            (2.0 * apparent * apparent * tiles_per_area).min(tiles) * (to - from + 1) as f32
        });
        let budget = (ENTRIES_PER_TILE * tiles).max(ENTRIES_PER_LIGHT * spheres.len() as f32);
        (entries.sum::<f32>() / budget).cbrt().max(1.0)
    }

    pub fn cluster_count(&self) -> usize {
        self.tiles[0] as usize * self.tiles[1] as usize * self.slices as usize
    }

    /// The slices of four distances. `cluster_list` in clusters.glsl computes exactly the same.
    #[inline]
    pub fn slices_at(&self, distances: Vec4) -> [u32; 4] {
        // The clamp is done on floats, since not every processor has a vector minimum of integers.
        let warped =
            (distances * self.slice_scale + self.slice_offset).max(Vec4::ONE).min(Vec4::splat(self.last_warped));
        let bits: UVec4 = bytemuck::cast(warped);
        ((bits - 1.0_f32.to_bits()) >> self.slice_shift).into()
    }

    pub fn slice_at(&self, distance: f32) -> u32 {
        self.slices_at(Vec4::splat(distance))[0]
    }

    /// Writes what a shader needs to find a cluster of this grid.
    pub fn describe(&self, view: &mut shaders::View) {
        view.tiles_per_uv = self.tiles_per_uv;
        view.clusters = [self.tiles[0], self.tiles[1], self.slices, self.first_cluster].map(|value| value as i32);
        view.slice_from_distance = [self.slice_scale, self.slice_offset];
        view.slice_shift = self.slice_shift as i32;
    }
}
