//! Checking what C passes in, and shaping what it gets back.

use std::{
    any::type_name,
    ffi::{CStr, CString, c_char},
    mem::MaybeUninit,
    path::PathBuf,
};

use bytemuck::CheckedBitPattern;

use super::call::{TlError, TlResult, call};
use crate::{Error, Result, error::ensure};

/// As cbindgen.toml defines it for C.
pub(super) const TL_ZERO: f32 = 1e-30;

/// A struct that starts with `struct_size`, so that it can grow.
///
/// A new field starts at or after the old size, never in its padding, and that size joins `EARLIER_SIZES`.
///
/// # Safety
/// It is `repr(C)`, starts with a `u32`, and is valid when zeroed.
pub(super) unsafe trait Growable: Sized {
    const EARLIER_SIZES: &[usize] = &[];

    /// Every field at its default.
    fn zeroed() -> Self {
        // SAFETY: as the trait requires.
        unsafe { std::mem::zeroed() }
    }
}

macro_rules! growable {
    ($($name:ty),*) => {$(
        const _: () = assert!(std::mem::offset_of!($name, struct_size) == 0);
        // SAFETY: its fields are numbers, pointers and optional functions.
        unsafe impl $crate::ffi::arguments::Growable for $name {}
    )*};
}
pub(super) use growable;

fn c_name<T>() -> &'static str {
    type_name::<T>().rsplit("::").next().unwrap_or_default()
}

fn null(what: &str) -> Error {
    Error::InvalidInput(format!("the {what} is NULL"))
}

pub(super) unsafe fn object<'a, T>(pointer: *const T) -> Result<&'a T> {
    pointer.as_ref().ok_or_else(|| null(c_name::<T>()))
}

pub(super) unsafe fn object_mut<'a, T>(pointer: *mut T) -> Result<&'a mut T> {
    pointer.as_mut().ok_or_else(|| null(c_name::<T>()))
}

unsafe fn size_of_callers<T: Growable>(pointer: *const T) -> Result<usize> {
    let (name, ours) = (c_name::<T>(), size_of::<T>());
    let size = *pointer.cast::<u32>().as_ref().ok_or_else(|| null(name))? as usize;
    ensure!(
        size == ours || T::EARLIER_SIZES.contains(&size),
        "a {name}'s struct_size is {size}, not {ours}: set it to sizeof({name}), from a header no newer than the library"
    );
    Ok(size)
}

/// Copies the caller's struct. Fields that its header did not have are zero.
pub(super) unsafe fn read<T: Growable>(pointer: *const T) -> Result<T> {
    let mut value = T::zeroed();
    pointer.cast::<u8>().copy_to((&raw mut value).cast(), size_of_callers(pointer)?);
    Ok(value)
}

/// As [`read`], where NULL means every default.
pub(super) unsafe fn read_or_default<T: Growable>(pointer: *const T) -> Result<T> {
    if pointer.is_null() { Ok(T::zeroed()) } else { read(pointer) }
}

/// A call that fills as much of a struct as the caller's header has.
pub(super) unsafe fn fill<T: Growable>(
    report: *mut TlError,
    out: *mut T,
    body: impl FnOnce() -> Result<T>,
) -> TlResult {
    call(report, || {
        let (size, mut value) = (size_of_callers(out)?, body()?);
        (&raw mut value).cast::<u32>().write(size as u32);
        (&raw const value).cast::<u8>().copy_to(out.cast(), size);
        Ok(())
    })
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

pub(super) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// As much of the text as fits, cut between characters.
pub(super) fn inline_text<const N: usize>(text: &str) -> [c_char; N] {
    let kept = &text.as_bytes()[..text.floor_char_boundary(N - 1)];
    std::array::from_fn(|at| kept.get(at).map_or(0, |&byte| byte as c_char))
}

/// The value, unless it is all zero.
pub(super) fn given<T: Default + PartialEq>(value: T) -> Option<T> {
    (value != T::default()).then_some(value)
}

/// Reads a float field in which 0 stands for the default.
pub(super) fn float_or(field: f32, default: f32) -> f32 {
    if field == TL_ZERO { 0.0 } else { given(field).unwrap_or(default) }
}

/// Writes such a field.
pub(super) fn float_field(value: f32) -> f32 {
    given(value).unwrap_or(TL_ZERO)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[repr(C)]
    #[derive(Debug, PartialEq)]
    struct Grown([u32; 3]);

    // SAFETY: it is three numbers.
    unsafe impl Growable for Grown {
        const EARLIER_SIZES: &[usize] = &[8];
    }

    #[test]
    fn an_older_struct_is_read_and_filled_only_as_far_as_it_goes() {
        const BEYOND: u32 = 99;
        let mut older = Grown([8, 1, BEYOND]);
        // SAFETY: each struct is at least as large as a size that is accepted.
        unsafe {
            assert_eq!(read(&older), Ok(Grown([8, 1, 0])));
            assert_eq!(fill(std::ptr::null_mut(), &mut older, || Ok(Grown([0, 2, 3]))), TlResult::TL_OK);
            assert_eq!(older, Grown([8, 2, BEYOND]));
            for size in [0, 4, 10, 16] {
                assert!(read(&Grown([size, 0, 0])).is_err(), "{size}");
            }
        }
    }

    #[test]
    fn long_text_is_cut_between_characters() {
        assert_eq!(inline_text::<4>("ab×").map(|byte| byte as u8), *b"ab\0\0");
    }
}
