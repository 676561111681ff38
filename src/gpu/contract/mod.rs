//! What a host and the renderer tell each other, as plain types.

mod frame;
mod hook;
mod host;
mod target;

pub use self::{
    frame::{Frame, ImageState, KeptDepth, KeptNormals, Measure, Region},
    hook::{DynamicRendering, Hook, HookContext},
    host::{DeviceNeeds, HostAllocator, HostDevice, MemoryBlock, MemoryRequest},
    target::TargetOptions,
};
