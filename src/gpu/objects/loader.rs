//! Keeps threads apart where Khronos's loader does not.
//!
//! It has one list of instances and devices for the whole process, and searches it to look up a function, name an
//! object, set a label, or make a surface or swapchain. Meanwhile it lets another thread free an entry, even one of
//! another instance, and the search then crashes. No function here may be called within another, or within itself.
//!
//! The lock is for devices that tilelight opens itself. A guest takes it only if its host asks, since the host's own
//! calls would not take it anyway.

use std::sync::{PoisonError, RwLock};

static LISTS: RwLock<()> = RwLock::new(());

/// For calls that create or destroy an instance or a device.
pub fn changing_lists<T>(calls: impl FnOnce() -> T) -> T {
    let _alone = LISTS.write().unwrap_or_else(PoisonError::into_inner);
    calls()
}

/// For calls that search for one.
pub fn searching_lists<T>(calls: impl FnOnce() -> T) -> T {
    let _shared = LISTS.read().unwrap_or_else(PoisonError::into_inner);
    calls()
}

/// As [`searching_lists`] where the device `is_guarded`. Otherwise no lock is taken.
pub fn searching_lists_if<T>(is_guarded: bool, calls: impl FnOnce() -> T) -> T {
    if is_guarded { searching_lists(calls) } else { calls() }
}
