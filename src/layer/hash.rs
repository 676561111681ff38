//! A quick hash for handles. The standard library's would cost more than the rest of a draw's bookkeeping, and would
//! differ from run to run.

use std::{
    collections::{HashMap, HashSet},
    hash::{BuildHasher, BuildHasherDefault, Hash, Hasher},
};

pub type Map<K, V> = HashMap<K, V, BuildHasherDefault<QuickHasher>>;
pub type Set<K> = HashSet<K, BuildHasherDefault<QuickHasher>>;

/// 2⁶⁴ over the golden ratio.
pub const FIBONACCI: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Default)]
pub struct QuickHasher(u64);

impl Hasher for QuickHasher {
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        words.iter().for_each(|word| self.write_u64(u64::from_le_bytes(*word)));
        rest.iter().for_each(|byte| self.write_u64(u64::from(*byte)));
    }

    /// Fibonacci hashing. Each step can be undone, so a change to one word always changes the result.
    fn write_u64(&mut self, word: u64) {
        let product = (self.0 ^ word).wrapping_add(1).wrapping_mul(FIBONACCI);
        self.0 = product ^ product >> 32;
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

pub fn hash_of(value: impl Hash) -> u64 {
    BuildHasherDefault::<QuickHasher>::new().hash_one(value)
}
