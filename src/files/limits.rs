//! How much one file may ask for. docs/limits.md lists these.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::failure::{Outcome, require};

const MIB: usize = 1 << 20;

pub(super) const FILE_BYTES: usize = 2047 * MIB;
pub(super) const JSON_BYTES: usize = 512 * MIB;
pub(super) const JSON_OBJECTS: usize = 1 << 22;
pub(super) const JSON_VALUES: usize = 1 << 25;
/// All buffers, and all that meshopt expands them to.
pub(super) const BUFFER_BYTES: usize = 2047 * MIB;
/// Vertices, indices, morph targets, joints and keyframes, as decoded.
pub(super) const GEOMETRY_BYTES: usize = 1536 * MIB;
pub(super) const INSTANCES: usize = 1 << 21;
pub(super) const IMAGES: usize = 1 << 14;
pub(super) const IMAGE_SIDE: u32 = 1 << 16;
pub(super) const IMAGE_TEXELS: u64 = 1 << 28;
/// All images at the size that their files give, which bounds the time spent decoding.
pub(super) const TOTAL_TEXELS: u64 = 1 << 32;
/// All images as they are stored. A scene with more has its largest images reduced.
pub(super) const TEXTURE_BYTES: u64 = 1536 * MIB as u64;
/// Textures made from specular-glossiness ones. A scene with more has the largest of these reduced.
pub(super) const CONVERTED_TEXTURE_BYTES: u64 = 1024 * MIB as u64;
/// What the image decoders may hold at once, unless one image alone needs more.
pub(super) const DECODING_BYTES: u64 = 512 * MIB as u64;
pub(super) const ENVIRONMENT_TEXELS: u64 = 1 << 27;
/// Each thread reserves address space for its stack and its allocator's arena.
pub(super) const THREADS: usize = 8;
pub(super) const WARNINGS: usize = 100;
/// Lights and emission are kept below this, so that sums of them stay finite.
pub(super) const BRIGHTEST: f32 = 1e18;

/// The words in every cause of failure that is the machine's and not the file's.
pub(super) const OUT_OF_MEMORY: &str = "out of memory";

/// A limit on bytes, which are claimed before they are allocated, so that a small file cannot ask for a great deal.
pub(super) struct Budget {
    what: &'static str,
    limit: usize,
    left: AtomicUsize,
}

impl Budget {
    pub fn new(what: &'static str, limit: usize) -> Self {
        Self { what, limit, left: limit.into() }
    }

    pub fn left(&self) -> usize {
        self.left.load(Ordering::Relaxed)
    }

    /// Fails if the items would pass the limit, or if there is no memory for them now.
    pub fn claim(&self, count: usize, bytes_each: usize) -> Outcome<()> {
        let take = |left: usize| left.checked_sub(count.checked_mul(bytes_each)?);
        let taken = self.left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take);
        require!(taken.is_ok(), "the {} would pass the limit of {} MiB", self.what, self.limit / MIB);
        check_memory(count * bytes_each)
    }

    /// Claims and allocates room for `count` more items.
    pub fn reserve<T>(&self, items: &mut Vec<T>, count: usize) -> Outcome<()> {
        self.claim(count, size_of::<T>())?;
        items.try_reserve_exact(count).map_err(|_| out_of_memory(count * size_of::<T>()))
    }

    pub fn with_capacity<T>(&self, count: usize) -> Outcome<Vec<T>> {
        let mut items = Vec::new();
        self.reserve(&mut items, count).map(|()| items)
    }

    /// Claims room for the items and collects them.
    pub fn collect<T>(&self, items: impl ExactSizeIterator<Item = T>) -> Outcome<Vec<T>> {
        let mut collected = self.with_capacity(items.len())?;
        collected.extend(items);
        Ok(collected)
    }
}

pub(super) fn out_of_memory(bytes: usize) -> String {
    format!("{OUT_OF_MEMORY}: another {} MiB could not be allocated", bytes.div_ceil(MIB))
}

/// Fails unless `bytes` could be allocated now. Call it before code that would abort the process if they could not.
pub(super) fn check_memory(bytes: usize) -> Outcome<()> {
    /// Leaves room for the small allocations that follow, and for reporting the failure.
    const HEADROOM: usize = 16 * MIB;
    if bytes < MIB / 16 {
        return Ok(());
    }
    let mut trial = Vec::<u8>::new();
    trial.try_reserve_exact(bytes.saturating_add(HEADROOM)).map_err(|_| out_of_memory(bytes))?;
    // An allocation that nothing uses could be optimized away.
    std::hint::black_box(&mut trial);
    Ok(())
}

/// Fails where `vec!` would abort, and touches no page before the data is there to fill it.
pub(super) fn zeroed<T: bytemuck::Zeroable>(count: usize) -> Outcome<Vec<T>> {
    bytemuck::try_zeroed_vec(count).map_err(|()| out_of_memory(count.saturating_mul(size_of::<T>())))
}

pub(super) fn check_image_size(width: u64, height: u64, texel_limit: u64) -> Outcome<()> {
    require!(width > 0 && height > 0, "it has no texels");
    require!(
        width.max(height) <= IMAGE_SIDE.into() && width * height <= texel_limit,
        "it claims to be {width}×{height}, past the limit of {IMAGE_SIDE} a side and {texel_limit} texels"
    );
    Ok(())
}
