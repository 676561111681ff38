//! Making sense of the statistics that a driver's compiler gives for a frame's shaders.
//!
//! Vulkan leaves the names and units of statistics to each driver. `compilers` knows which of them hold the few figures
//! that matter on every GPU, and `profile` reads those figures and says what is wrong. The driver's own statistics
//! are always kept beside them.

mod compilers;
mod profile;

pub use self::profile::{ShaderProfile, ShaderProfiles};
