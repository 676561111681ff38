//! Lists, for each cell of a view, the lights that reach into it. The lists do not depend on the depth buffer, so
//! lighting can follow the G-buffer in one render pass. There is no cap on a list: where the lists would not fit,
//! the cells grow.

mod grid;
mod spans;
#[cfg(test)]
mod tests;

use std::ops::Range;

use glam::Vec4;

pub use self::grid::Grid;
use self::spans::{Ball, Span};
use crate::scene::Lens;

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
    /// Where each cluster's list starts, and after the last where that ends, in pairs of entries. An odd list is
    /// padded with the index after its view's last light.
    pub offsets: Vec<u32>,
    /// Half the bytes, where no view has more lights than these can name.
    narrow: Vec<u16>,
    wide: Vec<u32>,
    is_wide: bool,
    grids: Vec<Grid>,
    views: Views,
    assigned: Views,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    balls: Vec<Ball>,
    edges: [Vec<f32>; 2],
    spans: Vec<Span>,
    /// For each cluster of a row: first the change in its count, then where its next entry goes.
    cursors: Vec<u32>,
}

trait Entry: Copy {
    fn of(light: u32) -> Self;
}

impl Entry for u16 {
    fn of(light: u32) -> Self {
        light as u16
    }
}

impl Entry for u32 {
    fn of(light: u32) -> Self {
        light
    }
}

impl Scratch {
    /// Appends one view's lists, row by row so that the work stays in the cache. Fails past `limit` pairs.
    fn fill<E: Entry>(&mut self, grid: &Grid, offsets: &mut Vec<u32>, lists: &mut Vec<E>, limit: usize) -> bool {
        for row in 0..grid.tiles[1] {
            self.spans.clear();
            spans::find(grid, &self.edges, &self.balls, row, &mut self.spans);

            let clusters = (grid.tiles[0] * grid.slices) as usize;
            self.cursors.clear();
            self.cursors.resize(clusters + 1, 0);
            for span in &self.spans {
                self.cursors[span.start as usize] = self.cursors[span.start as usize].wrapping_add(1);
                self.cursors[span.end as usize] = self.cursors[span.end as usize].wrapping_sub(1);
            }
            let (mut count, mut end) = (0_u32, lists.len());
            for cursor in &mut self.cursors[..clusters] {
                count = count.wrapping_add(*cursor);
                *cursor = end as u32;
                end += count.next_multiple_of(2) as usize;
            }
            if end / 2 > limit {
                return false;
            }
            offsets.extend(self.cursors[..clusters].iter().map(|start| start / 2));

            lists.resize(end, E::of(self.balls.len() as u32));
            for span in &self.spans {
                for cursor in &mut self.cursors[span.start as usize..span.end as usize] {
                    lists[*cursor as usize] = E::of(span.light);
                    *cursor += 1;
                }
            }
        }
        true
    }

    fn assign<E: Entry>(
        &mut self,
        views: &Views,
        limit: usize,
        offsets: &mut Vec<u32>,
        lists: &mut Vec<E>,
        grids: &mut Vec<Grid>,
    ) {
        for (done, job) in views.jobs.iter().enumerate() {
            let (spheres, before) = (&views.spheres[job.spheres.clone()], (offsets.len(), lists.len()));
            // The later views are left their share of clusters, and room for one entry for each of their lights.
            let (most_clusters, most_entries) =
                ((limit - 1 - before.0) / (views.jobs.len() - done), limit - (views.spheres.len() - job.spheres.end));
            let mut coarseness = Grid::coarseness(&job.lens, job.size, spheres);
            grids.push(loop {
                let grid = Grid::new(job.lens, job.size, spheres, coarseness, before.0 as u32);
                spans::prepare(&grid, spheres, &mut self.edges, &mut self.balls);
                if grid.cluster_count() <= most_clusters && self.fill(&grid, offsets, lists, most_entries) {
                    break grid;
                }
                offsets.truncate(before.0);
                lists.truncate(before.1);
                coarseness *= 1.4;
            });
        }
        offsets.push(lists.len() as u32 / 2);
    }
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
            let Self { offsets, narrow, wide, grids, views, scratch, .. } = self;
            self.is_wide = views.jobs.iter().any(|job| job.spheres.len() > u16::MAX.into());
            offsets.clear();
            narrow.clear();
            wide.clear();
            grids.clear();
            match self.is_wide {
                true => scratch.assign(views, max_texels as usize, offsets, wide, grids),
                false => scratch.assign(views, max_texels as usize, offsets, narrow, grids),
            }
            self.assigned.jobs.clone_from(&views.jobs);
            self.assigned.spheres.clone_from(&views.spheres);
        }
        &self.grids
    }

    /// The lists, and whether each entry has 32 bits in place of 16.
    pub fn lists(&self) -> (&[u8], bool) {
        (if self.is_wide { bytemuck::cast_slice(&self.wide) } else { bytemuck::cast_slice(&self.narrow) }, self.is_wide)
    }
}
