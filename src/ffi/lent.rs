//! Arrays and text that the library lends to C until the next call.

use std::{any::Any, ffi::c_char};

use super::strings::c_string;

/// Keeps what the last `tl_scene_get_*` had to convert, so that C can point at it.
#[derive(Default)]
pub(super) struct Lent(Vec<Box<dyn Any + Send + Sync>>);

impl Lent {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn array<T: Send + Sync + 'static>(&mut self, values: Vec<T>) -> *const T {
        let address = first_of(&values);
        self.0.push(Box::new(values));
        address
    }

    pub fn text(&mut self, text: &str) -> *const c_char {
        self.array(c_string(text).into_bytes_with_nul()).cast()
    }
}

/// NULL for an empty array.
pub(super) fn first_of<T, U>(values: &[T]) -> *const U {
    if values.is_empty() { std::ptr::null() } else { values.as_ptr().cast() }
}
