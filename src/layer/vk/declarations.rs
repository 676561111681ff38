//! The Vulkan structures that the layer reads, under the names that ash gives them and their members.
//!
//! `Name = N` begins with an `sType` of N and a `pNext`. `member: *const T [count]` is an array. Enumerations and flags
//! are plain numbers.

use super::*;

structures! {
    Offset2D { x: i32, y: i32 }
    Offset3D { x: i32, y: i32, z: i32 }
    Extent2D { width: u32, height: u32 }
    Extent3D { width: u32, height: u32, depth: u32 }
    Rect2D { offset: Offset2D, extent: Extent2D }
    ApplicationInfo = 0 {
        p_application_name: Unread<Pointer>, application_version: u32, p_engine_name: Unread<Pointer>,
        engine_version: u32, api_version: u32,
    }
    InstanceCreateInfo = 1 {
        flags: u32, p_application_info: *const ApplicationInfo, enabled_layer_count: u32,
        pp_enabled_layer_names: Unread<Pointer>, enabled_extension_count: u32,
        pp_enabled_extension_names: *const Text [enabled_extension_count],
    }
    DeviceCreateInfo = 3 {
        flags: u32, queue_create_info_count: u32, p_queue_create_infos: Unread<Pointer>, enabled_layer_count: u32,
        pp_enabled_layer_names: Unread<Pointer>, enabled_extension_count: u32,
        pp_enabled_extension_names: *const Text [enabled_extension_count], p_enabled_features: Unread<Pointer>,
    }
    MemoryType { property_flags: u32, heap_index: u32 }
    MemoryRequirements { size: u64, alignment: u64, memory_type_bits: u32 }
    MemoryAllocateInfo = 5 { allocation_size: u64, memory_type_index: u32 }
    MemoryMapInfoKHR = 1_000_271_000 { flags: u32, memory: Handle, offset: u64, size: u64 }
    BufferCreateInfo = 12 {
        flags: u32, size: u64, usage: u32, sharing_mode: u32, queue_family_index_count: u32,
        p_queue_family_indices: Unread<Pointer>,
    }
    BindBufferMemoryInfo = 1_000_157_000 { buffer: Handle, memory: Handle, memory_offset: u64 }
    ImageCreateInfo = 14 {
        flags: u32, image_type: u32, format: u32, extent: Extent3D, mip_levels: u32, array_layers: u32, samples: u32,
        tiling: u32, usage: u32, sharing_mode: u32, queue_family_index_count: u32,
        p_queue_family_indices: Unread<Pointer>, initial_layout: u32,
    }
    BindImageMemoryInfo = 1_000_157_001 { image: Handle, memory: Handle, memory_offset: u64 }
    ImageSubresourceRange {
        aspect_mask: u32, base_mip_level: u32, level_count: u32, base_array_layer: u32, layer_count: u32,
    }
    ImageSubresourceLayers { aspect_mask: u32, mip_level: u32, base_array_layer: u32, layer_count: u32 }
    ImageViewCreateInfo = 15 {
        flags: u32, image: Handle, view_type: u32, format: u32, components: Unread<[u32; 4]>,
        subresource_range: ImageSubresourceRange,
    }
    SwapchainCreateInfoKHR = 1_000_001_000 {
        flags: u32, surface: Handle, min_image_count: u32, image_format: u32, image_color_space: u32,
        image_extent: Extent2D, image_array_layers: u32, image_usage: u32, image_sharing_mode: u32,
        queue_family_index_count: u32, p_queue_family_indices: Unread<Pointer>, pre_transform: u32,
        composite_alpha: u32, present_mode: u32, clipped: u32, old_swapchain: Handle,
    }
    DebugUtilsObjectNameInfoEXT = 1_000_128_000 { object_type: u32, object_handle: u64, p_object_name: Text }
    DebugMarkerObjectNameInfoEXT = 1_000_022_000 { object_type: u32, object: u64, p_object_name: Text }
    DebugUtilsLabelEXT = 1_000_128_002 { p_label_name: Text, color: Unread<[f32; 4]> }
    AttachmentDescription {
        flags: u32, format: u32, samples: u32, load_op: u32, store_op: u32, stencil_load_op: u32, stencil_store_op: u32,
        initial_layout: u32, final_layout: u32,
    }
    AttachmentDescription2 = 1_000_109_000 {
        flags: u32, format: u32, samples: u32, load_op: u32, store_op: u32, stencil_load_op: u32, stencil_store_op: u32,
        initial_layout: u32, final_layout: u32,
    }
    AttachmentReference { attachment: u32, layout: u32 }
    AttachmentReference2 = 1_000_109_001 { attachment: u32, layout: u32, aspect_mask: u32 }
    SubpassDescription {
        flags: u32, pipeline_bind_point: u32, input_attachment_count: u32,
        p_input_attachments: *const AttachmentReference [input_attachment_count], color_attachment_count: u32,
        p_color_attachments: *const AttachmentReference [color_attachment_count],
        p_resolve_attachments: *const AttachmentReference [color_attachment_count],
        p_depth_stencil_attachment: *const AttachmentReference, preserve_attachment_count: u32,
        p_preserve_attachments: Unread<Pointer>,
    }
    SubpassDescription2 = 1_000_109_002 {
        flags: u32, pipeline_bind_point: u32, view_mask: u32, input_attachment_count: u32,
        p_input_attachments: *const AttachmentReference2 [input_attachment_count], color_attachment_count: u32,
        p_color_attachments: *const AttachmentReference2 [color_attachment_count],
        p_resolve_attachments: *const AttachmentReference2 [color_attachment_count],
        p_depth_stencil_attachment: *const AttachmentReference2, preserve_attachment_count: u32,
        p_preserve_attachments: Unread<Pointer>,
    }
    SubpassDescriptionDepthStencilResolve = 1_000_199_001 {
        depth_resolve_mode: u32, stencil_resolve_mode: u32,
        p_depth_stencil_resolve_attachment: *const AttachmentReference2,
    }
    SubpassDependency {
        src_subpass: u32, dst_subpass: u32, src_stage_mask: u32, dst_stage_mask: u32, src_access_mask: u32,
        dst_access_mask: u32, dependency_flags: u32,
    }
    SubpassDependency2 = 1_000_109_003 {
        src_subpass: u32, dst_subpass: u32, src_stage_mask: u32, dst_stage_mask: u32, src_access_mask: u32,
        dst_access_mask: u32, dependency_flags: u32, view_offset: i32,
    }
    RenderPassCreateInfo = 38 {
        flags: u32, attachment_count: u32, p_attachments: *const AttachmentDescription [attachment_count],
        subpass_count: u32, p_subpasses: *const SubpassDescription [subpass_count], dependency_count: u32,
        p_dependencies: *const SubpassDependency [dependency_count],
    }
    RenderPassCreateInfo2 = 1_000_109_004 {
        flags: u32, attachment_count: u32, p_attachments: *const AttachmentDescription2 [attachment_count],
        subpass_count: u32, p_subpasses: *const SubpassDescription2 [subpass_count], dependency_count: u32,
        p_dependencies: *const SubpassDependency2 [dependency_count], correlated_view_mask_count: u32,
        p_correlated_view_masks: Unread<Pointer>,
    }
    RenderPassMultiviewCreateInfo = 1_000_053_000 {
        subpass_count: u32, p_view_masks: *const u32 [subpass_count], dependency_count: u32,
        p_view_offsets: Unread<Pointer>, correlation_mask_count: u32, p_correlation_masks: Unread<Pointer>,
    }
    FramebufferCreateInfo = 37 {
        flags: u32, render_pass: Handle, attachment_count: u32, p_attachments: Unread<*const Handle>, width: u32,
        height: u32, layers: u32,
    }
    RenderPassBeginInfo = 43 {
        render_pass: Handle, framebuffer: Handle, render_area: Rect2D, clear_value_count: u32,
        p_clear_values: Unread<*const [u32; 4]>,
    }
    RenderPassAttachmentBeginInfo = 1_000_108_003 {
        attachment_count: u32, p_attachments: *const Handle [attachment_count],
    }
    RenderingAttachmentInfo = 1_000_044_001 {
        image_view: Handle, image_layout: u32, resolve_mode: u32, resolve_image_view: Handle, resolve_image_layout: u32,
        load_op: u32, store_op: u32, clear_value: Unread<[u32; 4]>,
    }
    RenderingInfo = 1_000_044_000 {
        flags: u32, render_area: Rect2D, layer_count: u32, view_mask: u32, color_attachment_count: u32,
        p_color_attachments: *const RenderingAttachmentInfo [color_attachment_count],
        p_depth_attachment: *const RenderingAttachmentInfo, p_stencil_attachment: *const RenderingAttachmentInfo,
    }
    RenderingAttachmentLocationInfoKHR = 1_000_232_001 {
        color_attachment_count: u32, p_color_attachment_locations: *const u32 [color_attachment_count],
    }
    ClearAttachment { aspect_mask: u32, color_attachment: u32, clear_value: Unread<[u32; 4]> }
    ClearRect { rect: Rect2D, base_array_layer: u32, layer_count: u32 }
    DescriptorSetLayoutBinding {
        binding: u32, descriptor_type: u32, descriptor_count: u32, stage_flags: u32,
        p_immutable_samplers: Unread<Pointer>,
    }
    DescriptorSetLayoutCreateInfo = 32 {
        flags: u32, binding_count: u32, p_bindings: *const DescriptorSetLayoutBinding [binding_count],
    }
    PipelineLayoutCreateInfo = 30 {
        flags: u32, set_layout_count: u32, p_set_layouts: *const Handle [set_layout_count],
        push_constant_range_count: u32, p_push_constant_ranges: Unread<Pointer>,
    }
    DescriptorSetAllocateInfo = 34 {
        descriptor_pool: Handle, descriptor_set_count: u32, p_set_layouts: *const Handle [descriptor_set_count],
    }
    DescriptorImageInfo { sampler: Handle, image_view: Handle, image_layout: u32 }
    WriteDescriptorSet = 35 {
        dst_set: Handle, dst_binding: u32, dst_array_element: u32, descriptor_count: u32, descriptor_type: u32,
        p_image_info: Unread<*const DescriptorImageInfo>, p_buffer_info: Unread<Pointer>,
        p_texel_buffer_view: Unread<Pointer>,
    }
    CopyDescriptorSet = 36 {
        src_set: Handle, src_binding: u32, src_array_element: u32, dst_set: Handle, dst_binding: u32,
        dst_array_element: u32, descriptor_count: u32,
    }
    DescriptorUpdateTemplateEntry {
        dst_binding: u32, dst_array_element: u32, descriptor_count: u32, descriptor_type: u32, offset: usize,
        stride: usize,
    }
    DescriptorUpdateTemplateCreateInfo = 1_000_085_000 {
        flags: u32, descriptor_update_entry_count: u32,
        p_descriptor_update_entries: *const DescriptorUpdateTemplateEntry [descriptor_update_entry_count],
        template_type: u32, descriptor_set_layout: Handle, pipeline_bind_point: u32, pipeline_layout: Handle, set: u32,
    }
    BindDescriptorSetsInfoKHR = 1_000_545_003 {
        stage_flags: u32, layout: Handle, first_set: u32, descriptor_set_count: u32,
        p_descriptor_sets: *const Handle [descriptor_set_count], dynamic_offset_count: u32,
        p_dynamic_offsets: Unread<Pointer>,
    }
    PushDescriptorSetInfoKHR = 1_000_545_005 {
        stage_flags: u32, layout: Handle, set: u32, descriptor_write_count: u32,
        p_descriptor_writes: *const WriteDescriptorSet [descriptor_write_count],
    }
    PushDescriptorSetWithTemplateInfoKHR = 1_000_545_006 {
        descriptor_update_template: Handle, layout: Handle, set: u32, p_data: Unread<Pointer>,
    }
    ShaderModuleCreateInfo = 16 { flags: u32, code_size: usize, p_code: Unread<Pointer> }
    PipelineShaderStageCreateInfo = 18 {
        flags: u32, stage: u32, module: Handle, p_name: Text, p_specialization_info: Unread<Pointer>,
    }
    PipelineRasterizationStateCreateInfo = 23 {
        flags: u32, depth_clamp_enable: u32, rasterizer_discard_enable: u32, polygon_mode: u32, cull_mode: u32,
        front_face: u32, depth_bias_enable: u32, depth_bias_constant_factor: Unread<f32>, depth_bias_clamp: Unread<f32>,
        depth_bias_slope_factor: Unread<f32>, line_width: Unread<f32>,
    }
    StencilOpState {
        fail_op: u32, pass_op: u32, depth_fail_op: u32, compare_op: u32, compare_mask: u32, write_mask: u32,
        reference: u32,
    }
    PipelineDepthStencilStateCreateInfo = 25 {
        flags: u32, depth_test_enable: u32, depth_write_enable: u32, depth_compare_op: u32,
        depth_bounds_test_enable: u32, stencil_test_enable: u32, front: StencilOpState, back: StencilOpState,
        min_depth_bounds: Unread<f32>, max_depth_bounds: Unread<f32>,
    }
    PipelineDynamicStateCreateInfo = 27 {
        flags: u32, dynamic_state_count: u32, p_dynamic_states: *const u32 [dynamic_state_count],
    }
    PipelineRenderingCreateInfo = 1_000_044_002 {
        view_mask: u32, color_attachment_count: u32, p_color_attachment_formats: Unread<Pointer>,
        depth_attachment_format: u32, stencil_attachment_format: u32,
    }
    PipelineLibraryCreateInfoKHR = 1_000_290_000 { library_count: u32, p_libraries: *const Handle [library_count] }
    GraphicsPipelineLibraryCreateInfoEXT = 1_000_320_002 { flags: u32 }
    PipelineCreateFlags2CreateInfoKHR = 1_000_470_005 { flags: u64 }
    GraphicsPipelineCreateInfo = 28 {
        flags: u32, stage_count: u32, p_stages: *const PipelineShaderStageCreateInfo [stage_count],
        p_vertex_input_state: Unread<Pointer>, p_input_assembly_state: Unread<Pointer>,
        p_tessellation_state: Unread<Pointer>, p_viewport_state: Unread<Pointer>,
        p_rasterization_state: Unread<*const PipelineRasterizationStateCreateInfo>,
        p_multisample_state: Unread<Pointer>, p_depth_stencil_state: *const PipelineDepthStencilStateCreateInfo,
        p_color_blend_state: Unread<Pointer>, p_dynamic_state: *const PipelineDynamicStateCreateInfo, layout: Handle,
        render_pass: Handle, subpass: u32, base_pipeline_handle: Handle, base_pipeline_index: i32,
    }
    ComputePipelineCreateInfo = 29 {
        flags: u32, stage: PipelineShaderStageCreateInfo, layout: Handle, base_pipeline_handle: Handle,
        base_pipeline_index: i32,
    }
    CommandPoolCreateInfo = 39 { flags: u32, queue_family_index: u32 }
    CommandBufferAllocateInfo = 40 { command_pool: Handle, level: u32, command_buffer_count: u32 }
    CommandBufferBeginInfo = 42 { flags: u32, p_inheritance_info: Unread<Pointer> }
    MemoryBarrier = 46 { src_access_mask: u32, dst_access_mask: u32 }
    MemoryBarrier2 = 1_000_314_000 {
        src_stage_mask: u64, src_access_mask: u64, dst_stage_mask: u64, dst_access_mask: u64,
    }
    ImageMemoryBarrier = 45 {
        src_access_mask: u32, dst_access_mask: u32, old_layout: u32, new_layout: u32, src_queue_family_index: u32,
        dst_queue_family_index: u32, image: Handle, subresource_range: ImageSubresourceRange,
    }
    ImageMemoryBarrier2 = 1_000_314_002 {
        src_stage_mask: u64, src_access_mask: u64, dst_stage_mask: u64, dst_access_mask: u64, old_layout: u32,
        new_layout: u32, src_queue_family_index: u32, dst_queue_family_index: u32, image: Handle,
        subresource_range: ImageSubresourceRange,
    }
    DependencyInfo = 1_000_314_003 {
        dependency_flags: u32, memory_barrier_count: u32,
        p_memory_barriers: *const MemoryBarrier2 [memory_barrier_count], buffer_memory_barrier_count: u32,
        p_buffer_memory_barriers: Unread<Pointer>, image_memory_barrier_count: u32,
        p_image_memory_barriers: *const ImageMemoryBarrier2 [image_memory_barrier_count],
    }
    BufferCopy { src_offset: u64, dst_offset: u64, size: u64 }
    BufferCopy2 = 1_000_337_006 { src_offset: u64, dst_offset: u64, size: u64 }
    BufferImageCopy {
        buffer_offset: u64, buffer_row_length: u32, buffer_image_height: u32, image_subresource: ImageSubresourceLayers,
        image_offset: Offset3D, image_extent: Extent3D,
    }
    BufferImageCopy2 = 1_000_337_009 {
        buffer_offset: u64, buffer_row_length: u32, buffer_image_height: u32, image_subresource: ImageSubresourceLayers,
        image_offset: Offset3D, image_extent: Extent3D,
    }
    ImageCopy {
        src_subresource: ImageSubresourceLayers, src_offset: Offset3D, dst_subresource: ImageSubresourceLayers,
        dst_offset: Offset3D, extent: Extent3D,
    }
    ImageCopy2 = 1_000_337_007 {
        src_subresource: ImageSubresourceLayers, src_offset: Offset3D, dst_subresource: ImageSubresourceLayers,
        dst_offset: Offset3D, extent: Extent3D,
    }
    ImageBlit {
        src_subresource: ImageSubresourceLayers, src_offsets: [Offset3D; 2], dst_subresource: ImageSubresourceLayers,
        dst_offsets: [Offset3D; 2],
    }
    ImageBlit2 = 1_000_337_008 {
        src_subresource: ImageSubresourceLayers, src_offsets: [Offset3D; 2], dst_subresource: ImageSubresourceLayers,
        dst_offsets: [Offset3D; 2],
    }
    CopyBufferInfo2 = 1_000_337_000 {
        src_buffer: Handle, dst_buffer: Handle, region_count: u32, p_regions: *const BufferCopy2 [region_count],
    }
    CopyBufferToImageInfo2 = 1_000_337_002 {
        src_buffer: Handle, dst_image: Handle, dst_image_layout: u32, region_count: u32,
        p_regions: *const BufferImageCopy2 [region_count],
    }
    CopyImageToBufferInfo2 = 1_000_337_003 {
        src_image: Handle, src_image_layout: u32, dst_buffer: Handle, region_count: u32,
        p_regions: *const BufferImageCopy2 [region_count],
    }
    CopyImageInfo2 = 1_000_337_001 {
        src_image: Handle, src_image_layout: u32, dst_image: Handle, dst_image_layout: u32, region_count: u32,
        p_regions: *const ImageCopy2 [region_count],
    }
    BlitImageInfo2 = 1_000_337_004 {
        src_image: Handle, src_image_layout: u32, dst_image: Handle, dst_image_layout: u32, region_count: u32,
        p_regions: *const ImageBlit2 [region_count], filter: u32,
    }
    FenceCreateInfo = 8 { flags: u32 }
    SubmitInfo = 4 {
        wait_semaphore_count: u32, p_wait_semaphores: *const Handle [wait_semaphore_count],
        p_wait_dst_stage_mask: Unread<*const u32>, command_buffer_count: u32,
        p_command_buffers: *const Dispatchable [command_buffer_count], signal_semaphore_count: u32,
        p_signal_semaphores: *const Handle [signal_semaphore_count],
    }
    TimelineSemaphoreSubmitInfo = 1_000_207_003 {
        wait_semaphore_value_count: u32, p_wait_semaphore_values: *const u64 [wait_semaphore_value_count],
        signal_semaphore_value_count: u32, p_signal_semaphore_values: *const u64 [signal_semaphore_value_count],
    }
    SemaphoreSubmitInfo = 1_000_314_005 { semaphore: Handle, value: u64, stage_mask: u64, device_index: u32 }
    CommandBufferSubmitInfo = 1_000_314_006 { command_buffer: Dispatchable, device_mask: u32 }
    SubmitInfo2 = 1_000_314_004 {
        flags: u32, wait_semaphore_info_count: u32,
        p_wait_semaphore_infos: *const SemaphoreSubmitInfo [wait_semaphore_info_count], command_buffer_info_count: u32,
        p_command_buffer_infos: *const CommandBufferSubmitInfo [command_buffer_info_count],
        signal_semaphore_info_count: u32,
        p_signal_semaphore_infos: *const SemaphoreSubmitInfo [signal_semaphore_info_count],
    }
    SemaphoreTypeCreateInfo = 1_000_207_002 { semaphore_type: u32, initial_value: u64 }
    SemaphoreCreateInfo = 9 { flags: u32 }
    SemaphoreSignalInfo = 1_000_207_005 { semaphore: Handle, value: u64 }
    FrameBoundaryEXT = 1_000_375_001 {
        flags: u32, frame_id: u64, image_count: u32, p_images: *const Handle [image_count], buffer_count: u32,
        p_buffers: Unread<Pointer>, tag_name: u64, tag_size: usize, p_tag: Unread<Pointer>,
    }
    PresentInfoKHR = 1_000_001_001 {
        wait_semaphore_count: u32, p_wait_semaphores: Unread<*const Handle>, swapchain_count: u32,
        p_swapchains: *const Handle [swapchain_count], p_image_indices: *const u32 [swapchain_count],
        p_results: Unread<*const u32>,
    }
}
