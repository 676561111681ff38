//! Rendering as a guest on an engine's own Vulkan device.
//!
//! Ask [`DeviceNeeds::of`] before the device exists, describe it in a [`HostDevice`], give the [`Renderer`] its
//! targets, and [`record`](Renderer::record) each [`Frame`]. The renderer never submits and never waits for the
//! device. A [`WarmUp`] makes its pipelines ahead of the frames.

pub use crate::gpu::{
    contract::*,
    embed::{
        borrow::{HostMesh, HostStream},
        renderer::Renderer,
        warm_up::{SceneKind, WarmUp},
    },
};

/// The text of one of tilelight's GLSL files, such as `gbuffer_write.glsl` or `custom.glsl`, for the include callback
/// of a shader compiler.
pub fn glsl_include(name: &str) -> Option<&'static str> {
    crate::shaders::INCLUDES.iter().find(|(file, _)| *file == name).map(|(_, text)| *text)
}
