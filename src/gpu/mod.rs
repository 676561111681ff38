//! Everything that calls Vulkan: owners of its objects, and the executor that turns a plan into commands.

pub mod embed;
pub mod host;
#[cfg(feature = "viewer")]
pub mod window;
