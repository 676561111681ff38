//! What takes the place of `renderdoc.rs` on Apple's systems, for which there is no RenderDoc.

use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// It has no value, since RenderDoc can never be loaded.
pub enum RenderDoc {}

impl RenderDoc {
    /// Always fails.
    pub fn load() -> Result<()> {
        Self::attach().map(drop)
    }

    /// It never is.
    pub fn is_requested() -> bool {
        false
    }

    /// Always fails.
    pub fn attach() -> Result<Self> {
        Err(Error::Unavailable("RenderDoc does not run on macOS, so no frame can be captured here".into()))
    }

    /// Cannot be reached.
    pub fn write_into(&mut self, _: &Path) -> Result<()> {
        match *self {}
    }

    /// Cannot be reached.
    pub fn capture<T>(&mut self, _: &str, _: impl FnOnce() -> Result<T>) -> Result<(T, PathBuf)> {
        match *self {}
    }
}
