//! A list without repeats. Nearly every draw asks it about something that it already has, and a `HashSet` spends a
//! third of the layer's time on that question. So this is a sparse table with linear probing, which mostly answers with
//! one multiplication and two loads.

use crate::hash::FIBONACCI;

/// The least slots for each item. Few probes then meet another item.
const SPARSENESS: usize = 8;

#[derive(Default)]
pub struct Distinct<const N: usize> {
    /// In the order of their first insertion.
    pub list: Vec<[u64; N]>,
    /// Indices into `list`, or `EMPTY`. Their count is a power of two, or zero.
    slots: Vec<u32>,
}

const EMPTY: u32 = u32::MAX;

impl<const N: usize> Distinct<N> {
    #[inline(always)]
    pub fn insert(&mut self, item: [u64; N]) {
        let first = self.slots.get(self.home_of(item)).and_then(|index| self.list.get(*index as usize));
        if !first.is_some_and(|first| (0..N).all(|at| first[at] == item[at])) {
            self.insert_by_probing(item);
        }
    }

    #[inline(always)]
    fn home_of(&self, item: [u64; N]) -> usize {
        let mixed = item.iter().fold(0, |mixed: u64, word| mixed.rotate_left(13) ^ word).wrapping_mul(FIBONACCI);
        // The product's highest bits are its best mixed.
        (((mixed >> 32) * self.slots.len() as u64) >> 32) as usize
    }

    /// The slot that has `item`, or the empty one where it belongs.
    fn slot_of(&self, item: [u64; N]) -> usize {
        let mut slot = self.home_of(item);
        while self.list.get(self.slots[slot] as usize).is_some_and(|other| *other != item) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    #[inline(never)]
    fn insert_by_probing(&mut self, item: [u64; N]) {
        if self.slots.len() <= SPARSENESS * self.list.len() {
            self.slots = vec![EMPTY; (2 * self.slots.len()).max(SPARSENESS)];
            for index in 0..self.list.len() {
                let slot = self.slot_of(self.list[index]);
                self.slots[slot] = index as u32;
            }
        }
        let slot = self.slot_of(item);
        if self.slots[slot] == EMPTY {
            self.slots[slot] = self.list.len() as u32;
            self.list.push(item);
        }
    }

    /// It takes time for each item and none for the room, which a long run of draws may have left large. Items go
    /// from the last to the first, so that no probe meets a gap.
    pub fn clear(&mut self) {
        while let Some(&last) = self.list.last() {
            let slot = self.slot_of(last);
            self.slots[slot] = EMPTY;
            self.list.pop();
        }
    }
}

#[test]
fn it_agrees_with_a_hash_set_through_growth_and_clearing() {
    let mut distinct = Distinct::default();
    for count in [3, 5_000, 0, 40, 700] {
        let items = (0..3 * count).map(|at: u64| [at % 3, crate::hash::hash_of(at) % count * 64]);
        items.clone().for_each(|item| distinct.insert(item));
        let mut seen = std::collections::HashSet::new();
        assert_eq!(distinct.list, Vec::from_iter(items.filter(|item| seen.insert(*item))));
        distinct.clear();
        assert!(distinct.slots.iter().all(|slot| *slot == EMPTY));
    }
}
