//! The cases. tests/audit/sources/layer.rs says what each must be recorded as.

use std::ptr;

use ash::vk::{self, AttachmentLoadOp as Load};
use shaderc::ShaderKind;

use crate::gpu::*;

const READS_SECOND_BINDING: &str =
    "layout(binding = 0) uniform sampler2D first; layout(binding = 1) uniform sampler2D second;
    void main() { color = texture(second, vec2(textureSize(first, 0))); }";

/// A render pass of the second version with two views, an imageless framebuffer, descriptors from a template, and
/// secondary command buffers from four threads. It is recorded once, and submitted in every frame.
pub unsafe fn objects(gpu: &Gpu) -> Frame<'_> {
    let [eyes, measured, read] = [c"eyes \"\n<b>", c"measured", c"read"].map(|name| gpu.image(name, COLOR, None));
    let attachment = vk::AttachmentDescription2::default().format(COLOR).samples(vk::SampleCountFlags::TYPE_1);
    let attachments = [attachment.initial_layout(LAYOUT).final_layout(LAYOUT)];
    let colors = [vk::AttachmentReference2::default().layout(LAYOUT)];
    let subpasses = [vk::SubpassDescription2::default().view_mask(0b11).color_attachments(&colors)];
    let info = vk::RenderPassCreateInfo2::default().attachments(&attachments).subpasses(&subpasses);
    let render_pass = gpu.raw.create_render_pass2(&info, None).unwrap();
    let shape = vk::FramebufferAttachmentImageInfo::default().usage(eyes.usage).width(16).height(8).layer_count(3);
    let shapes = [shape.view_formats(&[COLOR])];
    let mut shapes = vk::FramebufferAttachmentsCreateInfo::default().attachment_image_infos(&shapes);
    let info =
        vk::FramebufferCreateInfo::default().flags(vk::FramebufferCreateFlags::IMAGELESS).render_pass(render_pass);
    let info = info.attachment_count(1).width(16).height(8).layers(1).push_next(&mut shapes);
    let framebuffer = gpu.raw.create_framebuffer(&info, None).unwrap();

    let set_layout = gpu.set_layout(&[SAMPLED; 2], Default::default());
    let (layout, set) = (gpu.layout(&[set_layout]), gpu.sets(set_layout, 1)[0]);
    let entry = vk::DescriptorUpdateTemplateEntry::default().descriptor_type(SAMPLED).descriptor_count(1);
    let entries = [entry.offset(size_of::<vk::DescriptorImageInfo>()), entry.dst_binding(1)];
    let info = vk::DescriptorUpdateTemplateCreateInfo::default().descriptor_update_entries(&entries);
    let template = gpu.raw.create_descriptor_update_template(&info.descriptor_set_layout(set_layout), None).unwrap();
    gpu.raw.update_descriptor_set_with_template(
        set,
        template,
        [read, measured].map(|it| gpu.descriptor(it)).as_ptr().cast(),
    );
    let pipeline = gpu.pipeline(
        vk::GraphicsPipelineCreateInfo::default().layout(layout).render_pass(render_pass),
        READS_SECOND_BINDING,
    );

    let record_secondary = || {
        let (commands, inherited) = (
            gpu.command_buffer(vk::CommandBufferLevel::SECONDARY),
            vk::CommandBufferInheritanceInfo::default().render_pass(render_pass),
        );
        let begin = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::RENDER_PASS_CONTINUE);
        gpu.raw.begin_command_buffer(commands, &begin.inheritance_info(&inherited)).unwrap();
        gpu.raw.cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, pipeline);
        gpu.raw.cmd_bind_descriptor_sets(commands, vk::PipelineBindPoint::GRAPHICS, layout, 0, &[set], &[]);
        (0..5).for_each(|_| gpu.raw.cmd_draw(commands, 3, 1, 0, 0));
        gpu.raw.end_command_buffer(commands).unwrap();
        commands
    };
    let secondaries =
        std::thread::scope(|scope| [(); 4].map(|()| scope.spawn(record_secondary)).map(|it| it.join().unwrap()));
    let views = [gpu.view(eyes, 1, 3)];
    let commands = gpu.record(|commands| {
        let mut views = vk::RenderPassAttachmentBeginInfo::default().attachments(&views);
        let begin =
            vk::RenderPassBeginInfo::default().render_pass(render_pass).framebuffer(framebuffer).render_area(AREA);
        let subpass = vk::SubpassBeginInfo::default().contents(vk::SubpassContents::SECONDARY_COMMAND_BUFFERS);
        gpu.names.cmd_begin_debug_utils_label(commands, &vk::DebugUtilsLabelEXT::default().label_name(c"stereo"));
        gpu.raw.cmd_begin_render_pass2(commands, &begin.push_next(&mut views), &subpass);
        gpu.raw.cmd_execute_commands(commands, &secondaries);
        gpu.raw.cmd_end_render_pass2(commands, &Default::default());
        gpu.names.cmd_end_debug_utils_label(commands);
        gpu.barrier(commands);
        gpu.raw.cmd_clear_color_image(commands, read.raw, LAYOUT, &Default::default(), &[read.range()]);
    });
    Box::new(move || gpu.submit(&[commands]))
}

