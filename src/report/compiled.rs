//! What the driver's compiler says of a frame's shaders.

use serde::Serialize;

/// One program that the driver compiled for a pass: a pipeline executable, in Vulkan's words.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CompiledShader {
    /// The pass that draws with it, as measurements name it.
    pub pass: String,
    /// The GLSL file that it was compiled from, or `custom` for a scene's own fragment shader.
    pub shader: &'static str,
    /// `vertex` or `fragment`; `other` for a program that the driver added.
    pub stage: &'static str,
    /// The driver's name for it. A tiler may compile a vertex shader twice, once for binning.
    pub executable: String,
    /// The invocations that run in lockstep; 0 if the driver does not say.
    pub subgroup_size: u32,
    /// In the driver's order. Every driver has names and units of its own.
    pub statistics: Vec<ShaderStatistic>,
}

/// One figure from the driver's compiler.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ShaderStatistic {
    /// The driver's name for it.
    pub name: String,
    /// The driver's explanation of it.
    pub description: String,
    /// A truth value is 0 or 1.
    pub value: f64,
}
