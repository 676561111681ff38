//! A device of our own, for callers that have none. All here is a plain caller of the embedding API.

mod cache;
mod canvas;
pub(super) mod commands;
mod device;
pub(super) mod instance;
pub(super) mod owned;
pub(super) mod physical;
#[cfg(feature = "cli")]
pub mod renderdoc;
pub(super) mod target;
mod validation;

use ash::vk;

pub(crate) use self::canvas::{Canvas, Shot};
pub use self::{
    device::{Gpu, GpuOptions},
    physical::DeviceInfo,
};
use crate::Error;

/// Turns the failure of a Vulkan call that was making or doing `what` into a typed error.
pub(super) fn failed(what: &str) -> impl Fn(vk::Result) -> Error {
    move |code| match code {
        vk::Result::ERROR_OUT_OF_HOST_MEMORY | vk::Result::ERROR_OUT_OF_DEVICE_MEMORY => {
            Error::OutOfMemory(what.into())
        }
        vk::Result::ERROR_DEVICE_LOST => Error::DeviceLost,
        vk::Result::TIMEOUT => Error::Timeout,
        _ => Error::Vulkan { what: what.into(), code: code.as_raw() },
    }
}