/// Dynamic rendering that is suspended in one command buffer and resumed in the next, with pushed descriptors, dynamic
/// depth writes, and a clear inside it.
pub unsafe fn suspended(gpu: &Gpu) -> Frame<'_> {
    let [target, measured, read] = [c"target", c"measured", c"read"].map(|name| gpu.image(name, COLOR, None));
    let layout = gpu.layout(&[gpu.set_layout(&[SAMPLED; 2], vk::DescriptorSetLayoutCreateFlags::PUSH_DESCRIPTOR_KHR)]);
    let mut formats =
        vk::PipelineRenderingCreateInfo::default().color_attachment_formats(&[COLOR]).depth_attachment_format(DEPTH);
    let depth_state = vk::PipelineDepthStencilStateCreateInfo::default().depth_test_enable(true);
    let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&[vk::DynamicState::DEPTH_WRITE_ENABLE]);
    let info = vk::GraphicsPipelineCreateInfo::default().layout(layout).depth_stencil_state(&depth_state);
    let pipeline = gpu.pipeline(info.dynamic_state(&dynamic).push_next(&mut formats), READS_SECOND_BINDING);

    let colors = [attachment(gpu.view(target, 3, 1), Load::LOAD)];
    let depth = attachment(gpu.view(gpu.image(c"depth", DEPTH, None), 0, 1), Load::CLEAR)
        .store_op(vk::AttachmentStoreOp::DONT_CARE);
    let rendering = vk::RenderingInfo::default()
        .render_area(AREA)
        .layer_count(1)
        .color_attachments(&colors)
        .depth_attachment(&depth);
    let first = gpu.record(|commands| {
        gpu.raw.cmd_begin_rendering(commands, &rendering.flags(vk::RenderingFlags::SUSPENDING));
        let cleared = vk::ClearAttachment::default().aspect_mask(vk::ImageAspectFlags::COLOR);
        gpu.raw.cmd_clear_attachments(commands, &[cleared], &[vk::ClearRect::default().rect(AREA).layer_count(1)]);
        gpu.raw.cmd_end_rendering(commands);
    });
    let (second, images) =
        (gpu.command_buffer(vk::CommandBufferLevel::PRIMARY), [measured, read].map(|it| [gpu.descriptor(it)]));
    let write = |at: usize| {
        vk::WriteDescriptorSet::default().dst_binding(at as u32).descriptor_type(SAMPLED).image_info(&images[at])
    };
    let writes = [0, 1].map(write);
    gpu.raw.begin_command_buffer(second, &Default::default()).unwrap();
    gpu.raw.cmd_begin_rendering(second, &rendering.flags(vk::RenderingFlags::RESUMING));
    gpu.raw.cmd_bind_pipeline(second, vk::PipelineBindPoint::GRAPHICS, pipeline);
    gpu.push.cmd_push_descriptor_set(second, vk::PipelineBindPoint::GRAPHICS, layout, 0, &writes);
    gpu.raw.cmd_set_depth_write_enable(second, true);
    gpu.raw.cmd_draw(second, 3, 1, 0, 0);
    gpu.raw.cmd_end_rendering(second);
    gpu.raw.end_command_buffer(second).unwrap();
    Box::new(move || gpu.submit(&[first, second]))
}

