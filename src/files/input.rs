//! Reading bytes from files that may be cut off, damaged or not files at all.

use std::{fs::File, io::Read, path::Path};

use super::{
    failure::{Outcome, require},
    limits,
};

/// Reads at most `wanted` bytes from the start of a regular file that is not empty.
pub(super) fn read_start(path: &Path, wanted: usize) -> Outcome<Vec<u8>> {
    // Opening a pipe would wait for a writer, so look first.
    let metadata = path.metadata().map_err(|error| error.to_string())?;
    require!(metadata.is_file(), "not a regular file");
    require!(metadata.len() > 0, "the file is empty");
    let length = metadata.len().min(wanted as u64);
    require!(length <= limits::FILE_BYTES as u64, "larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(length as usize).map_err(|_| limits::out_of_memory(length as usize))?;
    File::open(path).and_then(|file| file.take(length).read_to_end(&mut bytes)).map_err(|error| error.to_string())?;
    require!(
        !bytes.starts_with(b"version https://git-lfs"),
        "a Git LFS pointer, not the file itself; run `git lfs pull` to fetch it"
    );
    Ok(bytes)
}

pub(super) fn read_whole(path: &Path) -> Outcome<Vec<u8>> {
    read_start(path, usize::MAX)
}

/// The little-endian 32-bit word at `offset`.
pub(super) fn word_at(bytes: &[u8], offset: usize) -> Option<u32> {
    bytes.get(offset..)?.first_chunk().copied().map(u32::from_le_bytes)
}

pub(super) fn slice_at(bytes: &[u8], offset: usize, length: usize) -> Option<&[u8]> {
    bytes.get(offset..)?.get(..length)
}

/// Decompresses Zstandard data that must come to exactly `length` bytes.
pub(super) fn inflate_zstd(compressed: &[u8], length: usize) -> Outcome<Vec<u8>> {
    const DAMAGED: &str = "its Zstandard data is damaged or cut off";
    // The decoder reserves the window that a frame asks for, and checks its size only when it is being reused.
    const EMPTY_FRAME: &[u8] = b"\x28\xb5\x2f\xfd\x20\x00\x01\x00\x00";
    let (mut decoder, mut inflated) = (ruzstd::FrameDecoder::new(), limits::zeroed(length)?);
    decoder.init(EMPTY_FRAME).map_err(|_| DAMAGED)?;
    require!(decoder.decode_all(compressed, &mut inflated).is_ok_and(|written| written == length), "{DAMAGED}");
    Ok(inflated)
}
