//! Reading the bytes of a file that may not be what it should.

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
    require!(bytes.try_reserve_exact(length as usize).is_ok(), "out of memory");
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
