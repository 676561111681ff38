//! OpenEXR's Zstandard compression.
//!
//! A block is a 24-byte prefix and a Zstandard frame. The frame holds one segment for all rows of 2-byte samples and
//! then one for those of 4-byte samples. A segment is its length, the first byte of every sample, the second byte of
//! every sample, and so on. Each sample may be the difference from the one before it in its row.

use crate::files::{
    failure::{Outcome, require},
    input::{inflate_zstd, word_at},
    limits::zeroed,
};

const SIGNATURE: &[u8] = b"zstd-exr";
const PREFIX_BYTES: usize = 24;
const SEGMENT_LENGTH_BYTES: usize = 8;
const DIFFERENCES_FLAG: u32 = 1;

#[derive(Clone, Copy)]
pub struct RowLayout {
    pub samples: usize,
    pub sample_bytes: usize,
}

impl RowLayout {
    pub fn bytes(self) -> usize {
        self.samples * self.sample_bytes
    }
}

/// The block's rows one after the other, as little-endian samples.
pub fn decompress(block: &[u8], rows: &[RowLayout]) -> Outcome<Vec<u8>> {
    require!(block.starts_with(SIGNATURE) && block.len() > PREFIX_BYTES, "a Zstandard block has no signature");
    let has_differences = match (word_at(block, 8), word_at(block, 12)) {
        (Some(1), _) => false,
        (Some(2), Some(flags)) => flags & DIFFERENCES_FLAG != 0,
        _ => return Err("a Zstandard block is of an unknown version".into()),
    };
    let samples_of = |bytes| rows.iter().filter(|row| row.sample_bytes == bytes).map(|row| row.samples).sum::<usize>();
    let segments = [2, 4].map(|sample_bytes| RowLayout { samples: samples_of(sample_bytes), sample_bytes });
    let segments = || segments.into_iter().filter(|segment| segment.samples > 0);
    let inflated_length = segments().map(|segment| SEGMENT_LENGTH_BYTES + segment.bytes()).sum();
    let inflated = inflate_zstd(&block[PREFIX_BYTES..], inflated_length)?;

    let (mut plain, mut segment_start) = (zeroed::<u8>(rows.iter().map(|row| row.bytes()).sum())?, 0);
    for segment in segments() {
        let planes = &inflated[segment_start + SEGMENT_LENGTH_BYTES..][..segment.bytes()];
        segment_start += SEGMENT_LENGTH_BYTES + segment.bytes();
        let (mut row_start, mut sample) = (0, 0);
        for row in rows {
            let output = &mut plain[row_start..row_start + row.bytes()];
            row_start += row.bytes();
            if row.sample_bytes != segment.sample_bytes {
                continue;
            }
            let mut value = 0_u32;
            for bytes in output.chunks_exact_mut(row.sample_bytes) {
                let byte = |plane: usize| u32::from(planes[plane * segment.samples + sample]) << (8 * plane);
                let stored = (0..row.sample_bytes).map(byte).sum();
                value = if has_differences { value.wrapping_add(stored) } else { stored };
                bytes.copy_from_slice(&value.to_le_bytes()[..row.sample_bytes]);
                sample += 1;
            }
        }
    }
    Ok(plain)
}
