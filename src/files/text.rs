//! Text files as people save them.

use std::path::Path;

use crate::{Error, Result};

/// No configuration or profile comes near this.
const SIZE_LIMIT: u64 = 256 << 20;

/// Reads a regular file of UTF-8 or UTF-16 text, with or without a byte-order mark.
pub fn read_text(path: &Path) -> Result<String> {
    let failed = |cause: String| Error::File { path: path.into(), cause };
    let metadata = path.metadata().map_err(|error| failed(error.to_string()))?;
    if !metadata.is_file() || metadata.len() > SIZE_LIMIT {
        return Err(failed("not a regular file of at most 256 MiB".into()));
    }
    decode(&std::fs::read(path).map_err(|error| failed(error.to_string()))?).map_err(failed)
}

/// Without a mark, UTF-16 shows in the zero byte of the first character, which is ASCII in JSON and TOML.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = bytes.as_chunks();
        let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
        text.ok().filter(|_| rest.is_empty()).ok_or_else(|| "damaged UTF-16 text".to_owned())
    };
    let mut text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(u16::from_be_bytes)?,
        _ => String::from_utf8(bytes.to_vec())
            .map_err(|error| format!("not UTF-8 or UTF-16 text (at byte {})", error.utf8_error().valid_up_to()))?,
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    Ok(text)
}
