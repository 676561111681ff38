//! Keeps threads apart where Khronos's loader does not.
//!
//! It has one list of instances and devices for the whole process, and searches it to look up a function, name an
//! object, set a label, or make a surface or swapchain. Meanwhile it lets another thread free an entry, even one of
//! another instance, and the search then crashes. Neither function here may be called within the other, or itself.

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
