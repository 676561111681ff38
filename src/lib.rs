//! A raw Vulkan deferred renderer that keeps its G-buffer in tile memory and reports the time, bytes and error of
//! every technique.

pub mod config;
mod error;
#[cfg(feature = "files")]
pub mod files;
pub mod scene;

pub use ash;
pub use glam;

pub use self::{
    config::Config,
    error::{Error, Refusal, Result},
    scene::Scene,
};
