//! What a host and the renderer tell each other, as plain types.

mod frame;
mod hook;
mod host;

pub use self::{
    frame::{Frame, ImageState, KeptDepth, Measure, Region},
    hook::{DynamicRendering, Hook, HookContext},
    host::{DeviceNeeds, HostAllocator, HostDevice, MemoryBlock, MemoryRequest},
};
