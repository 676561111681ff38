//! Compiles GLSL against the library's includes, and draws with it inside a hook.

use tilelight::{
    ash::{self, vk},
    embed::{Hook, HookContext, glsl_include},
    glam::Vec4,
};

pub fn compile(source: &str, macros: &[(&str, &str)]) -> Result<Vec<u32>, shaderc::Error> {
    let mut options = shaderc::CompileOptions::new()?;
    macros.iter().for_each(|(name, value)| options.add_macro_definition(name, Some(value)));
    options.set_include_callback(|name, _, _, _| {
        Ok(shaderc::ResolvedInclude { resolved_name: name.into(), content: glsl_include(name).ok_or(name)?.into() })
    });
    let is_vertex = source.contains("gl_Position");
    let kind = if is_vertex { shaderc::ShaderKind::Vertex } else { shaderc::ShaderKind::Fragment };
    Ok(shaderc::Compiler::new()?.compile_into_spirv(source, kind, "shader", "main", Some(&options))?.as_binary().into())
}

/// Draws a square with `data` in `push.data`, and returns the pipeline that it made for that.
pub unsafe fn draw(device: &ash::Device, context: &HookContext, fragment: &str, data: [Vec4; 2]) -> vk::Pipeline {
    let HookContext { command_buffer, pipeline_layout, render_pass, subpass, samples, .. } = *context;
    let (writes_gbuffer, targets) = (context.hook == Hook::GBuffer, (context.color_formats.len() - 1).to_string());
    let mut macros = Vec::from_iter(writes_gbuffer.then_some(("GBUFFER_TARGETS", targets.as_str())));
    macros.extend((samples != vk::SampleCountFlags::TYPE_1).then_some(("RATE", "RATE_SAMPLE")));
    let modules = [include_str!("../glsl/patch.vert"), fragment].map(|source| unsafe {
        let code = compile(source, &macros).unwrap();
        device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None).unwrap()
    });

    let ids = 0..context.constants.len() as u32;
    let entries = Vec::from_iter(ids.map(|id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 }));
    let values = vk::SpecializationInfo::default().data(bytemuck::cast_slice(context.constants)).map_entries(&entries);
    let stages = [(vk::ShaderStageFlags::VERTEX, modules[0]), (vk::ShaderStageFlags::FRAGMENT, modules[1])].map(
        |(stage, module)| {
            vk::PipelineShaderStageCreateInfo { stage, module, ..Default::default() }
                .name(c"main")
                .specialization_info(&values)
        },
    );
    let blend = vk::PipelineColorBlendAttachmentState {
        blend_enable: (context.hook == Hook::Transparent).into(),
        src_color_blend_factor: vk::BlendFactor::ONE,
        dst_color_blend_factor: vk::BlendFactor::ONE_MINUS_SRC_ALPHA,
        color_write_mask: vk::ColorComponentFlags::RGBA,
        ..Default::default()
    };
    let blends = vec![blend; context.color_formats.len()];
    let dynamic = [vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR];
    let depth = vk::PipelineDepthStencilStateCreateInfo::default().depth_compare_op(vk::CompareOp::GREATER);
    let states = (
        vk::PipelineVertexInputStateCreateInfo::default(),
        vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_STRIP),
        vk::PipelineViewportStateCreateInfo::default().scissor_count(1).viewport_count(1),
        vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0),
        vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(samples),
        depth.depth_test_enable(true).depth_write_enable(writes_gbuffer),
        vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends),
        vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&dynamic),
    );
    let info = vk::GraphicsPipelineCreateInfo { layout: pipeline_layout, render_pass, subpass, ..Default::default() }
        .stages(&stages)
        .vertex_input_state(&states.0)
        .input_assembly_state(&states.1)
        .viewport_state(&states.2)
        .rasterization_state(&states.3)
        .multisample_state(&states.4)
        .depth_stencil_state(&states.5)
        .color_blend_state(&states.6)
        .dynamic_state(&states.7);

    unsafe {
        let pipeline = device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None).unwrap()[0];
        modules.into_iter().for_each(|module| device.destroy_shader_module(module, None));
        device.cmd_bind_pipeline(command_buffer, vk::PipelineBindPoint::GRAPHICS, pipeline);
        let visible_to = context.push_constants.stage_flags;
        device.cmd_push_constants(command_buffer, pipeline_layout, visible_to, 0, bytemuck::cast_slice(&data));
        device.cmd_draw(command_buffer, 4, 1, 0, 0);
        pipeline
    }
}
