//! Each kind of scene item as a C struct, with the calls that add, change and read it.
//!
//! A file declares one kind's struct and implements [`Described`], which converts it to and from the Rust item. Its
//! exported functions only forward to the generic [`init`], [`add`], [`set`] and [`get`] here.

mod camera;
mod effects;
mod instance;
mod light;
mod material;
mod mesh;
mod texture;

use super::{
    arguments::{c_name, null, object_mut},
    call::{TlError, TlResult, call},
    growable::{Growable, fill, is_known_size, read, write},
    handle::{MOST_ITEMS, Tagged, TlHandle, pack, unpack},
    lent::{Lent, first_of},
    scene::TlScene,
    zeros::Zeros,
};
use crate::{Result, error::ensure};

/// The C form of a scene item.
trait Described: Growable {
    type Item: Tagged;

    unsafe fn to_item(&self) -> Result<Self::Item>;
    /// In what it gives, 0 means 0.
    fn from_item(item: &Self::Item, lent: &mut Lent) -> Self;

    /// Where its field `zeros` is, if it has one.
    const ZEROS_OFFSET: Option<usize> = None;

    /// Turns what [`from_item`](Self::from_item) gave into the form that the caller asks for.
    fn with_zeros(self, _zeros: Zeros) -> Self {
        self
    }
}

/// As [`fill`], and keeps the caller's `zeros`. `body` gives a struct in which 0 means 0.
unsafe fn fill_item<D: Described>(error: *mut TlError, item: *mut D, body: impl FnOnce() -> Result<D>) -> TlResult {
    fill(error, item, || {
        let offset = D::ZEROS_OFFSET.filter(|&offset| offset < item.cast::<u32>().read() as usize);
        let zeros =
            offset.map_or(Zeros::AreDefaults, |offset| Zeros::wanted(item.byte_add(offset).cast::<u64>().read()));
        Ok(body()?.with_zeros(zeros))
    })
}

/// Writes `defaults`, in which 0 means 0, over a struct of `size` bytes.
unsafe fn init<D: Described>(item: *mut D, size: usize, defaults: D, error: *mut TlError) -> TlResult {
    call(error, || {
        let name = c_name::<D>();
        ensure!(
            is_known_size::<D>(size) && D::ZEROS_OFFSET.is_some_and(|offset| offset < size),
            "the size of a {name} is not {size}: pass sizeof({name}), from a header no newer than the library"
        );
        if item.is_null() {
            return Err(null(name));
        }
        write(defaults.with_zeros(Zeros::AreZeros), item, size);
        Ok(())
    })
}

unsafe fn insert<T: Tagged>(scene: *mut TlScene, item: T, handle: *mut TlHandle) -> Result<()> {
    let scene = &mut object_mut(scene)?.scene;
    ensure!(scene.count::<T>() < MOST_ITEMS, "a scene cannot hold more than {MOST_ITEMS} items of a kind");
    let added = pack(scene.add(item)?);
    if !handle.is_null() {
        handle.write(added);
    }
    Ok(())
}

unsafe fn add<D: Described>(
    scene: *mut TlScene,
    item: *const D,
    handle: *mut TlHandle,
    error: *mut TlError,
) -> TlResult {
    call(error, || insert(scene, read(item)?.to_item()?, handle))
}

unsafe fn set<D: Described>(scene: *mut TlScene, handle: TlHandle, item: *const D, error: *mut TlError) -> TlResult {
    call(error, || {
        // The description may point into the scene, so it is copied before that is borrowed.
        let item = read(item)?.to_item()?;
        object_mut(scene)?.scene.set(unpack(handle)?, item)
    })
}

unsafe fn get<D: Described>(scene: *mut TlScene, handle: TlHandle, item: *mut D, error: *mut TlError) -> TlResult {
    fill_item(error, item, || {
        let TlScene { scene, lent, .. } = object_mut(scene)?;
        let item = scene.get(unpack(handle)?)?;
        lent.clear();
        Ok(D::from_item(item, lent))
    })
}
