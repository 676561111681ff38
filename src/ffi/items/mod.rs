//! Each kind of scene item as a C struct, with the calls that add, change and read it.
//!
//! A file declares one kind's struct and implements [`Described`], which converts it to and from the Rust item. Its
//! exported functions only forward to the generic [`add`], [`set`] and [`get`] here.

mod camera;
mod effects;
mod instance;
mod light;
mod material;
mod mesh;
mod texture;

use super::{
    arguments::object_mut,
    call::{TlError, TlResult, call},
    growable::{Growable, fill, read},
    handle::{MOST_ITEMS, Tagged, TlHandle, pack, unpack},
    lent::{Lent, first_of},
    scene::TlScene,
};
use crate::{Result, error::ensure};

/// The C form of a scene item.
trait Described: Growable {
    type Item: Tagged;

    unsafe fn to_item(&self) -> Result<Self::Item>;
    fn from_item(item: &Self::Item, lent: &mut Lent) -> Self;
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
    fill(error, item, || {
        let TlScene { scene, lent, .. } = object_mut(scene)?;
        let item = scene.get(unpack(handle)?)?;
        lent.clear();
        Ok(D::from_item(item, lent))
    })
}
