//! Every intercepted call, with what the layer does about it. A record is named after the first version of its call.

use super::{Hook, hooks};
use crate::{
    commands::{Commands, bind_points},
    device::Device,
    draws::{DEPTH_TEST, DEPTH_WRITE, STENCIL_TEST},
    json::record,
    layouts::ImageWrite,
    output::{self, guarded, lock},
    pictures::IMAGE_USAGE_TRANSFER_SRC,
    proving::is_proving,
    vk::*,
};

/// `VkDeviceQueueInfo2`, as far as it is read.
#[repr(C)]
struct QueueInfo {
    header: Link,
    flags: u32,
    family: u32,
}

hooks! {
    // The device, memory, buffers and images.
    around vkDestroyDevice(a: Pointer) => |it, device, next| {
        Commands::release_where(&it, |_| true);
        it.unregister();
        next(device, a)
    };
    around vkGetDeviceQueue(family: u32, index: u32, queue: *mut Dispatchable) => |it, device, next| {
        next(device, family, index, queue);
        lock(&it.pictures).queue_families.insert(*queue, family);
    };
    around vkGetDeviceQueue2(info: *const QueueInfo, queue: *mut Dispatchable) => |it, device, next| {
        next(device, info, queue);
        lock(&it.pictures).queue_families.insert(*queue, (*info).family);
    };
    after vkAllocateMemory(info: *const MemoryAllocateInfo, a: Pointer, made: *mut Handle) -> Status
        => |it| it.write(&record!("vkAllocateMemory", handle = *made; *info));
    before vkFreeMemory(handle: Handle, a: Pointer) => |it| it.write(&record!("vkFreeMemory", handle));
    after vkMapMemory(memory: Handle, offset: u64, size: u64, flags: u32, data: Pointer) -> Status
        => |it| it.write(&record!("vkMapMemory", memory));
    after vkMapMemory2 | vkMapMemory2KHR(info: *const MemoryMapInfoKHR, data: Pointer) -> Status
        => |it| it.write(&record!("vkMapMemory"; *info));
    after vkCreateBuffer(info: *const BufferCreateInfo, a: Pointer, made: *mut Handle) -> Status
        => |it| it.write(&record!("vkCreateBuffer", handle = *made, size = (*info).size));
    before vkDestroyBuffer(handle: Handle, a: Pointer) => |it| it.write(&record!("vkDestroyBuffer", handle));
    after vkBindBufferMemory(buffer: Handle, memory: Handle, memory_offset: u64) -> Status
        => |it| it.write(&record!("vkBindBufferMemory", buffer, memory, memory_offset));
    after vkBindBufferMemory2 | vkBindBufferMemory2KHR(count: u32, infos: *const BindBufferMemoryInfo) -> Status
        => |it| array(infos, count).iter().for_each(|info| it.write(&record!("vkBindBufferMemory"; *info)));
    after vkCreateImage(info: *const ImageCreateInfo, a: Pointer, made: *mut Handle) -> Status => |it| {
        it.image_made(*made, &*info);
        it.note_picture(*made, (*info).format, (*info).array_layers);
    };
    before vkDestroyImage(handle: Handle, a: Pointer) => |it| {
        lock(&it.targets).images.remove(&handle);
        lock(&it.pictures).layers.remove(&handle);
        it.write(&record!("vkDestroyImage", handle));
    };
    after vkBindImageMemory(image: Handle, memory: Handle, memory_offset: u64) -> Status
        => |it| it.write(&record!("vkBindImageMemory", image, memory, memory_offset));
    after vkBindImageMemory2 | vkBindImageMemory2KHR(count: u32, infos: *const BindImageMemoryInfo) -> Status
        => |it| array(infos, count).iter().for_each(|info| it.write(&record!("vkBindImageMemory"; *info)));
    after vkCreateImageView(info: *const ImageViewCreateInfo, a: Pointer, made: *mut Handle) -> Status => |it| {
        lock(&it.targets).view_made(*made, &*info);
        it.write(&record!("vkCreateImageView", handle = *made; *info));
    };
    before vkDestroyImageView(handle: Handle, a: Pointer) => |it| {
        lock(&it.targets).views.remove(&handle);
        it.write(&record!("vkDestroyImageView", handle));
    };
    around vkCreateSwapchainKHR(info: *const SwapchainCreateInfoKHR, a: Pointer, made: *mut Handle) -> Status
        => |it, device, next| {
        let readable = SwapchainCreateInfoKHR { image_usage: (*info).image_usage | IMAGE_USAGE_TRANSFER_SRC, ..*info };
        let status = next(device, if is_proving() { &readable } else { info }, a, made);
        if status == SUCCESS {
            guarded(|| it.swapchain_made(*made, &*info));
        }
        status
    };
    before vkDestroySwapchainKHR(handle: Handle, a: Pointer) => |it| {
        lock(&it.targets).swapchain_gone(handle);
        it.write(&record!("vkDestroySwapchain", handle));
    };
    before vkSetDebugUtilsObjectNameEXT(info: *const DebugUtilsObjectNameInfoEXT) -> Status
        => |it| it.write(&record!("vkSetDebugUtilsObjectName"; *info));
    before vkDebugMarkerSetObjectNameEXT(info: *const DebugMarkerObjectNameInfoEXT) -> Status
        => |it| it.write(&record!("vkSetDebugUtilsObjectName", object_handle = (*info).object; *info));

    // Render passes and pipelines.
    after vkCreateRenderPass(info: *const RenderPassCreateInfo, a: Pointer, made: *mut Handle) -> Status
        => |it| it.render_pass_made(*made, &*info);
    after vkCreateRenderPass2 | vkCreateRenderPass2KHR(
        info: *const RenderPassCreateInfo2, a: Pointer, made: *mut Handle,
    ) -> Status => |it| it.render_pass2_made(*made, &*info);
    before vkDestroyRenderPass(handle: Handle, a: Pointer) => |it| {
        lock(&it.targets).render_passes.remove(&handle);
        it.write(&record!("vkDestroyRenderPass", handle));
    };
    after vkCreateFramebuffer(info: *const FramebufferCreateInfo, a: Pointer, made: *mut Handle) -> Status
        => |it| it.framebuffer_made(*made, &*info);
    before vkDestroyFramebuffer(handle: Handle, a: Pointer) => |it| {
        lock(&it.targets).framebuffers.remove(&handle);
        it.write(&record!("vkDestroyFramebuffer", handle));
    };
    after vkCreateShaderModule(info: *const ShaderModuleCreateInfo, a: Pointer, made: *mut Handle) -> Status
        => |it| it.write(&record!("vkCreateShaderModule", handle = *made, p_code = (*info).code()));
    before vkDestroyShaderModule(handle: Handle, a: Pointer)
        => |it| it.write(&record!("vkDestroyShaderModule", handle));
    after vkCreateGraphicsPipelines(
        cache: Handle, count: u32, infos: *const GraphicsPipelineCreateInfo, a: Pointer, made: *mut Handle,
    ) -> Status => |it| {
        let pipelines = array(made, count).iter().zip(array(infos, count)).filter(|(handle, _)| **handle != 0);
        pipelines.for_each(|(handle, info)| it.graphics_pipeline_made(*handle, info));
    };
    after vkCreateComputePipelines(
        cache: Handle, count: u32, infos: *const ComputePipelineCreateInfo, a: Pointer, made: *mut Handle,
    ) -> Status => |it| {
        let pipelines = array(made, count).iter().zip(array(infos, count)).filter(|(handle, _)| **handle != 0);
        pipelines.for_each(|(handle, info)| it.write(&record!("vkCreatePipeline", handle; *info)));
    };
    before vkDestroyPipeline(handle: Handle, a: Pointer) => |it| it.write(&record!("vkDestroyPipeline", handle));

    // Descriptors.
    after vkCreateDescriptorSetLayout(
        info: *const DescriptorSetLayoutCreateInfo, a: Pointer, made: *mut Handle,
    ) -> Status => |it| it.set_layout_made(*made, &*info);
    before vkDestroyDescriptorSetLayout(handle: Handle, a: Pointer) => |it| {
        lock(&it.layouts).with_images.remove(&handle);
        it.write(&record!("vkDestroyDescriptorSetLayout", handle));
    };
    after vkCreatePipelineLayout(info: *const PipelineLayoutCreateInfo, a: Pointer, made: *mut Handle) -> Status
        => |it| it.pipeline_layout_made(*made, &*info);
    before vkDestroyPipelineLayout(handle: Handle, a: Pointer) => |it| lock(&it.layouts).image_sets.remove(&handle);
    after vkCreateDescriptorUpdateTemplate | vkCreateDescriptorUpdateTemplateKHR(
        info: *const DescriptorUpdateTemplateCreateInfo, a: Pointer, made: *mut Handle,
    ) -> Status => |it| it.template_made(*made, &*info);
    before vkDestroyDescriptorUpdateTemplate | vkDestroyDescriptorUpdateTemplateKHR(handle: Handle, a: Pointer)
        => |it| lock(&it.layouts).templates.remove(&handle);
    after vkAllocateDescriptorSets(info: *const DescriptorSetAllocateInfo, sets: *mut Handle) -> Status
        => |it| it.sets_allocated(&*info, sets);
    before vkFreeDescriptorSets(pool: Handle, count: u32, sets: *const Handle) -> Status
        => |it| it.write(&record!("vkFreeDescriptorSets", p_descriptor_sets = array(sets, count)));
    before vkResetDescriptorPool(handle: Handle, flags: u32) -> Status
        => |it| it.write(&record!("vkResetDescriptorPool", handle));
    before vkDestroyDescriptorPool(handle: Handle, a: Pointer)
        => |it| it.write(&record!("vkResetDescriptorPool", handle));
    before vkUpdateDescriptorSets(
        count: u32, writes: *const WriteDescriptorSet, copy_count: u32, copies: *const CopyDescriptorSet,
    ) => |it| it.sets_updated(ImageWrite::of_writes(array(writes, count)), array(copies, copy_count));
    before vkUpdateDescriptorSetWithTemplate | vkUpdateDescriptorSetWithTemplateKHR(
        set: Handle, template: Handle, data: Pointer,
    ) => |it| it.template(template).map(|template| it.sets_updated(template.writes(set, data), &[]));

    // Command buffers.
    after vkAllocateCommandBuffers(info: *const CommandBufferAllocateInfo, made: *mut Dispatchable) -> Status
        => |it| Commands::allocated(&it, (*info).command_pool, array(made, (*info).command_buffer_count));
    around vkFreeCommandBuffers(pool: Handle, count: u32, freed: *const Dispatchable) => |it, device, next| {
        Commands::release(&it, array(freed, count));
        next(device, pool, count, freed)
    };
    around vkDestroyCommandPool(pool: Handle, a: Pointer) => |it, device, next| {
        Commands::release_where(&it, |its_pool| its_pool == pool && pool != 0);
        next(device, pool, a)
    };
    command vkBeginCommandBuffer(info: *const CommandBufferBeginInfo) -> Status => |it| it.begin(&*info);
    command vkEndCommandBuffer() -> Status => |it| it.end();
    command vkCmdExecuteCommands(count: u32, secondaries: *const Dispatchable) => |it| {
        let (p_command_buffers, is_observed) = (array(secondaries, count), it.observers > 0);
        it.write(&record!("vkCmdExecuteCommands", p_command_buffers, is_observed));
    };
    command vkCmdBeginDebugUtilsLabelEXT(label: *const DebugUtilsLabelEXT) => |it| it.begin_label((*label).p_label_name);
    command vkCmdEndDebugUtilsLabelEXT() => |it| it.end_label();
    // `VkDebugMarkerMarkerInfoEXT` is laid out as a label is.
    command vkCmdDebugMarkerBeginEXT(label: *const DebugUtilsLabelEXT) => |it| it.begin_label((*label).p_label_name);
    command vkCmdDebugMarkerEndEXT() => |it| it.end_label();

    // Render pass instances.
    command vkCmdBeginRenderPass(info: *const RenderPassBeginInfo, contents: u32) => |it| it.begin_render_pass(&*info);
    command vkCmdBeginRenderPass2 | vkCmdBeginRenderPass2KHR(info: *const RenderPassBeginInfo, subpass: Pointer)
        => |it| it.begin_render_pass(&*info);
    command vkCmdNextSubpass(contents: u32) => |it| it.write(&record!("vkCmdNextSubpass"));
    command vkCmdNextSubpass2 | vkCmdNextSubpass2KHR(begin: Pointer, end: Pointer)
        => |it| it.write(&record!("vkCmdNextSubpass"));
    ended vkCmdEndRenderPass() => |it| it.render_pass_ended();
    ended vkCmdEndRenderPass2 | vkCmdEndRenderPass2KHR(info: Pointer) => |it| it.render_pass_ended();
    command vkCmdBeginRendering | vkCmdBeginRenderingKHR(info: *const RenderingInfo) => |it| it.begin_rendering(&*info);
    ended vkCmdEndRendering | vkCmdEndRenderingKHR() => |it| it.render_pass_ended();
    ended vkCmdEndRendering2EXT | vkCmdEndRendering2KHR(info: Pointer) => |it| it.render_pass_ended();
    command vkCmdSetRenderingAttachmentLocations | vkCmdSetRenderingAttachmentLocationsKHR(
        info: *const RenderingAttachmentLocationInfoKHR,
    ) => |it| it.write(&record!("vkCmdSetRenderingAttachmentLocations"; *info));
    command vkCmdClearAttachments(count: u32, cleared: *const ClearAttachment, rect_count: u32, rects: *const ClearRect)
        => |it| {
        let (p_attachments, p_rects, is_conditional) = (array(cleared, count), array(rects, rect_count), it.is_conditional);
        it.write(&record!("vkCmdClearAttachments", p_attachments, p_rects, is_conditional));
    };

    // State.
    command vkCmdBindPipeline(point: u32, pipeline: Handle) => |it| it.bound(point).map(|it| it.bind_pipeline(pipeline));
    command vkCmdBindDescriptorSets(
        point: u32, layout: Handle, first: u32, count: u32, sets: *const Handle, offset_count: u32, offsets: Pointer,
    ) => |it| it.bind_sets(point, layout, first, array(sets, count));
    command vkCmdBindDescriptorSets2 | vkCmdBindDescriptorSets2KHR(info: *const BindDescriptorSetsInfoKHR) => |it| {
        let (info, sets) = (&*info, array((*info).p_descriptor_sets, (*info).descriptor_set_count));
        bind_points(info.stage_flags).for_each(|point| it.bind_sets(point, info.layout, info.first_set, sets));
    };
    command vkCmdPushDescriptorSet | vkCmdPushDescriptorSetKHR(
        point: u32, layout: Handle, set: u32, count: u32, writes: *const WriteDescriptorSet,
    ) => |it| it.push(point, set, array(writes, count));
    command vkCmdPushDescriptorSet2 | vkCmdPushDescriptorSet2KHR(info: *const PushDescriptorSetInfoKHR) => |it| {
        let writes = array((*info).p_descriptor_writes, (*info).descriptor_write_count);
        bind_points((*info).stage_flags).for_each(|point| it.push(point, (*info).set, writes));
    };
    command vkCmdPushDescriptorSetWithTemplate | vkCmdPushDescriptorSetWithTemplateKHR(
        template: Handle, layout: Handle, set: u32, data: Pointer,
    ) => |it| it.push_with_template(template, set, data);
    command vkCmdPushDescriptorSetWithTemplate2 | vkCmdPushDescriptorSetWithTemplate2KHR(
        info: *const PushDescriptorSetWithTemplateInfoKHR,
    ) => |it| it.push_with_template((*info).descriptor_update_template, (*info).set, (*info).p_data.0);
    command vkCmdSetDepthTestEnable | vkCmdSetDepthTestEnableEXT(on: u32) => |it| it.graphics.set_state(DEPTH_TEST, on);
    command vkCmdSetDepthWriteEnable | vkCmdSetDepthWriteEnableEXT(on: u32)
        => |it| it.graphics.set_state(DEPTH_WRITE, on);
    command vkCmdSetStencilTestEnable | vkCmdSetStencilTestEnableEXT(on: u32)
        => |it| it.graphics.set_state(STENCIL_TEST, on);
    command vkCmdBeginQuery(pool: Handle, query: u32, flags: u32) => |it| it.observers += 1;
    command vkCmdEndQuery(pool: Handle, query: u32) => |it| it.observers = it.observers.saturating_sub(1);
    command vkCmdBeginQueryIndexedEXT(pool: Handle, query: u32, flags: u32, index: u32) => |it| it.observers += 1;
    command vkCmdEndQueryIndexedEXT(pool: Handle, query: u32, index: u32)
        => |it| it.observers = it.observers.saturating_sub(1);
    command vkCmdBeginTransformFeedbackEXT(a: u32, b: u32, c: Pointer, d: Pointer) => |it| it.observers += 1;
    command vkCmdEndTransformFeedbackEXT(a: u32, b: u32, c: Pointer, d: Pointer)
        => |it| it.observers = it.observers.saturating_sub(1);
    command vkCmdBeginConditionalRenderingEXT(info: Pointer) => |it| it.is_conditional = true;
    command vkCmdEndConditionalRenderingEXT() => |it| it.is_conditional = false;

    // Draws and dispatches. Their arguments are only passed on.
    command vkCmdDraw(a: u32, b: u32, c: u32, d: u32) => |it| it.draw();
    command vkCmdDrawIndexed(a: u32, b: u32, c: u32, d: i32, e: u32) => |it| it.draw();
    command vkCmdDrawIndirect(a: Handle, b: u64, c: u32, d: u32) => |it| it.draw();
    command vkCmdDrawIndexedIndirect(a: Handle, b: u64, c: u32, d: u32) => |it| it.draw();
    command vkCmdDrawIndirectCount | vkCmdDrawIndirectCountAMD | vkCmdDrawIndirectCountKHR(
        a: Handle, b: u64, c: Handle, d: u64, e: u32, f: u32,
    ) => |it| it.draw();
    command vkCmdDrawIndexedIndirectCount | vkCmdDrawIndexedIndirectCountAMD | vkCmdDrawIndexedIndirectCountKHR(
        a: Handle, b: u64, c: Handle, d: u64, e: u32, f: u32,
    ) => |it| it.draw();
    command vkCmdDrawIndirectByteCountEXT(a: u32, b: u32, c: Handle, d: u64, e: u32, f: u32) => |it| it.draw();
    command vkCmdDrawMultiEXT(a: u32, b: Pointer, c: u32, d: u32, e: u32) => |it| it.draw();
    command vkCmdDrawMultiIndexedEXT(a: u32, b: Pointer, c: u32, d: u32, e: u32, f: Pointer) => |it| it.draw();
    command vkCmdDrawMeshTasksEXT(a: u32, b: u32, c: u32) => |it| it.draw();
    command vkCmdDrawMeshTasksIndirectEXT(a: Handle, b: u64, c: u32, d: u32) => |it| it.draw();
    command vkCmdDrawMeshTasksIndirectCountEXT(a: Handle, b: u64, c: Handle, d: u64, e: u32, f: u32) => |it| it.draw();
    command vkCmdDrawMeshTasksNV(a: u32, b: u32) => |it| it.draw();
    command vkCmdDrawMeshTasksIndirectNV(a: Handle, b: u64, c: u32, d: u32) => |it| it.draw();
    command vkCmdDrawMeshTasksIndirectCountNV(a: Handle, b: u64, c: Handle, d: u64, e: u32, f: u32) => |it| it.draw();
    command vkCmdDispatch(a: u32, b: u32, c: u32) => |it| it.dispatch();
    command vkCmdDispatchIndirect(a: Handle, b: u64) => |it| it.dispatch();
    command vkCmdDispatchBase | vkCmdDispatchBaseKHR(a: u32, b: u32, c: u32, d: u32, e: u32, f: u32)
        => |it| it.dispatch();

    // Commands whose shaders or descriptors cannot be followed.
    command vkCmdBindDescriptorBuffersEXT(a: u32, b: Pointer) => |it| it.unseen("vkCmdBindDescriptorBuffersEXT");
    command vkCmdBindResourceHeapEXT(a: Pointer) => |it| it.unseen("vkCmdBindResourceHeapEXT");
    command vkCmdBindShadersEXT(a: u32, b: Pointer, c: Pointer)
        => |it| (0..2).for_each(|point| _ = it.bound(point).map(|it| it.bind_pipeline(0)));
    command vkCmdTraceRaysKHR(a: Pointer, b: Pointer, c: Pointer, d: Pointer, e: u32, f: u32, g: u32)
        => |it| it.unseen("vkCmdTraceRaysKHR");
    command vkCmdTraceRaysIndirectKHR(a: Pointer, b: Pointer, c: Pointer, d: Pointer, e: u64)
        => |it| it.unseen("vkCmdTraceRaysIndirectKHR");
    command vkCmdTraceRaysIndirect2KHR(a: u64) => |it| it.unseen("vkCmdTraceRaysIndirect2KHR");
    command vkCmdExecuteGeneratedCommandsNV(a: u32, b: Pointer) => |it| it.unseen("vkCmdExecuteGeneratedCommandsNV");
    command vkCmdExecuteGeneratedCommandsEXT(a: u32, b: Pointer) => |it| it.unseen("vkCmdExecuteGeneratedCommandsEXT");

    // Barriers.
    command vkCmdPipelineBarrier(
        from: u32, to: u32, flags: u32, count: u32, memory: *const MemoryBarrier, buffer_count: u32, buffers: Pointer,
        image_count: u32, images: *const ImageMemoryBarrier,
    ) => |it| it.barrier1([from, to, flags], array(memory, count), array(images, image_count));
    command vkCmdWaitEvents(
        event_count: u32, events: Pointer, from: u32, to: u32, count: u32, memory: *const MemoryBarrier,
        buffer_count: u32, buffers: Pointer, image_count: u32, images: *const ImageMemoryBarrier,
    ) => |it| it.barrier1([from, to, 0], array(memory, count), array(images, image_count));
    command vkCmdPipelineBarrier2 | vkCmdPipelineBarrier2KHR(info: *const DependencyInfo) => |it| it.barrier2(&*info);
    command vkCmdWaitEvents2 | vkCmdWaitEvents2KHR(count: u32, events: Pointer, infos: *const DependencyInfo)
        => |it| array(infos, count).iter().for_each(|info| it.barrier2(info));

    // Transfers.
    command vkCmdCopyBuffer(src_buffer: Handle, dst_buffer: Handle, count: u32, regions: *const BufferCopy)
        => |it| it.write(&record!("vkCmdCopyBuffer", src_buffer, dst_buffer, p_regions = array(regions, count)));
    command vkCmdCopyBuffer2 | vkCmdCopyBuffer2KHR(info: *const CopyBufferInfo2)
        => |it| it.write(&record!("vkCmdCopyBuffer"; *info));
    command vkCmdFillBuffer(dst_buffer: Handle, dst_offset: u64, size: u64, data: u32)
        => |it| it.write(&record!("vkCmdFillBuffer", dst_buffer, dst_offset, size));
    command vkCmdUpdateBuffer(dst_buffer: Handle, dst_offset: u64, size: u64, data: Pointer)
        => |it| it.write(&record!("vkCmdUpdateBuffer", dst_buffer, dst_offset, size));
    command vkCmdCopyBufferToImage(
        src_buffer: Handle, dst_image: Handle, layout: u32, count: u32, regions: *const BufferImageCopy,
    ) => |it| it.write(&record!("vkCmdCopyBufferToImage", src_buffer, dst_image, p_regions = array(regions, count)));
    command vkCmdCopyBufferToImage2 | vkCmdCopyBufferToImage2KHR(info: *const CopyBufferToImageInfo2)
        => |it| it.write(&record!("vkCmdCopyBufferToImage"; *info));
    command vkCmdCopyImageToBuffer(
        src_image: Handle, layout: u32, dst_buffer: Handle, count: u32, regions: *const BufferImageCopy,
    ) => |it| {
        it.write(&record!("vkCmdCopyImageToBuffer", src_image, dst_buffer, p_regions = array(regions, count)));
        it.copy_picture(src_image, layout, array(regions, count).iter().copied());
    };
    command vkCmdCopyImageToBuffer2 | vkCmdCopyImageToBuffer2KHR(info: *const CopyImageToBufferInfo2) => |it| {
        it.write(&record!("vkCmdCopyImageToBuffer"; *info));
        let regions = array((*info).p_regions, (*info).region_count).iter().map(BufferImageCopy2::first_version);
        it.copy_picture((*info).src_image, (*info).src_image_layout, regions);
    };
    command vkCmdCopyImage(src_image: Handle, a: u32, dst_image: Handle, b: u32, count: u32, regions: *const ImageCopy)
        => |it| it.write(&record!("vkCmdCopyImage", src_image, dst_image, p_regions = array(regions, count)));
    command vkCmdCopyImage2 | vkCmdCopyImage2KHR(info: *const CopyImageInfo2)
        => |it| it.write(&record!("vkCmdCopyImage"; *info));
    // A resolve's structures are laid out as a copy's are.
    command vkCmdResolveImage(
        src_image: Handle, a: u32, dst_image: Handle, b: u32, count: u32, regions: *const ImageCopy,
    ) => |it| it.write(&record!("vkCmdResolveImage", src_image, dst_image, p_regions = array(regions, count)));
    command vkCmdResolveImage2 | vkCmdResolveImage2KHR(info: *const CopyImageInfo2)
        => |it| it.write(&record!("vkCmdResolveImage"; *info));
    command vkCmdBlitImage(
        src_image: Handle, a: u32, dst_image: Handle, b: u32, count: u32, regions: *const ImageBlit, filter: u32,
    ) => |it| it.write(&record!("vkCmdBlitImage", src_image, dst_image, p_regions = array(regions, count)));
    command vkCmdBlitImage2 | vkCmdBlitImage2KHR(info: *const BlitImageInfo2)
        => |it| it.write(&record!("vkCmdBlitImage"; *info));
    command vkCmdClearColorImage(
        image: Handle, layout: u32, value: Pointer, count: u32, ranges: *const ImageSubresourceRange,
    ) => |it| it.write(&record!("vkCmdClearColorImage", image, p_ranges = array(ranges, count)));
    command vkCmdClearDepthStencilImage(
        image: Handle, layout: u32, value: Pointer, count: u32, ranges: *const ImageSubresourceRange,
    ) => |it| it.write(&record!("vkCmdClearDepthStencilImage", image, p_ranges = array(ranges, count)));

    // Queues, and the ends of frames.
    around vkQueueSubmit(count: u32, submits: *const SubmitInfo, fence: Handle) -> Status => |it, queue, next| {
        let p_submits = array(submits, count);
        guarded(|| it.submitting(&record!("vkQueueSubmit", queue, p_submits), p_submits.iter().map(|it| it.p_next)));
        let status = next(queue, count, submits, fence);
        let submitted = p_submits.iter().flat_map(|it| array(it.p_command_buffers, it.command_buffer_count));
        guarded(|| it.hash_copies(queue, submitted.copied().filter(|_| status == SUCCESS)));
        status
    };
    around vkQueueSubmit2 | vkQueueSubmit2KHR(count: u32, submits: *const SubmitInfo2, fence: Handle) -> Status
        => |it, queue, next| {
        let p_submits = array(submits, count);
        guarded(|| it.submitting(&record!("vkQueueSubmit", queue, p_submits), p_submits.iter().map(|it| it.p_next)));
        let status = next(queue, count, submits, fence);
        let submitted = p_submits.iter().flat_map(|it| array(it.p_command_buffer_infos, it.command_buffer_info_count));
        guarded(|| it.hash_copies(queue, submitted.map(|it| it.command_buffer).filter(|_| status == SUCCESS)));
        status
    };
    around vkQueuePresentKHR(info: *const PresentInfoKHR) -> Status => |it, queue, next| {
        let has_waited = is_proving() && guarded(|| it.hash_presented(queue, &*info)).flatten().is_some();
        it.write(&record!("vkQueuePresent", queue; *info));
        output::flush();
        it.frame_marked();
        let without_semaphores = PresentInfoKHR { wait_semaphore_count: 0, ..*info };
        next(queue, if has_waited { &without_semaphores } else { info })
    };
    after vkCreateSemaphore(info: *const SemaphoreCreateInfo, a: Pointer, made: *mut Handle) -> Status
        => |it| it.write(&record!("vkCreateSemaphore", handle = *made; *info));
    before vkDestroySemaphore(handle: Handle, a: Pointer) => |it| it.write(&record!("vkDestroySemaphore", handle));
    before vkSignalSemaphore | vkSignalSemaphoreKHR(info: *const SemaphoreSignalInfo) -> Status
        => |it| it.write(&record!("vkSignalSemaphore"; *info));
    around vkQueueWaitIdle() -> Status => |it, queue, next| it.waited(next(queue));
    around vkDeviceWaitIdle() -> Status => |it, device, next| it.waited(next(device));
    around vkGetFenceStatus(fence: Handle) -> Status => |it, device, next| it.waited(next(device, fence));
    around vkWaitForFences(count: u32, fences: Pointer, all: u32, timeout: u64) -> Status
        => |it, device, next| it.waited(next(device, count, fences, all, timeout));
    around vkWaitSemaphores | vkWaitSemaphoresKHR(info: Pointer, timeout: u64) -> Status
        => |it, device, next| it.waited(next(device, info, timeout));
}
