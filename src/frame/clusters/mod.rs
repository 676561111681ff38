//! Lists, for each cell of a view, the lights that reach into it. The lists do not depend on the depth buffer, so
//! lighting can follow the G-buffer in one render pass. There is no cap on a list: where the lists would not fit,
//! the cells grow.

mod band;
mod grid;
mod helper;
mod lists;
mod spans;
#[cfg(test)]
mod tests;

use std::{mem::take, ops::Range};

use glam::Vec4;

pub use self::grid::Grid;
use self::{
    band::{Band, Filler},
    helper::Helper,
    lists::Lists,
};
use crate::scene::Lens;

/// With less to do, waking a second thread takes about as long as it saves.
const CLUSTERS_FOR_TWO_THREADS: usize = 20_000;
const LIGHTS_FOR_TWO_THREADS: usize = 64;

#[derive(Clone, PartialEq)]
struct Job {
    lens: Lens,
    size: [u32; 2],
    spheres: Range<usize>,
}

/// What the lists are made from.
#[derive(Default, PartialEq)]
struct Views {
    jobs: Vec<Job>,
    /// Centre in view space, and radius.
    spheres: Vec<Vec4>,
}

#[derive(Default)]
pub struct Clusters {
    pub lists: Lists,
    /// Whether the cells had to grow for the lists to fit the device's texel buffers.
    pub is_coarsened: bool,
    grids: Vec<Grid>,
    views: Views,
    assigned: Views,
    filler: Filler,
    helper: Helper,
}

impl Clusters {
    pub fn start_frame(&mut self) {
        self.views.jobs.clear();
        self.views.spheres.clear();
    }

    pub fn add_view(&mut self, lens: Lens, size: [u32; 2], spheres: &[Vec4]) {
        let first = self.views.spheres.len();
        self.views.spheres.extend_from_slice(spheres);
        self.views.jobs.push(Job { lens, size, spheres: first..self.views.spheres.len() });
    }

    /// Makes the lists, each buffer within `max_texels`, which must be more than all views' lights together.
    /// Unless `anyway`, the last frame's lists stay if nothing has moved. Returns each view's grid.
    pub fn assign(&mut self, max_texels: u32, anyway: bool) -> &[Grid] {
        if anyway || self.views != self.assigned {
            self.assigned.jobs.clone_from(&self.views.jobs);
            self.assigned.spheres.clone_from(&self.views.spheres);
            self.lists.keep_parts(0);
            self.lists.is_wide = self.views.jobs.iter().any(|job| job.spheres.len() > u16::MAX.into());
            self.grids.clear();
            self.is_coarsened = false;
            (0..self.views.jobs.len()).for_each(|index| self.assign_view(index, max_texels as usize));
        }
        &self.grids
    }

    fn assign_view(&mut self, index: usize, limit: usize) {
        let Self { lists, grids, views, filler, helper, .. } = self;
        let Job { lens, size, spheres: range } = views.jobs[index].clone();
        let (spheres, parts) = (&views.spheres[range.clone()], lists.parts().len());
        let (clusters, pairs) = (lists.clusters(), lists.pairs());
        // The later views are left their share of clusters, and room for one entry for each of their lights.
        let most_clusters = (limit - 1 - clusters) / (views.jobs.len() - index);
        let limit = limit - pairs - (views.spheres.len() - range.end);

        let mut fill = |grid: Grid, lists: &mut Lists| {
            let (band, rows) = (|rows| Band { grid, rows, limit }, grid.tiles[1]);
            if grid.cluster_count() < CLUSTERS_FOR_TWO_THREADS || spheres.len() < LIGHTS_FOR_TWO_THREADS {
                let [whole] = lists.add_parts();
                return filler.fill(band(0..rows), spheres, whole);
            }
            let (middle, [upper, lower]) = (spans::middle_row(&grid, spheres), lists.add_parts());
            helper.start(band(middle..rows), spheres, take(lower));
            let upper_fits = filler.fill(band(0..middle), spheres, upper);
            let lower_fits;
            (*lower, lower_fits) = helper.finish();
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
