//! Owners of Vulkan objects. Each destroys its object when dropped; [`Retired`] delays that while a frame may use it.

mod barrier;
mod buffer;
mod commands;
mod context;
mod counter_list;
mod descriptors;
mod heaps;
mod image;
pub mod limits;
pub mod loader;
mod local_read;
mod memory;
mod multiview;
pub mod owned;
pub mod pipeline;
pub mod render_pass;
mod retired;
mod shader_outputs;
mod specialize;
mod spirv_edit;
mod spirv_words;
pub mod statistics;

use ash::vk;

pub use self::{
    barrier::Transition,
    buffer::{Buffer, TexelBuffer},
    commands::{Command, Playback},
    context::{Context, Device},
    counter_list::{CounterFunctions, MemoryCounters},
    descriptors::{Descriptor, DescriptorSet, SetAllocator, SetLayout},
    heaps::Kind,
    image::{DeviceImage, ImageInfo, sampler, view},
    retired::Retired,
};
use crate::Error;

pub type Owned<T> = owned::Owned<T, Device>;

/// Turns the failure of a Vulkan call that was making or doing `what` into a typed error.
pub fn failed(what: &str) -> impl Fn(vk::Result) -> Error {
    move |code| match code {
        vk::Result::ERROR_OUT_OF_HOST_MEMORY | vk::Result::ERROR_OUT_OF_DEVICE_MEMORY => {
            Error::OutOfMemory(what.into())
        }
        vk::Result::ERROR_DEVICE_LOST => Error::DeviceLost,
        vk::Result::TIMEOUT => Error::Timeout,
        _ => Error::Vulkan { what: what.into(), code: code.as_raw() },
    }
}
