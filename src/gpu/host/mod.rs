//! A device of our own, for callers that have none. All here is a plain caller of the embedding API.

mod cache;
mod canvas;
pub(super) mod commands;
mod device;
pub(super) mod instance;
pub(super) mod library;
mod options;
pub(super) mod owned;
pub(super) mod physical;
#[cfg(feature = "cli")]
#[cfg_attr(target_vendor = "apple", path = "no_renderdoc.rs")]
pub mod renderdoc;
pub(super) mod target;
mod validation;

pub(crate) use self::canvas::{Canvas, Shot};
pub use self::{device::Gpu, options::GpuOptions, physical::DeviceInfo};
pub(super) use super::objects::failed;
