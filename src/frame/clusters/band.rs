//! Builds the lists of some rows of one view, row by row so that the work stays in the cache.

use std::ops::Range;

use bytemuck::Pod;
use glam::Vec4;

use super::{Grid, lists::BandLists, spans::Spans};

/// Some rows of a grid, and the most pairs that their lists may hold.
#[derive(Clone)]
pub struct Band {
    pub grid: Grid,
    pub rows: Range<u32>,
    pub limit: usize,
}

#[derive(Default)]
pub struct ListBuilder {
    spans: Spans,
    /// One for each cluster of a row. While counting, it is how many more lights the cluster has than the cluster before.
    /// While scattering, it is where the cluster's next entry goes.
    cursors: Vec<u32>,
}

impl ListBuilder {
    /// Fills an empty `part` with the band's lists, and returns whether they fit. Each row is a counting sort: the
    /// lights of each cluster are counted, the counts become offsets, and the lights are scattered to their offsets.
    pub fn fill(&mut self, Band { grid, rows, limit }: Band, spheres: &[Vec4], part: &mut BandLists) -> bool {
        self.spans.prepare(&grid, spheres, &rows);
        let (clusters, padding) = ((grid.tiles[0] * grid.slices) as usize, spheres.len() as u32);
        for row in rows {
            self.spans.find(&grid, row);
            self.cursors.clear();
            self.cursors.resize(clusters + 1, 0);
            for span in self.spans.found() {
                self.cursors[span.start as usize] = self.cursors[span.start as usize].wrapping_add(1);
                self.cursors[span.end as usize] = self.cursors[span.end as usize].wrapping_sub(1);
            }
            let (mut count, mut end) = (0_u32, 2 * part.pairs());
            for cursor in &mut self.cursors[..clusters] {
                count = count.wrapping_add(*cursor);
                *cursor = end as u32;
                end += ((count + 1) & !1) as usize;
            }
            if end / 2 > limit {
                return false;
            }
            part.offsets.extend(self.cursors[..clusters].iter().map(|start| start / 2));
            if part.is_wide {
                part.words.resize(end, padding);
                self.scatter(&mut part.words, |light| light);
            } else {
                part.words.resize(end / 2, padding << 16 | padding);
                self.scatter(&mut part.words, |light| light as u16);
            }
        }
        true
    }

    fn scatter<E: Pod>(&mut self, words: &mut [u32], entry_of: impl Fn(u32) -> E) {
        let entries: &mut [E] = bytemuck::cast_slice_mut(words);
        for span in self.spans.found() {
            for cursor in &mut self.cursors[span.start as usize..span.end as usize] {
                entries[*cursor as usize] = entry_of(span.light);
                *cursor += 1;
            }
        }
    }
}
