//! Builds the lists of some rows of one view, row by row so that the work stays in the cache.

use std::ops::Range;

use bytemuck::Pod;
use glam::Vec4;

use super::{Grid, spans::Spans};

/// Each cluster's lights, two to a texel. An odd list is padded with the index after its view's last light.
#[derive(Default)]
pub struct Lists {
    /// Where each cluster's list starts, in pairs.
    pub offsets: Vec<u32>,
    /// One for each pair, or with `is_wide` for each light.
    pub words: Vec<u32>,
    /// Whether a view has more lights than 16 bits can name.
    pub is_wide: bool,
}

impl Lists {
    fn words_per_pair(&self) -> usize {
        1 + usize::from(self.is_wide)
    }

    pub fn pairs(&self) -> usize {
        self.words.len() / self.words_per_pair()
    }

    pub fn truncate(&mut self, clusters: usize, pairs: usize) {
        self.offsets.truncate(clusters);
        self.words.truncate(pairs * self.words_per_pair());
    }

    pub fn append(&mut self, other: &Self) {
        let before = self.pairs() as u32;
        self.offsets.extend(other.offsets.iter().map(|offset| before + offset));
        self.words.extend_from_slice(&other.words);
    }
}

/// Some rows of a grid, and the most pairs that the lists may then hold.
#[derive(Clone)]
pub struct Band {
    pub grid: Grid,
    pub rows: Range<u32>,
    pub limit: usize,
}

#[derive(Default)]
pub struct Filler {
    spans: Spans,
    /// For each cluster of a row: first the change in its count, then where its next entry goes.
    cursors: Vec<u32>,
}

impl Filler {
    /// Appends the band's lists. Returns whether they fit.
    pub fn fill(&mut self, Band { grid, rows, limit }: Band, spheres: &[Vec4], lists: &mut Lists) -> bool {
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
            let (mut count, mut end) = (0_u32, 2 * lists.pairs());
            for cursor in &mut self.cursors[..clusters] {
                count = count.wrapping_add(*cursor);
                *cursor = end as u32;
                end += ((count + 1) & !1) as usize;
            }
            if end / 2 > limit {
                return false;
            }
            lists.offsets.extend(self.cursors[..clusters].iter().map(|start| start / 2));
            if lists.is_wide {
                lists.words.resize(end, padding);
                self.scatter(&mut lists.words, |light| light);
            } else {
                lists.words.resize(end / 2, padding << 16 | padding);
                self.scatter(&mut lists.words, |light| light as u16);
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
