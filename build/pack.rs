//! Compresses SPIR-V into the form that src/shaders/packed.rs reads.

use std::io::Write;

use lzma_rust2::{LzmaOptions, LzmaWriter};

use crate::Result;

/// An .lzma file of one variant's delta code, with that of its `base` as the dictionary.
pub fn compress(code: &[u8], base: Option<&[u8]>) -> Result<Vec<u8>> {
    // The unpacker allocates the whole window, so it is no larger than it need be.
    let window = (code.len() + base.map_or(0, <[u8]>::len)).next_power_of_two().max(4096);
    let options = LzmaOptions {
        dict_size: window.try_into()?,
        // Nothing in the code is aligned, so a byte's position says nothing about it.
        pb: 0,
        preset_dict: base.map(Vec::from),
        ..LzmaOptions::default()
    };
    let mut writer = LzmaWriter::new_no_header(Vec::new(), &options, true)?;
    writer.write_all(code)?;
    // The crate writes no header for a stream with a dictionary. A length of all ones says that a marker ends it.
    let header = [&[writer.props()][..], &options.dict_size.to_le_bytes(), &u64::MAX.to_le_bytes()].concat();
    Ok([header, writer.finish()?].concat())
}
