//! Graphics pipelines. Vulkan lets a program leave dangling pointers in the state that a pipeline does not use, so the
//! layer must work out which state is used before it reads any.

use std::ptr;

use crate::{device::Device, json::record, output::lock, vk::*};

const CREATE_LIBRARY: u64 = 0x800;
const PRE_RASTERIZATION_SHADERS: u32 = 2;
const FRAGMENT_SHADER: u32 = 4;
const FRAGMENT_OUTPUT: u32 = 8;
const DYNAMIC_RASTERIZER_DISCARD: u32 = 1_000_377_001;

impl Device {
    pub unsafe fn graphics_pipeline_made(&self, handle: Handle, info: &GraphicsPipelineCreateInfo) {
        let (mut used, parts) = (*info, parts_of(info));
        if parts & (PRE_RASTERIZATION_SHADERS | FRAGMENT_SHADER) == 0 {
            used.stage_count = 0;
        }
        if !self.uses_depth_stencil_state(info, parts) {
            used.p_depth_stencil_state = ptr::null();
        }
        self.write(&record!("vkCreatePipeline", handle; used));
    }

    unsafe fn uses_depth_stencil_state(&self, info: &GraphicsPipelineCreateInfo, parts: u32) -> bool {
        if parts & FRAGMENT_SHADER == 0 || parts & PRE_RASTERIZATION_SHADERS != 0 && always_discards(info) {
            return false;
        }
        if info.render_pass != 0 {
            return lock(&self.targets).has_depth_stencil(info.render_pass, info.subpass);
        }
        let formats = info.p_next.find::<PipelineRenderingCreateInfo>();
        parts & FRAGMENT_OUTPUT == 0
            || formats.is_some_and(|it| it.depth_attachment_format != 0 || it.stencil_attachment_format != 0)
    }
}

/// The `VkGraphicsPipelineLibraryFlagsEXT` of the state that `info` itself gives.
unsafe fn parts_of(info: &GraphicsPipelineCreateInfo) -> u32 {
    let flags = info.p_next.find::<PipelineCreateFlags2CreateInfoKHR>().map_or(info.flags.into(), |it| it.flags);
    let links_libraries = info.p_next.find::<PipelineLibraryCreateInfoKHR>().is_some_and(|it| it.library_count > 0);
    match info.p_next.find::<GraphicsPipelineLibraryCreateInfoEXT>() {
        Some(library) => library.flags,
        None if links_libraries || flags & CREATE_LIBRARY != 0 => 0,
        None => !0,
    }
}

unsafe fn always_discards(info: &GraphicsPipelineCreateInfo) -> bool {
    let dynamic =
        info.p_dynamic_state.as_ref().map_or(&[][..], |it| array(it.p_dynamic_states, it.dynamic_state_count));
    !dynamic.contains(&DYNAMIC_RASTERIZER_DISCARD)
        && info.p_rasterization_state.0.as_ref().is_some_and(|it| it.rasterizer_discard_enable != 0)
}
