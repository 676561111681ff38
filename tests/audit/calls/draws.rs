//! A frame of 10,000 small draws, recorded anew each time. benches/layer.rs times it.

use ash::vk;

use crate::gpu::*;

pub const DRAWS: usize = 10_000;

/// Each draw binds a set of uniforms of its own, and one of `materials` sets with a texture.
pub unsafe fn frame(gpu: &Gpu, materials: usize) -> Frame<'_> {
    let uniform = vk::DescriptorType::UNIFORM_BUFFER;
    let set_layouts = [SAMPLED, uniform].map(|kind| gpu.set_layout(&[kind], Default::default()));
    let (layout, materials, objects) =
        (gpu.layout(&set_layouts), gpu.sets(set_layouts[0], materials), gpu.sets(set_layouts[1], DRAWS));
    let info = vk::BufferCreateInfo::default().size(16).usage(vk::BufferUsageFlags::UNIFORM_BUFFER);
    let buffer = gpu.raw.create_buffer(&info, None).unwrap();
    gpu.raw.bind_buffer_memory(buffer, gpu.memory(gpu.raw.get_buffer_memory_requirements(buffer)), 0).unwrap();
    let (textures, buffers) = (
        [gpu.descriptor(gpu.image(c"texture", COLOR, None))],
        [vk::DescriptorBufferInfo::default().buffer(buffer).range(16)],
    );
    let write = |set: &vk::DescriptorSet| vk::WriteDescriptorSet::default().dst_set(*set);
    let writes = materials.iter().map(|set| write(set).descriptor_type(SAMPLED).image_info(&textures));
    let writes = writes.chain(objects.iter().map(|set| write(set).descriptor_type(uniform).buffer_info(&buffers)));
    gpu.raw.update_descriptor_sets(&Vec::from_iter(writes), &[]);

    let mut formats = vk::PipelineRenderingCreateInfo::default().color_attachment_formats(&[COLOR]);
    let fragment =
        "layout(binding = 0) uniform sampler2D map; layout(set = 1, binding = 0) uniform Object { vec4 tint; };
        void main() { color = tint * texture(map, vec2(0)); }";
    let pipeline =
        gpu.pipeline(vk::GraphicsPipelineCreateInfo::default().layout(layout).push_next(&mut formats), fragment);
    let colors = [attachment(gpu.view(gpu.image(c"target", COLOR, None), 0, 1), vk::AttachmentLoadOp::CLEAR)];
    let (commands, graphics) = (gpu.command_buffer(vk::CommandBufferLevel::PRIMARY), vk::PipelineBindPoint::GRAPHICS);
    Box::new(move || {
        gpu.raw.begin_command_buffer(commands, &Default::default()).unwrap();
        gpu.barrier(commands);
        gpu.raw.cmd_begin_rendering(
            commands,
            &vk::RenderingInfo::default().render_area(AREA).layer_count(1).color_attachments(&colors),
        );
        gpu.raw.cmd_bind_pipeline(commands, graphics, pipeline);
        for (object, material) in objects.iter().zip(materials.iter().cycle()) {
            gpu.raw.cmd_bind_descriptor_sets(commands, graphics, layout, 0, &[*material, *object], &[]);
            gpu.raw.cmd_draw(commands, 3, 1, 0, 0);
        }
        gpu.raw.cmd_end_rendering(commands);
        gpu.raw.end_command_buffer(commands).unwrap();
        gpu.submit(&[commands]);
    })
}
