//! Each kind of scene item as a C struct, with the calls that add, change and read it.

mod camera;
mod effects;
mod instance;
mod light;
mod material;
mod mesh;
mod texture;

use std::{any::Any, ffi::c_char};

use super::{
    arguments::{Growable, c_string, fill, object_mut, read},
    call::{TlError, TlResult, call},
    handle::{MOST_ITEMS, Tagged, TlHandle, pack, unpack},
    scene::TlScene,
};
use crate::{Result, error::ensure};

/// The C form of a scene item.
trait Described: Growable {
    type Item: Tagged;

    unsafe fn to_item(&self) -> Result<Self::Item>;
    fn from_item(item: &Self::Item, lent: &mut Lent) -> Self;
}

/// Keeps what the last `tl_scene_get_*` had to convert, so that C can point at it.
#[derive(Default)]
pub(super) struct Lent(Vec<Box<dyn Any + Send + Sync>>);

impl Lent {
    fn array<T: Send + Sync + 'static>(&mut self, values: Vec<T>) -> *const T {
        let address = first_of(&values);
        self.0.push(Box::new(values));
        address
    }

    fn text(&mut self, text: &str) -> *const c_char {
        self.array(c_string(text).into_bytes_with_nul()).cast()
    }
}

/// NULL for an empty array.
fn first_of<T, U>(values: &[T]) -> *const U {
    if values.is_empty() { std::ptr::null() } else { values.as_ptr().cast() }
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
        lent.0.clear();
        Ok(D::from_item(item, lent))
    })
}
