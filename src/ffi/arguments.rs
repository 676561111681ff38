//! Checks of the pointers, arrays, enums and text that C passes in.

use std::{
    any::type_name,
    ffi::{CStr, c_char},
    mem::MaybeUninit,
    path::PathBuf,
};

use bytemuck::CheckedBitPattern;

use crate::{Error, Result, error::ensure};

pub(super) fn c_name<T>() -> &'static str {
    type_name::<T>().rsplit("::").next().unwrap_or_default()
}

pub(super) fn null(what: &str) -> Error {
    Error::InvalidInput(format!("the {what} is NULL"))
}

pub(super) unsafe fn object<'a, T>(pointer: *const T) -> Result<&'a T> {
    pointer.as_ref().ok_or_else(|| null(c_name::<T>()))
}

pub(super) unsafe fn object_mut<'a, T>(pointer: *mut T) -> Result<&'a mut T> {
    pointer.as_mut().ok_or_else(|| null(c_name::<T>()))
}

/// C can put any number in an enum, so one is not taken as Rust's until it has been checked.
pub(super) unsafe fn known<E: CheckedBitPattern>(raw: MaybeUninit<E>) -> Result<E> {
    let number = raw.as_ptr().cast::<i32>().read();
    bytemuck::checked::try_cast(number).map_err(|_| Error::InvalidInput(format!("{number} is no {}", c_name::<E>())))
}

/// An array, which may be NULL if it is empty.
pub(super) unsafe fn slice<'a, T>(pointer: *const T, count: usize, what: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    ensure!(!pointer.is_null(), "the {what} are NULL");
    ensure!(pointer.is_aligned(), "the {what} are not aligned");
    ensure!(count <= isize::MAX as usize / size_of::<T>(), "there cannot be {count} {what}");
    Ok(std::slice::from_raw_parts(pointer, count))
}

/// Copies an array. Running out of memory is an error, where `collect` would abort the host.
pub(super) unsafe fn copied<T: Copy, U>(
    pointer: *const T,
    count: usize,
    what: &str,
    convert: impl Fn(T) -> U,
) -> Result<Vec<U>> {
    let (given, mut copy) = (slice(pointer, count, what)?, Vec::new());
    copy.try_reserve_exact(count).map_err(|_| Error::OutOfMemory(format!("{count} {what}")))?;
    copy.extend(given.iter().copied().map(convert));
    Ok(copy)
}

/// The number of texels in an image; one that overflows is left too large for [`slice`].
pub(super) fn texel_count(size: &[u32]) -> usize {
    size.iter().fold(1, |count, &side| count.saturating_mul(side as usize))
}

pub(super) unsafe fn text<'a>(pointer: *const c_char, what: &str) -> Result<&'a str> {
    optional_text(pointer, what)?.ok_or_else(|| null(what))
}

pub(super) unsafe fn optional_text<'a>(pointer: *const c_char, what: &str) -> Result<Option<&'a str>> {
    let text = (!pointer.is_null()).then(|| CStr::from_ptr(pointer).to_str()).transpose();
    text.map_err(|_| Error::InvalidInput(format!("the {what} is not UTF-8")))
}

pub(super) unsafe fn name(pointer: *const c_char) -> Result<String> {
    Ok(optional_text(pointer, "name")?.unwrap_or_default().into())
}

pub(super) unsafe fn optional_path(pointer: *const c_char) -> Result<Option<PathBuf>> {
    Ok(optional_text(pointer, "path")?.map(Into::into))
}

/// The value, unless it is all zero.
pub(super) fn given<T: Default + PartialEq>(value: T) -> Option<T> {
    (value != T::default()).then_some(value)
}
