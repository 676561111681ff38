//! Structs that start with `struct_size`, so that a program built with an earlier header works with a later library.
//!
//! To grow one, append fields to it and name the first of them where it is listed: `growable!(TlMaterial[sheen])`. The
//! struct ended at that field's offset before, so that size is accepted too. Each later release adds one more name.
//! Zero in a new field must mean what the library did without the field.

use super::{
    arguments::{c_name, null},
    call::{TlError, TlResult, call},
};
use crate::{Result, error::ensure};

/// Implemented by [`growable!`].
///
/// # Safety
/// The struct is `repr(C)`, starts with a `u32`, and is valid when zeroed. Its earlier sizes are below its own.
pub(super) unsafe trait Growable: Sized {
    /// Its sizes in the headers of earlier releases.
    const EARLIER_SIZES: &[usize];

    /// Every field at its default.
    fn zeroed() -> Self {
        // SAFETY: as the trait requires.
        unsafe { std::mem::zeroed() }
    }
}

macro_rules! growable {
    ($($name:ident $([$($first_new_field:ident),+])?),*) => {$(
        const _: () = {
            assert!(std::mem::offset_of!($name, struct_size) == 0);
            $($(assert!(
                std::mem::offset_of!($name, $first_new_field).is_multiple_of(align_of::<$name>()),
                "the new field lies in what was padding, where earlier programs leave garbage: pad the struct first"
            );)+)?
        };
        // SAFETY: its fields are numbers, pointers and optional functions.
        unsafe impl $crate::ffi::growable::Growable for $name {
            const EARLIER_SIZES: &[usize] = &[$($(std::mem::offset_of!($name, $first_new_field)),+)?];
        }
    )*};
}
pub(super) use growable;

/// Whether a header has ever given the struct this size.
pub(super) fn is_known_size<T: Growable>(size: usize) -> bool {
    size == size_of::<T>() || T::EARLIER_SIZES.contains(&size)
}

/// The `struct_size` of the caller's struct, if a header has ever had that size.
unsafe fn checked_size<T: Growable>(pointer: *const T) -> Result<usize> {
    let (name, ours) = (c_name::<T>(), size_of::<T>());
    let size = *pointer.cast::<u32>().as_ref().ok_or_else(|| null(name))? as usize;
    ensure!(
        is_known_size::<T>(size),
        "a {name}'s struct_size is {size}, not {ours}: set it to sizeof({name}), from a header no newer than the library"
    );
    Ok(size)
}

/// Copies the caller's struct. Fields that its header did not have are zero.
pub(super) unsafe fn read<T: Growable>(pointer: *const T) -> Result<T> {
    let mut value = T::zeroed();
    pointer.cast::<u8>().copy_to((&raw mut value).cast(), checked_size(pointer)?);
    Ok(value)
}

/// As [`read`], where NULL means every default.
pub(super) unsafe fn read_or_default<T: Growable>(pointer: *const T) -> Result<T> {
    if pointer.is_null() { Ok(T::zeroed()) } else { read(pointer) }
}

/// Copies a struct to a caller whose own has a known `size`.
pub(super) unsafe fn write<T: Growable>(mut value: T, out: *mut T, size: usize) {
    (&raw mut value).cast::<u32>().write(size as u32);
    (&raw const value).cast::<u8>().copy_to(out.cast(), size);
}

/// A call that fills as much of a struct as the caller's header has.
pub(super) unsafe fn fill<T: Growable>(
    report: *mut TlError,
    out: *mut T,
    body: impl FnOnce() -> Result<T>,
) -> TlResult {
    call(report, || {
        let size = checked_size(out)?;
        write(body()?, out, size);
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// It was released with 8 bytes, and then with 16.
    #[repr(C)]
    #[derive(Debug, PartialEq)]
    struct Grown {
        struct_size: u32,
        first: u32,
        second: [u32; 2],
        third: u32,
    }
    growable!(Grown[second, third]);

    fn grown([struct_size, first, second, third]: [u32; 4]) -> Grown {
        Grown { struct_size, first, second: [second; 2], third }
    }

    #[test]
    fn each_earlier_struct_is_read_and_filled_only_as_far_as_it_goes() {
        const BEYOND: u32 = 99;
        for (given, as_read, as_filled) in [
            ([8, 1, BEYOND, BEYOND], [8, 1, 0, 0], [8, 4, BEYOND, BEYOND]),
            ([16, 1, 2, BEYOND], [16, 1, 2, 0], [16, 4, 5, BEYOND]),
            ([20, 1, 2, 3], [20, 1, 2, 3], [20, 4, 5, 6]),
        ] {
            let mut callers = grown(given);
            // SAFETY: the struct is as large as any size that is accepted.
            unsafe {
                assert_eq!(read(&callers), Ok(grown(as_read)));
                assert_eq!(fill(std::ptr::null_mut(), &mut callers, || Ok(grown([0, 4, 5, 6]))), TlResult::TL_OK);
            }
            assert_eq!(callers, grown(as_filled));
        }
    }

    #[test]
    fn a_size_that_no_header_had_is_refused() {
        for size in [0, 4, 10, 12, 24] {
            // SAFETY: only `struct_size` is read.
            assert!(unsafe { read(&grown([size, 0, 0, 0])) }.is_err(), "{size}");
        }
    }
}
