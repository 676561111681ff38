//! Clustered light assignment (Olsson et al., "Clustered Deferred and Forward Shading", 2012), on the CPU.
//!
//! A [`Grid`] divides a view into clusters: tiles of the picture, cut into slices by distance. Each cluster gets a list
//! of the lights that reach into it. The lists do not depend on the depth buffer, so lighting can follow the G-buffer
//! in one render pass. A list has its lights in the order that they were given. No list has a cap: if the lists
//! would not fit the device's buffers, the clusters grow.
//!
//! [`spans`] finds the clusters that each light reaches in one row of tiles, and [`band`] turns a band of rows into
//! [`lists`]. A large grid is split into two bands, and a [`worker`] thread builds one of them.

mod band;
mod grid;
mod lists;
mod spans;
#[cfg(test)]
mod tests;
mod worker;

use std::{mem::take, ops::Range};

use glam::Vec4;

pub use self::grid::Grid;
use self::{
    band::{Band, ListBuilder},
    lists::Lists,
    worker::Worker,
};
use crate::scene::Lens;

/// With fewer clusters or lights than these, waking a second thread takes about as long as it saves.
const CLUSTERS_FOR_TWO_THREADS: usize = 20_000;
const LIGHTS_FOR_TWO_THREADS: usize = 64;

/// A view that needs light lists, and its range of [`AssignmentInput::spheres`].
#[derive(Clone, PartialEq)]
struct LitView {
    lens: Lens,
    size: [u32; 2],
    spheres: Range<usize>,
}

/// What the lists are made from.
#[derive(Default, PartialEq)]
struct AssignmentInput {
    views: Vec<LitView>,
    /// Each light's bounding sphere: its centre in view space, and its radius.
    spheres: Vec<Vec4>,
}

#[derive(Default)]
pub struct Clusters {
    pub lists: Lists,
    /// Whether the cells had to grow for the lists to fit the device's texel buffers.
    pub is_coarsened: bool,
    grids: Vec<Grid>,
    input: AssignmentInput,
    /// The input that the current lists were made from.
    assigned: AssignmentInput,
    builder: ListBuilder,
    worker: Worker,
}

impl Clusters {
    pub fn start_frame(&mut self) {
        self.input.views.clear();
        self.input.spheres.clear();
    }

    pub fn add_view(&mut self, lens: Lens, size: [u32; 2], spheres: &[Vec4]) {
        let first = self.input.spheres.len();
        self.input.spheres.extend_from_slice(spheres);
        self.input.views.push(LitView { lens, size, spheres: first..self.input.spheres.len() });
    }

    /// Builds the lists and returns each view's grid. No buffer grows beyond `max_texels`, which must be more than the
    /// number of all views' lights. If nothing has moved, the last frame's lists are kept unless `force` is set.
    pub fn assign(&mut self, max_texels: u32, force: bool, may_use_worker: bool) -> &[Grid] {
        if force || self.input != self.assigned {
            self.assigned.views.clone_from(&self.input.views);
            self.assigned.spheres.clone_from(&self.input.spheres);
            self.lists.keep_parts(0);
            self.lists.is_wide = self.input.views.iter().any(|view| view.spheres.len() > u16::MAX.into());
            self.grids.clear();
            self.is_coarsened = false;
            (0..self.input.views.len()).for_each(|index| self.assign_view(index, max_texels as usize, may_use_worker));
        }
        &self.grids
    }

    fn assign_view(&mut self, index: usize, limit: usize, may_use_worker: bool) {
        let Self { lists, grids, input, builder, worker, .. } = self;
        let LitView { lens, size, spheres: range } = input.views[index].clone();
        let (spheres, parts) = (&input.spheres[range.clone()], lists.parts().len());
        let (clusters, pairs) = (lists.clusters(), lists.pairs());
        // The later views are left their share of clusters, and room for one entry for each of their lights.
        let most_clusters = (limit - 1 - clusters) / (input.views.len() - index);
        let limit = limit - pairs - (input.spheres.len() - range.end);

        let mut fill = |grid: Grid, lists: &mut Lists| {
            let (band, rows) = (|rows| Band { grid, rows, limit }, grid.tiles[1]);
            let is_small = grid.cluster_count() < CLUSTERS_FOR_TWO_THREADS || spheres.len() < LIGHTS_FOR_TWO_THREADS;
            if is_small || !may_use_worker {
                let [whole] = lists.add_parts();
                return builder.fill(band(0..rows), spheres, whole);
            }
            let (middle, [upper, lower]) = (spans::middle_row(&grid, spheres), lists.add_parts());
            worker.start(band(middle..rows), spheres, take(lower));
            let upper_fits = builder.fill(band(0..middle), spheres, upper);
            let lower_fits;
            (*lower, lower_fits) = worker.finish();
            upper_fits && lower_fits && upper.pairs() + lower.pairs() <= limit
        };
        let mut coarseness = Grid::coarseness(&lens, size, spheres);
        grids.push(loop {
            let grid = Grid::new(lens, size, spheres, coarseness, clusters as u32);
            if grid.cluster_count() <= most_clusters && fill(grid, lists) {
                break grid;
            }
            lists.keep_parts(parts);
            coarseness *= 1.4;
            self.is_coarsened = true;
        });
    }
}
