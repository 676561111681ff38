//! Rebuilding a PNG file that the decoder refuses for something other than its texels.

use crate::files::input::word_at;

const SIGNATURE_BYTES: usize = 8;

/// A copy with only the chunks that texels come from, with correct checksums and a proper end.
pub fn essential_chunks(bytes: &[u8]) -> Vec<u8> {
    let mut copy = bytes[..SIGNATURE_BYTES.min(bytes.len())].to_vec();
    let mut offset = SIGNATURE_BYTES;
    // A chunk is a big-endian length, a four-letter type, its data and a checksum.
    while let (Some(length), Some(kind)) = (word_at(bytes, offset), word_at(bytes, offset + 4)) {
        let data = &bytes[offset + 8..];
        let data = &data[..data.len().min(length.swap_bytes() as usize)];
        match &kind.to_le_bytes() {
            kind @ (b"IHDR" | b"PLTE" | b"tRNS" | b"IDAT") => append_chunk(&mut copy, kind, data),
            b"IEND" => break,
            _ => {}
        }
        offset += 12 + data.len();
    }
    append_chunk(&mut copy, b"IEND", &[]);
    copy
}

fn append_chunk(file: &mut Vec<u8>, kind: &[u8; 4], data: &[u8]) {
    file.extend((data.len() as u32).to_be_bytes());
    let start = file.len();
    file.extend(kind.iter().chain(data));
    file.extend(crc32fast::hash(&file[start..]).to_be_bytes());
}
