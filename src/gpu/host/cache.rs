//! The file of a pipeline cache: a seal, then the driver's bytes.
//!
//! Drivers trust cached bytes, and some crash on damaged ones. The seal is a hash of the bytes and of the driver
//! that wrote them, so a driver only sees what it wrote itself.

use std::{
    fs,
    hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState},
    io,
    path::PathBuf,
};

use ash::vk;

/// Drivers never evict, so a cache that has outgrown this starts again.
const MOST_BYTES: u64 = 256 << 20;

pub(super) struct CacheFile {
    path: PathBuf,
    driver: (u32, u32, u32, [u8; vk::UUID_SIZE]),
    /// Of the sound file that was read.
    seal_read: Option<[u8; 8]>,
}

impl CacheFile {
    pub fn new(path: PathBuf, device: &vk::PhysicalDeviceProperties) -> Self {
        let driver = (device.vendor_id, device.device_id, device.driver_version, device.pipeline_cache_uuid);
        Self { path, driver, seal_read: None }
    }

    /// The driver's bytes, unless the file is missing, stale or damaged.
    pub fn read(&mut self) -> Option<Vec<u8>> {
        fs::metadata(&self.path).ok().filter(|file| file.is_file() && file.len() <= MOST_BYTES)?;
        let bytes = fs::read(&self.path).ok()?;
        let (seal, data) = bytes.split_first_chunk().filter(|(seal, data)| **seal == self.seal(data))?;
        self.seal_read = Some(*seal);
        Some(data.to_vec())
    }

    /// Replaces the file whole, or leaves it as it was.
    pub fn write(&self, data: &[u8]) -> io::Result<()> {
        let seal = self.seal(data);
        if self.seal_read == Some(seal) {
            return Ok(());
        }
        if fs::metadata(&self.path).is_ok_and(|file| !file.is_file()) {
            return Err(io::Error::other("not a regular file"));
        }
        self.path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let draft = self.path.with_added_extension(format!("{:x}.tmp", RandomState::new().hash_one(())));
        let written = fs::write(&draft, [&seal, data].concat()).and_then(|()| fs::rename(&draft, &self.path));
        written.inspect_err(|_| drop(fs::remove_file(&draft)))
    }

    fn seal(&self, data: &[u8]) -> [u8; 8] {
        let mut hasher = DefaultHasher::new();
        (self.driver, data).hash(&mut hasher);
        hasher.finish().to_le_bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_this_driver_wrote_is_read_back() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/pipelines");
        let file = |driver_version| {
            CacheFile::new(path.clone(), &vk::PhysicalDeviceProperties { driver_version, ..Default::default() })
        };
        file(1).write(b"compiled").unwrap();
        assert_eq!(file(1).read().unwrap(), b"compiled");
        assert_eq!(file(2).read(), None);

        let sound = fs::read(&path).unwrap();
        for place in 0..sound.len() {
            let mut flipped = sound.clone();
            flipped[place] ^= 1;
            for damaged in [&flipped, &sound[..place]] {
                fs::write(&path, damaged).unwrap();
                assert_eq!(file(1).read(), None);
            }
        }
    }
}
