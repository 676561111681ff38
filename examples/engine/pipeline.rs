//! Building a pipeline for a hook, from GLSL that includes tilelight's.

use std::error::Error;

use ash::vk;
use shaderc::{CompileOptions, Compiler, EnvVersion, ResolvedInclude, ShaderKind, TargetEnv};
use tilelight::embed::{HookContext, glsl_include};

/// An engine would do this at build time, once for each value that the macros can have.
fn compile(source: &str, kind: ShaderKind, context: &HookContext) -> Result<Vec<u32>, shaderc::Error> {
    let mut options = CompileOptions::new()?;
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_1 as u32);
    options.add_macro_definition("HOOK_VARIANT", Some(&context.variant.to_string()));
    if context.samples != vk::SampleCountFlags::TYPE_1 {
        options.add_macro_definition("RATE", Some("RATE_SAMPLE"));
    }
    if context.view_mask != 0 {
        options.add_macro_definition("MULTIVIEW", Some("1"));
    }
    options.set_include_callback(|name, _, _, _| {
        let content = glsl_include(name).ok_or("tilelight has no such file")?.into();
        Ok(ResolvedInclude { resolved_name: name.into(), content })
    });
    Ok(Compiler::new()?.compile_into_spirv(source, kind, "hook", "main", Some(&options))?.as_binary().into())
}

/// A pipeline that draws a triangle strip with no vertex buffer, with the blending and depth test of the hook.
///
/// # Safety
/// The context is the current one, from a renderer on `device`.
pub unsafe fn build(
    device: &ash::Device,
    context: &HookContext,
    vertex: &str,
    fragment: &str,
) -> Result<vk::Pipeline, Box<dyn Error>> {
    let code = [compile(vertex, ShaderKind::Vertex, context)?, compile(fragment, ShaderKind::Fragment, context)?];
    let entry = |id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 };
    let entries: Vec<_> = (0..context.constants.len() as u32).map(entry).collect();
    let constants =
        vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(context.constants));

    let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(context.blend_attachments);
    let input = vk::PipelineVertexInputStateCreateInfo::default();
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_STRIP);
    let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
    let multisample = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(context.samples);
    let dynamic = vk::PipelineDynamicStateCreateInfo::default()
        .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);

    // SAFETY: the code has just been compiled, and the rest is the context's.
    unsafe {
        let module = |code| device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(code), None);
        let stage = vk::PipelineShaderStageCreateInfo::default().name(c"main").specialization_info(&constants);
        let stages = [
            stage.stage(vk::ShaderStageFlags::VERTEX).module(module(&code[0])?),
            stage.stage(vk::ShaderStageFlags::FRAGMENT).module(module(&code[1])?),
        ];
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&context.rasterization)
            .multisample_state(&multisample)
            .depth_stencil_state(&context.depth_stencil)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(context.pipeline_layout);
        let create = |info: &vk::GraphicsPipelineCreateInfo| {
            device.create_graphics_pipelines(vk::PipelineCache::null(), &[*info], None)
        };
        let made = context.with_subpass(info, create);
        stages.iter().for_each(|stage| device.destroy_shader_module(stage.module, None));
        Ok(made.map_err(|(_, code)| code)?[0])
    }
}

/// Draws four vertices with `data` in `push.data`.
///
/// # Safety
/// The context is the current one, and the pipeline was built for its generation.
pub unsafe fn draw(device: &ash::Device, context: &HookContext, pipeline: vk::Pipeline, data: &[[f32; 4]]) {
    let HookContext { command_buffer, pipeline_layout, push_constants, .. } = *context;
    // SAFETY: the subpass is begun, and all else that the pipeline needs is bound.
    unsafe {
        device.cmd_bind_pipeline(command_buffer, vk::PipelineBindPoint::GRAPHICS, pipeline);
        let bytes = bytemuck::cast_slice(data);
        device.cmd_push_constants(command_buffer, pipeline_layout, push_constants.stage_flags, 0, bytes);
        device.cmd_draw(command_buffer, 4, 1, 0, 0);
    }
}
