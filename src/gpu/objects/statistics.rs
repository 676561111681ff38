//! The compiler's statistics of a pipeline, through `VK_KHR_pipeline_executable_properties`.

use std::ffi::{CStr, FromBytesUntilNulError};

use ash::{khr::pipeline_executable_properties, vk};

use super::{Owned, failed, pipeline::Key};
use crate::{
    Result,
    plan::Fragment,
    report::{CompiledShader, ShaderStatistic},
};

/// Describes each program in a pipeline that was made from `key` with [`Context::pipeline_flags`](super::Context::pipeline_flags).
pub fn describe(
    functions: &pipeline_executable_properties::Device,
    pass: &str,
    key: &Key,
    pipeline: &Owned<vk::Pipeline>,
) -> Result<Vec<CompiledShader>> {
    let failed = failed("the statistics of a pipeline");
    let whole = vk::PipelineInfoKHR::default().pipeline(**pipeline);
    // SAFETY: the host enabled the feature, and the pipeline is alive.
    let executables = unsafe { functions.get_pipeline_executable_properties(&whole) }.map_err(&failed)?;
    let described = (0..).zip(&executables).map(|(index, executable)| {
        let part = vk::PipelineExecutableInfoKHR::default().pipeline(**pipeline).executable_index(index);
        // SAFETY: the pipeline captured its statistics, and has an executable with this index.
        let statistics = unsafe { functions.get_pipeline_executable_statistics(&part) }.map_err(&failed)?;
        let (stage, shader) = source(executable.stages, key);
        Ok(CompiledShader {
            pass: pass.into(),
            shader,
            stage,
            executable: text(executable.name_as_c_str()),
            subgroup_size: executable.subgroup_size,
            statistics: statistics.iter().map(statistic).collect(),
        })
    });
    described.collect()
}

/// The stage and the file that an executable was compiled from.
fn source(stages: vk::ShaderStageFlags, key: &Key) -> (&'static str, &'static str) {
    let is_fragment = stages.contains(vk::ShaderStageFlags::FRAGMENT);
    match &key.step.fragment {
        Fragment::Shader(shader) if is_fragment => ("fragment", shader.name),
        Fragment::Custom(_) if is_fragment => ("fragment", "custom"),
        _ if stages.contains(vk::ShaderStageFlags::VERTEX) => ("vertex", key.step.vertex.name),
        _ => ("other", ""),
    }
}

fn statistic(raw: &vk::PipelineExecutableStatisticKHR) -> ShaderStatistic {
    use vk::PipelineExecutableStatisticFormatKHR as Format;
    // SAFETY: the format names the member of the union that the driver wrote, and any bits are valid for each member.
    let value = unsafe {
        match raw.format {
            Format::BOOL32 => f64::from(raw.value.b32),
            Format::INT64 => raw.value.i64 as f64,
            Format::UINT64 => raw.value.u64 as f64,
            _ => raw.value.f64,
        }
    };
    ShaderStatistic { name: text(raw.name_as_c_str()), description: text(raw.description_as_c_str()), value }
}

fn text(raw: Result<&CStr, FromBytesUntilNulError>) -> String {
    raw.unwrap_or_default().to_string_lossy().trim().to_owned()
}