/// A blit between mip levels, and a dispatch whose descriptors were copied from another set. Two images are aliases.
pub unsafe fn compute(gpu: &Gpu) -> Frame<'_> {
    let [input, output] = [c"input", c"output"].map(|name| gpu.image(name, COLOR, None));
    let alias = gpu.image(c"alias", COLOR, Some(output));
    let kind = vk::DescriptorType::STORAGE_IMAGE;
    let set_layout = gpu.set_layout(&[kind; 2], Default::default());
    let (layout, sets) = (gpu.layout(&[set_layout]), gpu.sets(set_layout, 2));
    // The write runs over from the first binding into the second.
    let images = [input, output].map(|it| gpu.descriptor(it));
    let write = vk::WriteDescriptorSet::default().dst_set(sets[0]).descriptor_type(kind).image_info(&images);
    let copy = vk::CopyDescriptorSet::default().src_set(sets[0]).dst_set(sets[1]).descriptor_count(1);
    gpu.raw.update_descriptor_sets(&[write], &[copy, copy.src_binding(1).dst_binding(1)]);
    let source = "layout(binding = 0, rgba8) uniform image2D from; layout(binding = 1, rgba8) uniform image2D into;
        void main() { imageStore(into, ivec2(0), imageLoad(from, ivec2(0))); }";
    let info = vk::ComputePipelineCreateInfo::default().stage(gpu.stage(
        vk::ShaderStageFlags::COMPUTE,
        ShaderKind::Compute,
        source,
    ));
    let pipeline =
        gpu.raw.create_compute_pipelines(vk::PipelineCache::null(), &[info.layout(layout)], None).unwrap()[0];

    let commands = gpu.record(|commands| {
        let level = |level| {
            vk::ImageSubresourceLayers::default()
                .aspect_mask(vk::ImageAspectFlags::COLOR)
                .mip_level(level)
                .layer_count(1)
        };
        let corners = |x, y| [vk::Offset3D::default(), vk::Offset3D { x, y, z: 1 }];
        let region = vk::ImageBlit2::default().src_subresource(level(0)).src_offsets(corners(32, 16));
        let regions = [region.dst_subresource(level(1)).dst_offsets(corners(16, 8))];
        let blit = vk::BlitImageInfo2::default().src_image(input.raw).src_image_layout(LAYOUT).regions(&regions);
        gpu.raw.cmd_blit_image2(commands, &blit.dst_image(input.raw).dst_image_layout(LAYOUT));
        gpu.barrier(commands);
        gpu.raw.cmd_bind_pipeline(commands, vk::PipelineBindPoint::COMPUTE, pipeline);
        gpu.raw.cmd_bind_descriptor_sets(commands, vk::PipelineBindPoint::COMPUTE, layout, 0, &sets[1..], &[]);
        gpu.raw.cmd_dispatch(commands, 1, 1, 1);
        gpu.barrier(commands);
        gpu.raw.cmd_clear_color_image(commands, alias.raw, LAYOUT, &Default::default(), &[alias.range()]);
    });
    Box::new(move || gpu.submit(&[commands]))
}

/// Each frame clears an image twice and waits after each clear, but only the second names a frame boundary.
pub unsafe fn boundaries(gpu: &Gpu) -> Frame<'_> {
    let image = gpu.image(c"result", COLOR, None);
    let clear =
        [gpu.record(|it| gpu.raw.cmd_clear_color_image(it, image.raw, LAYOUT, &Default::default(), &[image.range()]))];
    Box::new(move || {
        gpu.submit(&clear);
        let images = [image.raw];
        let mut boundary = vk::FrameBoundaryEXT::default().flags(vk::FrameBoundaryFlagsEXT::FRAME_END).images(&images);
        let submit = vk::SubmitInfo::default().command_buffers(&clear).push_next(&mut boundary);
        gpu.raw.queue_submit(gpu.queue, &[submit], vk::Fence::null()).unwrap();
        gpu.raw.device_wait_idle().unwrap();
    })
}

/// Every pointer that Vulkan says is ignored leads nowhere, and a structure is of a type that does not exist yet.
pub unsafe fn dangling(gpu: &Gpu) -> Frame<'_> {
    let mut formats = vk::PipelineRenderingCreateInfo::default().color_attachment_formats(&[COLOR]);
    let info = vk::GraphicsPipelineCreateInfo { p_depth_stencil_state: ptr::dangling(), ..Default::default() };
    gpu.pipeline(info.layout(gpu.layout(&[])).push_next(&mut formats), "void main() {}");
    let info = vk::FramebufferCreateInfo { attachment_count: 1, p_attachments: ptr::dangling(), ..Default::default() };
    gpu.raw.create_framebuffer(&info.flags(vk::FramebufferCreateFlags::IMAGELESS), None).unwrap();
    let write = vk::WriteDescriptorSet { descriptor_count: 1, p_image_info: ptr::dangling(), ..Default::default() };
    gpu.raw.update_descriptor_sets(&[write.descriptor_type(vk::DescriptorType::UNIFORM_BUFFER)], &[]);

    let colors = [attachment(gpu.view(gpu.image(c"target", COLOR, None), 0, 1), Load::CLEAR)];
    let future = vk::BaseInStructure { s_type: vk::StructureType::from_raw(1_999_999_000), ..Default::default() };
    let rendering = vk::RenderingInfo { p_next: (&raw const future).cast(), ..Default::default() };
    let commands = gpu.command_buffer(vk::CommandBufferLevel::PRIMARY);
    let begin = vk::CommandBufferBeginInfo { p_inheritance_info: ptr::dangling(), ..Default::default() };
    gpu.raw.begin_command_buffer(commands, &begin).unwrap();
    gpu.raw.cmd_begin_rendering(commands, &rendering.render_area(AREA).layer_count(1).color_attachments(&colors));
    gpu.raw.cmd_end_rendering(commands);
    gpu.raw.end_command_buffer(commands).unwrap();
    Box::new(move || gpu.submit(&[commands]))
}
