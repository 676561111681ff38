//! How renderers find the meshes and textures that another has uploaded.
//!
//! Each renderer holds its own reference to a copy, and retires that reference by its own count of frames. So a copy
//! lives until the last frame of the last renderer that used it has finished. The catalogs here only list the copies,
//! and keep none alive. A copy is listed as soon as its upload is recorded, which is why renderers that share must
//! submit in the order in which they record.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::texture_image::TextureFacts;
use crate::gpu::objects::{Buffer, DeviceImage};

/// All that an item's copy on the device depends on. No item has the default.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Version {
    pub revision: u64,
    /// For a texture, the alpha cutoff that its mipmaps keep the coverage of.
    pub cutoff: Option<f32>,
}

struct Listing<T, Facts> {
    version: Version,
    copy: Weak<T>,
    facts: Facts,
}

/// By an item's index, the copies of its latest revision.
pub struct Catalog<T, Facts = ()>(Vec<Vec<Listing<T, Facts>>>);

impl<T, Facts> Default for Catalog<T, Facts> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T, Facts: Copy> Catalog<T, Facts> {
    fn listings(&self, index: usize) -> impl Iterator<Item = &Listing<T, Facts>> {
        self.0.get(index).into_iter().flatten()
    }

    pub fn find(&self, index: usize, version: Version) -> Option<(Arc<T>, Facts)> {
        let listing = self.listings(index).find(|listing| listing.version == version)?;
        Some((listing.copy.upgrade()?, listing.facts))
    }

    /// Lists `copy` as holding this version, and no other.
    pub fn publish(&mut self, index: usize, version: Version, copy: &Arc<T>, facts: Facts) {
        if self.0.len() <= index {
            self.0.resize_with(index + 1, Vec::new);
        }
        let copy = Arc::downgrade(copy);
        self.0[index].retain(|other| {
            other.version.revision == version.revision && other.copy.strong_count() > 0 && !other.copy.ptr_eq(&copy)
        });
        self.0[index].push(Listing { version, copy, facts });
    }

    /// The upload of this version will never run.
    pub fn withdraw(&mut self, index: usize, version: Version) {
        self.0[index].retain(|listing| listing.version != version);
    }

    /// Whether no other renderer can still want what `copy` holds, now that the item is at `revision`. One that has
    /// an older revision catches up with the scene before it draws again.
    pub fn may_overwrite(&self, index: usize, revision: u64, copy: &Arc<T>) -> bool {
        let is_current =
            |it: &Listing<T, Facts>| it.version.revision == revision && it.copy.as_ptr() == Arc::as_ptr(copy);
        Arc::strong_count(copy) == 1 || !self.listings(index).any(is_current)
    }
}

/// The copies of one scene's items.
#[derive(Default)]
pub struct Copies {
    pub meshes: Catalog<Buffer>,
    pub textures: Catalog<DeviceImage, TextureFacts>,
}

/// What a renderer has in common with those that it shares with. One that shares with none has its own.
#[derive(Default)]
pub struct Shared {
    /// How many frames and portions of uploads they have recorded in all, less those that were cancelled.
    pub recordings: u64,
    scenes: Vec<(Weak<()>, Copies)>,
}

impl Shared {
    /// The copies of the scene with this identity.
    pub(super) fn copies(&mut self, identity: &Arc<()>) -> &mut Copies {
        self.scenes.retain(|(scene, _)| scene.strong_count() > 0);
        let known = self.scenes.iter().position(|(scene, _)| scene.as_ptr() == Arc::as_ptr(identity));
        let index = known.unwrap_or_else(|| {
            self.scenes.push((Arc::downgrade(identity), Copies::default()));
            self.scenes.len() - 1
        });
        &mut self.scenes[index].1
    }
}

#[derive(Clone, Default)]
pub struct Sharing(Arc<Mutex<Shared>>);

impl Sharing {
    /// This never waits for a host that keeps the contract, which has renderers that share record one at a time.
    pub fn lock(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
