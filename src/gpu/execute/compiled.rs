//! Lists the shaders that a recorded frame draws with, pass by pass.
//!
//! The frame's list of commands already says which pipelines each pass binds, so recording does no work for this.

use super::programs::Programs;
use crate::{
    Error, Result,
    gpu::objects::{Command, Context, statistics},
    report::CompiledShader,
};

/// The programs of every pipeline that `commands` bind. Those that compiled alike within a pass are listed once.
pub fn shaders_of(device: &Context, programs: &Programs, commands: &[Command]) -> Result<Vec<CompiledShader>> {
    let functions = device.shader_statistics.as_ref().ok_or_else(|| {
        Error::Unavailable("shader statistics need VK_KHR_pipeline_executable_properties and its feature".into())
    })?;
    let (mut pass, mut bound, mut shaders) = (c"", Vec::new(), Vec::new());
    for command in commands {
        match command {
            // A pass's label is the innermost, so it is the last to have begun.
            Command::BeginLabel(label) => pass = label,
            Command::Pipeline(pipeline) if !bound.contains(&(pass, *pipeline)) => bound.push((pass, *pipeline)),
            _ => {}
        }
    }
    for (pass, handle) in bound {
        let Some((key, pipeline)) = programs.find_pipeline(handle) else { continue };
        for shader in statistics::describe(functions, &pass.to_string_lossy(), key, pipeline)? {
            if !shaders.contains(&shader) {
                shaders.push(shader);
            }
        }
    }
    Ok(shaders)
}
