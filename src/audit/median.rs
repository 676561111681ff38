//! Finds the frame of median traffic without keeping every frame.

use std::collections::BTreeMap;

/// A run with more distinct totals than this has its nearest totals counted as one.
const MOST_KEPT: usize = 64;

pub struct Median<T> {
    /// For each total, how many frames had it, and the latest of them.
    by_bytes: BTreeMap<u64, (u64, T)>,
}

impl<T> Default for Median<T> {
    fn default() -> Self {
        Self { by_bytes: BTreeMap::new() }
    }
}

impl<T> Median<T> {
    pub fn add(&mut self, bytes: u64, frame: T) {
        let count = self.by_bytes.get(&bytes).map_or(0, |(count, _)| *count);
        self.by_bytes.insert(bytes, (count + 1, frame));
        if self.by_bytes.len() > MOST_KEPT {
            self.join_nearest();
        }
    }

    /// Weighing the gap by the counts keeps any one total from swallowing a long run of its neighbours.
    fn join_nearest(&mut self) {
        let totals: Vec<_> = self.by_bytes.iter().map(|(bytes, (count, _))| (*count, *bytes)).collect();
        let error = |pair: &&[(u64, u64)]| u128::from(pair[1].1 - pair[0].1) * u128::from(pair[0].0 + pair[1].0);
        if let Some(&[a, b]) = totals.windows(2).min_by_key(error) {
            let ((count, rarer), (_, commoner)) = (a.min(b), a.max(b));
            self.by_bytes.remove(&rarer);
            self.by_bytes.entry(commoner).and_modify(|(total, _)| *total += count);
        }
    }

    /// The lower of two middle frames, since a program's first frame is heavy with uploads.
    pub fn into_frame(self) -> Option<T> {
        let (total, mut passed) = (self.by_bytes.values().map(|(count, _)| count).sum::<u64>(), 0);
        self.by_bytes.into_values().find_map(|(count, frame)| {
            passed += count;
            (2 * passed >= total).then_some(frame)
        })
    }
}
