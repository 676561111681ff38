//! Groups a shadow map's casters into instanced draws, without sorting them.
//!
//! A frame can have a hundred shadow maps, so each caster is given the number of its group ahead of time, and a map's
//! casters are only counted and put in place. Their order within a group is the order in which they were found.

use std::{collections::HashMap, ops::Range};

use super::batch::State;

/// The group of an instance that casts no shadow.
const NO_GROUP: u32 = u32::MAX;

#[derive(Default)]
pub struct Casters {
    /// By instance index.
    groups: Vec<u32>,
    /// The number of each group, by what its casters share.
    numbers: HashMap<State, u32>,
    /// By group: how many of its casters were found, and then where the next one goes. It is 0 between maps.
    counts: Vec<u32>,
    /// The instance index and the group of each caster that was found for the current map.
    found: Vec<(u32, u32)>,
    /// The groups that those belong to.
    found_groups: Vec<u32>,
}

impl Casters {
    /// Puts an instance in the group of those with the same `state`, or in none.
    pub fn set(&mut self, index: usize, state: Option<State>) {
        self.groups.resize(self.groups.len().max(index + 1), NO_GROUP);
        let next = self.numbers.len() as u32;
        self.groups[index] = state.map_or(NO_GROUP, |state| *self.numbers.entry(state).or_insert(next));
        self.counts.resize(self.numbers.len(), 0);
    }

    /// Whether most groups must be empty by now, as in a scene whose objects keep changing their meshes.
    pub fn has_many_empty_groups(&self) -> bool {
        self.numbers.len() > 2 * self.groups.len() + 1024
    }

    /// Forgets the groups. Every instance must then be [`set`](Self::set) again.
    pub fn clear(&mut self) {
        self.numbers.clear();
    }

    /// Adds an instance to the current map, if it casts a shadow.
    #[inline]
    pub fn add(&mut self, index: u32) {
        let group = self.groups[index as usize];
        let Some(count) = self.counts.get_mut(group as usize) else { return };
        if *count == 0 {
            self.found_groups.push(group);
        }
        *count += 1;
        self.found.push((index, group));
    }

    /// Ends the current map. Appends its casters to `listed`, and yields the range there of each group.
    pub fn list(&mut self, listed: &mut Vec<u32>) -> impl Iterator<Item = Range<u32>> + use<'_> {
        let mut start = listed.len() as u32;
        let mut next = start;
        for &group in &self.found_groups {
            next += std::mem::replace(&mut self.counts[group as usize], next);
        }
        listed.resize(next as usize, 0);
        for (index, group) in self.found.drain(..) {
            listed[self.counts[group as usize] as usize] = index;
            self.counts[group as usize] += 1;
        }
        let counts = &mut self.counts;
        self.found_groups.drain(..).map(move |group| {
            let end = std::mem::take(&mut counts[group as usize]);
            std::mem::replace(&mut start, end)..end
        })
    }
}
