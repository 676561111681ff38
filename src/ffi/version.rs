//! The version, for the preprocessor and at run time.

/// The version of this header.
pub const TL_VERSION_MAJOR: u32 = 0;
pub const TL_VERSION_MINOR: u32 = 1;
pub const TL_VERSION_PATCH: u32 = 0;
/// The same as one number, for #if: 1.2.3 is 1002003.
pub const TL_VERSION: u32 = TL_VERSION_MAJOR * 1_000_000 + TL_VERSION_MINOR * 1_000 + TL_VERSION_PATCH;

/// The TL_VERSION of the library that is loaded. It serves programs whose own is the same or lower.
#[unsafe(no_mangle)]
pub extern "C" fn tl_version() -> u32 {
    TL_VERSION
}

#[cfg(test)]
mod tests {
    use super::*;

    /// cbindgen copies only literals into the header, so the numbers cannot come from Cargo.
    #[test]
    fn the_version_is_the_packages() {
        assert_eq!(format!("{TL_VERSION_MAJOR}.{TL_VERSION_MINOR}.{TL_VERSION_PATCH}"), env!("CARGO_PKG_VERSION"));
    }
}
