//! Writing files whole or not at all.

use std::{
    fs::{self, OpenOptions},
    io::{self, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use super::failure::file_error;
use crate::{Error, Result};

/// Writes a file by way of a draft beside it, so that on any failure an earlier file stays as it was.
///
/// Links are followed. A device or a pipe is written to, not replaced.
///
/// # Errors
/// [`Error::File`] if the folder is missing, the disk is full or the file may not be written.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || match draft(path, bytes)? {
        Some((draft, destination)) => {
            // Some file systems tell of a full disk only now.
            draft.as_file().sync_data()?;
            draft.persist(destination).map(drop).map_err(|failure| failure.error)
        }
        None => fs::write(path, bytes),
    };
    write().map_err(|error| failed(path, &error))
}

/// Fails as [`write_whole`] would with a small file, and leaves nothing behind. Call it before long work.
pub fn check_writable(path: &Path) -> Result<()> {
    draft(path, &[0]).map(drop).map_err(|error| failed(path, &error))
}

fn failed(path: &Path, error: &io::Error) -> Error {
    file_error(path, &format!("cannot be written: {error}"))
}

/// A temporary file that holds `bytes`, and the path that it is to take; `None` for a device or a pipe.
fn draft(path: &Path, bytes: &[u8]) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let earlier = path.metadata().ok();
    match &earlier {
        Some(metadata) if metadata.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(metadata) if !metadata.is_file() => return Ok(None),
        // Renaming would get past a file's own protection.
        Some(_) => drop(OpenOptions::new().write(true).open(path)?),
        None => {}
    }
    let destination = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = destination.parent().filter(|folder| folder.is_dir());
    let folder = folder.ok_or_else(|| io::Error::other("its folder does not exist"))?;
    // Opened by hand for the permissions of an ordinary file, not the private ones of a temporary file.
    let create = |draft: &Path| OpenOptions::new().write(true).create_new(true).open(draft);
    let mut draft = tempfile::Builder::new().prefix(".tilelight-").make_in(folder, create)?;
    if let Some(metadata) = earlier {
        // Not every file system has permissions.
        _ = draft.as_file().set_permissions(metadata.permissions());
    }
    draft.as_file_mut().write_all(bytes)?;
    Ok(Some((draft, destination)))
}
