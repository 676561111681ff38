//! Generational storage behind the scene's typed handles.
//!
//! Each item that is added gets the next generation of its pool, and a handle must match its slot's. Every pool counts
//! from a random number, so a handle from another scene matches only by a chance of one in 2³², with no global state.

use std::{
    fmt,
    hash::{BuildHasher, Hash, Hasher, RandomState},
    marker::PhantomData,
};

/// Names one item of a [`Scene`](super::Scene). It goes stale when the item is removed, and every other scene takes
/// it for stale, except for a clone that was made while the item was there.
pub struct Handle<T> {
    index: u32,
    generation: u32,
    item: PhantomData<fn() -> T>,
}

impl<T> Handle<T> {
    /// The item's index among the items of its kind: the object or material index that the palette G-buffer holds.
    pub fn index(self) -> u32 {
        self.index
    }

    /// The handle as one number, which is never 0.
    pub(crate) fn to_bits(self) -> u64 {
        u64::from(self.generation) << 32 | u64::from(self.index)
    }

    #[cfg(any(test, feature = "capi"))]
    pub(crate) fn from_bits(bits: u64) -> Self {
        Self { index: bits as u32, generation: (bits >> 32) as u32, item: PhantomData }
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Handle<T> {}

impl<T> PartialEq for Handle<T> {
    fn eq(&self, other: &Self) -> bool {
        self.to_bits() == other.to_bits()
    }
}

impl<T> Eq for Handle<T> {}

impl<T> Hash for Handle<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.to_bits().hash(state);
    }
}

impl<T> fmt::Debug for Handle<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Handle({}v{})", self.index, self.generation)
    }
}

/// One slot of a pool. Each item that it holds in turn has another generation, which makes old handles stale.
#[derive(Debug, Clone)]
pub struct PoolEntry<T> {
    pub(crate) item: Option<T>,
    /// The pool's revision when the slot last changed. A renderer uploads the slots whose revision is
    /// newer than its last upload.
    pub(crate) revision: u64,
    pub(crate) generation: u32,
    /// How many other items refer to this one.
    pub(super) users: u32,
}

#[derive(Debug, Clone)]
pub struct Pool<T> {
    slots: Vec<PoolEntry<T>>,
    free: Vec<u32>,
    revision: u64,
    generations: Generations,
}

/// The generation that a pool last gave out.
#[derive(Debug)]
struct Generations(u32);

impl Generations {
    /// It is never 0.
    fn next(&mut self) -> u32 {
        self.0 = self.0.checked_add(1).unwrap_or(1);
        self.0
    }
}

impl Default for Generations {
    fn default() -> Self {
        Self(RandomState::new().hash_one(()) as u32)
    }
}

/// What is added to a clone is not in the original, so the clone counts from a number of its own.
impl Clone for Generations {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), free: Vec::new(), revision: 0, generations: Generations::default() }
    }
}

impl<T> Pool<T> {
    pub(super) fn insert(&mut self, item: T) -> Handle<T> {
        let index = self.free.pop().unwrap_or_else(|| {
            self.slots.push(PoolEntry { item: None, revision: 0, generation: 0, users: 0 });
            self.slots.len() as u32 - 1
        });
        self.put(index, Some(item));
        let generation = self.generations.next();
        self.slots[index as usize].generation = generation;
        Handle { index, generation, item: PhantomData }
    }

    pub(super) fn replace(&mut self, handle: Handle<T>, item: T) -> Option<T> {
        self.get(handle)?;
        self.put(handle.index, Some(item))
    }

    pub(super) fn remove(&mut self, handle: Handle<T>) -> Option<T> {
        self.get(handle)?;
        self.free.push(handle.index);
        self.put(handle.index, None)
    }

    fn put(&mut self, index: u32, item: Option<T>) -> Option<T> {
        self.revision += 1;
        let slot = &mut self.slots[index as usize];
        slot.revision = self.revision;
        std::mem::replace(&mut slot.item, item)
    }

    pub(crate) fn get(&self, handle: Handle<T>) -> Option<&T> {
        self.slots.get(handle.index as usize).filter(|slot| slot.generation == handle.generation)?.item.as_ref()
    }

    /// The item in a slot that is known to be in use.
    pub(crate) fn at(&self, index: u32) -> &T {
        self.slots[index as usize].item.as_ref().expect("the slot is in use")
    }

    pub(super) fn slot_mut(&mut self, handle: Handle<T>) -> Option<&mut PoolEntry<T>> {
        self.get(handle)?;
        self.slots.get_mut(handle.index as usize)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Handle<T>, &T)> {
        self.slots.iter().zip(0..).filter_map(|(slot, index)| {
            Some((Handle { index, generation: slot.generation, item: PhantomData }, slot.item.as_ref()?))
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    /// Every slot by index, the empty ones too.
    pub(crate) fn slots(&self) -> &[PoolEntry<T>] {
        &self.slots
    }

    /// The slots that changed after `revision`, with their indices.
    pub(crate) fn changed_since(&self, revision: u64) -> impl Iterator<Item = (usize, &PoolEntry<T>)> {
        let slots = if revision == self.revision { &[] } else { self.slots.as_slice() };
        slots.iter().enumerate().filter(move |(_, slot)| slot.revision > revision)
    }

    pub(crate) fn revision(&self) -> u64 {
        self.revision
    }
}

/// Indexing is for handles that other items hold, since the scene keeps those items alive.
impl<T> std::ops::Index<Handle<T>> for Pool<T> {
    type Output = T;

    fn index(&self, handle: Handle<T>) -> &T {
        self.get(handle).expect("the scene refuses to remove an item that is in use")
    }
}
