//! From a file's bytes to its JSON document and binary chunk. The content decides the format, not the extension.

use std::ops::Range;

use super::{
    foreign,
    json::{self, OLD_GLTF},
    schema::Document,
};
use crate::files::{
    failure::{Outcome, require},
    input::{slice_at, word_at},
};

/// The document, and where a GLB's binary chunk lies among the bytes.
pub fn parse(bytes: &[u8]) -> Outcome<(Document, Option<Range<usize>>)> {
    if !bytes.starts_with(b"glTF") {
        return foreign::describe(bytes).map_or_else(|| Ok((json::parse(bytes)?, None)), Err);
    }
    let word = |offset| word_at(bytes, offset).ok_or("the GLB is cut off");
    let (version, length) = (word(4)?, word(8)? as usize);
    require!(version != 1, "{OLD_GLTF}");
    require!(version == 2, "GLB version {version} is not read, only 2");
    require!(length <= bytes.len(), "the GLB is cut off: it has {} of its {length} bytes", bytes.len());
    let (mut json, mut binary, mut offset) = (None, None, 12);
    while offset + 8 <= length {
        let (start, size) = (offset + 8, word(offset)? as usize);
        let chunk = slice_at(bytes, start, size).ok_or("a GLB chunk is cut off")?;
        match &bytes[offset + 4..start] {
            b"JSON" => json = json.or(Some(chunk)),
            b"BIN\0" => binary = binary.or(Some(start..start + size)),
            _ => {}
        }
        offset = start + size;
    }
    Ok((json::parse(json.ok_or("the GLB has no JSON chunk")?)?, binary))
}
