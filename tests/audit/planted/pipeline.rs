//! The one draw of a pass: a triangle that is blended over every pixel, so that what was loaded shows in the result.

use std::sync::LazyLock;

use ash::vk;
use shaderc::{Compiler, ShaderKind};

use crate::{
    Result,
    cases::{Pass, Picture, SIZE},
    device::{AREA, Device, LAYOUT},
};

const VERTEX: &str = "#version 450
void main() { gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4.0 - 1.0, 0.5, 1.0); }";

/// A compiler takes far longer to start than to compile one of these shaders.
static COMPILER: LazyLock<Compiler> = LazyLock::new(|| Compiler::new().unwrap());

fn fragment(pass: &Pass) -> String {
    // The triangle's depth is a half, so the index is 0.
    let (array, index) = if pass.is_bindless { ("[2]", "[int(gl_FragCoord.z)]") } else { ("", "") };
    let color = match pass.reads {
        None => "vec3(gl_FragCoord.xy / 64.0, 0.5)".into(),
        Some((_, 0)) => "texelFetch(source, ivec2(gl_FragCoord.xy), 0).rgb".into(),
        Some((_, offset)) => {
            format!("texelFetch(source{index}, (ivec2(gl_FragCoord.xy) + ivec2({offset}, 0)) % 64, 0).rgb")
        }
    };
    let outputs = 0..pass.colors.len();
    let declared: String = outputs.clone().map(|at| format!("layout(location = {at}) out vec4 color{at};\n")).collect();
    let written: String = outputs.map(|at| format!("color{at} = vec4({color}, 0.5);")).collect();
    format!("#version 450\nlayout(binding = 0) uniform sampler2D source{array};\n{declared}void main() {{ {written} }}")
}

fn module(device: &Device, source: &str, kind: ShaderKind) -> Result<vk::ShaderModule> {
    let compiled = COMPILER.compile_into_spirv(source, kind, "planted", "main", None)?;
    let info = vk::ShaderModuleCreateInfo::default().code(compiled.as_binary());
    // SAFETY: the compiler gives valid SPIR-V.
    Ok(unsafe { device.raw.create_shader_module(&info, None) }?)
}

/// Binds what the pass reads, and returns the pipeline's layout.
fn bind_source(device: &Device, pass: &Pass) -> Result<vk::PipelineLayout> {
    let (source, count) = (pass.reads.map(|(picture, _)| picture), 1 + u32::from(pass.is_bindless));
    let (raw, kind) = (&device.raw, vk::DescriptorType::COMBINED_IMAGE_SAMPLER);
    let binding = vk::DescriptorSetLayoutBinding::default().descriptor_type(kind).descriptor_count(count);
    let bindings = [binding.stage_flags(vk::ShaderStageFlags::FRAGMENT)];
    // SAFETY: each call gets live handles and structures that outlive it.
    unsafe {
        let sets =
            [raw.create_descriptor_set_layout(
                &vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings),
                None,
            )?];
        let layout = raw.create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().set_layouts(&sets), None)?;
        let sizes = [vk::DescriptorPoolSize { ty: kind, descriptor_count: count }];
        let pool =
            raw.create_descriptor_pool(&vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes), None)?;
        let set = raw.allocate_descriptor_sets(
            &vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&sets),
        )?[0];
        // A pass that reads nothing has the spare image bound all the same, which must not count as a read.
        let image_view = device.image(source.unwrap_or(Picture::Spare)).view;
        let sampler = raw.create_sampler(&Default::default(), None)?;
        let images = vec![vk::DescriptorImageInfo { sampler, image_view, image_layout: LAYOUT }; count as usize];
        raw.update_descriptor_sets(
            &[vk::WriteDescriptorSet::default().dst_set(set).descriptor_type(kind).image_info(&images)],
            &[],
        );
        raw.cmd_bind_descriptor_sets(device.commands, vk::PipelineBindPoint::GRAPHICS, layout, 0, &[set], &[]);
        Ok(layout)
    }
}

/// `render_pass` is null under dynamic rendering.
pub fn draw(device: &Device, pass: &Pass, render_pass: vk::RenderPass) -> Result {
    let stage = |stage, module| vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main");
    let stages = [
        stage(vk::ShaderStageFlags::VERTEX, module(device, VERTEX, ShaderKind::Vertex)?),
        stage(vk::ShaderStageFlags::FRAGMENT, module(device, &fragment(pass), ShaderKind::Fragment)?),
    ];
    let input = vk::PipelineVertexInputStateCreateInfo::default();
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
    let (viewports, scissors) =
        ([vk::Viewport::default().width(SIZE[0] as f32).height(SIZE[1] as f32).max_depth(1.0)], [AREA]);
    let viewport = vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
    let rasterization = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
    let samples = device.image(pass.colors[0].0).samples;
    let multisample = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(samples);
    let depth = vk::PipelineDepthStencilStateCreateInfo::default().depth_compare_op(vk::CompareOp::LESS);
    let depth = depth.depth_test_enable(pass.depth.is_some()).depth_write_enable(pass.depth.is_some());
    let over = vk::PipelineColorBlendAttachmentState::default()
        .blend_enable(true)
        .src_color_blend_factor(vk::BlendFactor::SRC_ALPHA)
        .dst_color_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
        .color_write_mask(vk::ColorComponentFlags::RGBA);
    let blends = vec![over; pass.colors.len()];
    let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends);
    let formats: Vec<_> = pass.colors.iter().map(|color| device.image(color.0).format).collect();
    let mut rendering = vk::PipelineRenderingCreateInfo::default()
        .color_attachment_formats(&formats)
        .depth_attachment_format(pass.depth.map(|depth| device.image(depth.0).format).unwrap_or_default());
    let info = vk::GraphicsPipelineCreateInfo::default()
        .stages(&stages)
        .vertex_input_state(&input)
        .input_assembly_state(&assembly)
        .viewport_state(&viewport)
        .rasterization_state(&rasterization)
        .multisample_state(&multisample)
        .depth_stencil_state(&depth)
        .color_blend_state(&blend)
        .layout(bind_source(device, pass)?)
        .render_pass(render_pass);
    let info = if render_pass == vk::RenderPass::null() { info.push_next(&mut rendering) } else { info };
    // SAFETY: the command buffer is inside the render pass that the pipeline is made for.
    unsafe {
        let pipelines = device.raw.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None);
        device.raw.cmd_bind_pipeline(
            device.commands,
            vk::PipelineBindPoint::GRAPHICS,
            pipelines.map_err(|it| it.1)?[0],
        );
        device.raw.cmd_draw(device.commands, 3, 1, 0, 0);
    }
    Ok(())
}
