//! The form in which the library carries SPIR-V: [delta coded](super::delta), then compressed with LZMA.
//!
//! Variants of a shader are much alike, so each is compressed with a similar one, its base, as the dictionary.
//! Unpacking a variant goes through its few bases, and keeps nothing afterwards.

use std::io::Read;

use lzma_rust2::LzmaReader;

use super::delta;

/// One variant of a shader.
pub struct Packed {
    /// An .lzma file.
    pub bytes: &'static [u8],
    /// The index of the variant whose delta code is the dictionary.
    pub base: Option<usize>,
}

/// The SPIR-V of variant `index`.
pub fn unpack(variants: &[Packed], index: usize) -> Vec<u32> {
    decompress(variants, index).and_then(|code| delta::decode(&code)).expect("build.rs packed it")
}

fn decompress(variants: &[Packed], index: usize) -> Option<Vec<u8>> {
    let Packed { bytes, base } = variants[index];
    let dictionary = match base {
        Some(base) => Some(decompress(variants, base)?),
        None => None,
    };
    let mut code = Vec::new();
    LzmaReader::new_mem_limit(bytes, u32::MAX, dictionary.as_deref()).ok()?.read_to_end(&mut code).ok()?;
    Some(code)
}
