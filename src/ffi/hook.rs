//! What a host is told in each hook.

use std::{ffi::c_void, ptr};

use ash::vk::{
    self, CommandBuffer as VkCommandBuffer, DescriptorSetLayout as VkDescriptorSetLayout, Format as VkFormat,
    PipelineColorBlendAttachmentState as VkPipelineColorBlendAttachmentState, PipelineLayout as VkPipelineLayout,
    PushConstantRange as VkPushConstantRange, RenderPass as VkRenderPass, SampleCountFlags as VkSampleCountFlagBits,
};
use bytemuck::CheckedBitPattern;

use crate::embed::{DynamicRendering, Hook, HookContext};

// These have a lifetime, which `use` cannot fill in.
/// cbindgen:ignore
type VkPipelineDepthStencilStateCreateInfo = vk::PipelineDepthStencilStateCreateInfo<'static>;
/// cbindgen:ignore
type VkPipelineRasterizationStateCreateInfo = vk::PipelineRasterizationStateCreateInfo<'static>;

/// How many values TlHookContext.variant can have, for hosts that compile their shaders ahead of time.
pub const TL_HOOK_VARIANT_COUNT: u32 = 10;
// cbindgen needs the number written out.
const _: () = assert!(TL_HOOK_VARIANT_COUNT == HookContext::VARIANTS);

/// A place in the frame where the host draws. Each is a pass of its own in plans and measurements. Every
/// effect treats opaque geometry as it treats an instance if it is drawn in the G-buffer, shadow, guides, rerender and
/// probe hooks. One shader serves them all, and each is called only in frames that have its pass.
#[repr(C)]
#[derive(Clone, Copy, CheckedBitPattern)]
pub enum TlHook {
    /// Into the G-buffer of "deferred" or "hybrid", writing depth. Include host_surface.glsl.
    TL_HOOK_GBUFFER = 0,
    /// Onto the lit picture of "deferred" or "hybrid", with the G-buffer as input attachments and depth read-only.
    /// Include gbuffer_read.glsl.
    TL_HOOK_AFTER_LIGHTING = 1,
    /// Onto the lit picture after the blended meshes, with depth read-only. Include host_surface.glsl.
    TL_HOOK_TRANSPARENT = 2,
    /// Onto the finished picture, with no depth.
    TL_HOOK_OVERLAY = 3,
    /// Into the depth of each shadow map, with one call for each.
    TL_HOOK_SHADOW = 4,
    /// Into the depth, velocity and glow strength that SSAO, motion blur, glow and small particles read.
    TL_HOOK_GUIDES = 5,
    /// Into the multisampled picture of "msaa-rerender".
    TL_HOOK_RERENDER = 6,
    /// Into each face of each reflection probe, with one call for each.
    TL_HOOK_PROBE = 7,
}

impl From<TlHook> for Hook {
    fn from(hook: TlHook) -> Self {
        match hook {
            TlHook::TL_HOOK_GBUFFER => Self::GBuffer,
            TlHook::TL_HOOK_AFTER_LIGHTING => Self::AfterLighting,
            TlHook::TL_HOOK_TRANSPARENT => Self::Transparent,
            TlHook::TL_HOOK_OVERLAY => Self::Overlay,
            TlHook::TL_HOOK_SHADOW => Self::Shadow,
            TlHook::TL_HOOK_GUIDES => Self::Guides,
            TlHook::TL_HOOK_RERENDER => Self::Rerender,
            TlHook::TL_HOOK_PROBE => Self::Probe,
        }
    }
}

/// What a pipeline must match under dynamic rendering, where all attachments of a render pass stay bound. Later
/// versions may add fields.
#[repr(C)]
pub struct TlDynamicRendering {
    /// The number of bound colour attachments, and the length of each array here.
    pub color_count: u32,
    /// For VkPipelineRenderingCreateInfo, as the next two are. Its viewMask is the context's view_mask.
    pub color_formats: *const VkFormat,
    pub depth_format: VkFormat,
    pub stencil_format: VkFormat,
    /// For VkRenderingAttachmentLocationInfo. NULL where each attachment's location is its index.
    pub locations: *const u32,
    /// For VkRenderingInputAttachmentIndexInfo, in which stencil is unused. NULL where Vulkan's defaults apply.
    pub input_indices: *const u32,
    pub depth_input_index: u32,
}

impl From<DynamicRendering<'_>> for TlDynamicRendering {
    fn from(rendering: DynamicRendering) -> Self {
        let (input_indices, depth_input_index) = rendering.input_indices.unzip();
        Self {
            color_count: rendering.color_formats.len() as u32,
            color_formats: rendering.color_formats.as_ptr(),
            depth_format: rendering.depth_format,
            stencil_format: rendering.stencil_format,
            locations: rendering.locations.map_or(ptr::null(), <[u32]>::as_ptr),
            input_indices: input_indices.map_or(ptr::null(), <[u32]>::as_ptr),
            depth_input_index: depth_input_index.unwrap_or(vk::ATTACHMENT_UNUSED),
        }
    }
}

/// What a hook needs to build a pipeline and draw. The subpass is begun, viewport and scissor are set as dynamic
/// state, and sets 0 and 1 and the push constants of `pipeline_layout` are bound. What it points to lasts until the
/// callback returns. Later versions may add fields.
#[repr(C)]
pub struct TlHookContext {
    pub hook: TlHook,
    /// Draw into this. Do not end the subpass, nor begin an occlusion query.
    pub command_buffer: VkCommandBuffer,
    /// Changes whenever a pipeline built for this hook must be built again. Options and the target's format can
    /// change it. What the scene holds cannot, unless it widens a palette G-buffer.
    pub generation: u64,
    /// Null under dynamic rendering. The renderer owns it, and keeps it until `generation` changes: do not destroy it.
    pub render_pass: VkRenderPass,
    pub subpass: u32,
    pub samples: VkSampleCountFlagBits,
    /// Of the colour attachments that the hook writes, by the location of their outputs.
    pub color_formats: *const VkFormat,
    pub color_format_count: u32,
    /// The size of the viewport.
    pub size: [u32; 2],
    /// The layout that tilelight's GLSL expects. A host's own layout is compatible if it starts with `set_layouts`
    /// and has `push_constants` as its only range.
    pub pipeline_layout: VkPipelineLayout,
    pub set_layouts: [VkDescriptorSetLayout; 2],
    /// Its first 80 bytes, push.data, are free for the hook to overwrite.
    pub push_constants: VkPushConstantRange,
    /// The specialization constant of each id from 0 on. Shaders that include tilelight's GLSL need them all.
    pub constants: *const u32,
    pub constant_count: u32,
    /// The view of the camera, or of the shadow map or the probe's face that this call is for.
    pub view_from_world: [f64; 16],
    /// With jitter, and with depth reversed, so that GREATER passes what is nearer.
    pub clip_from_view: [f32; 16],
    /// The value of the macro HOOK_VARIANT that the fragment shader is compiled with.
    pub variant: u32,
    /// In TL_HOOK_PROBE, the tl_handle_index of the probe, and otherwise -1. Leave out what reflects this probe.
    pub probe: i32,
    /// For VkPipelineColorBlendStateCreateInfo. Hooks that do not write depth blend premultiplied colour. Under
    /// dynamic rendering there is one for each bound attachment, and those that write nothing must stay so.
    pub blend_attachments: *const VkPipelineColorBlendAttachmentState,
    pub blend_attachment_count: u32,
    /// The hook's depth test, and whether it writes depth.
    pub depth_stencil: *const VkPipelineDepthStencilStateCreateInfo,
    /// It culls nothing, and has the depth bias of shadow casters in TL_HOOK_SHADOW.
    pub rasterization: *const VkPipelineRasterizationStateCreateInfo,
    /// Under dynamic rendering, what takes the place of `render_pass` and `subpass`. Otherwise NULL.
    pub rendering: *const TlDynamicRendering,
    /// The pNext of VkGraphicsPipelineCreateInfo: `rendering` as a chain of Vulkan's structures, or NULL.
    pub pipeline_next: *const c_void,
    /// 0, or 3 where each draw goes to two views. Shaders are then compiled with MULTIVIEW defined as 1.
    pub view_mask: u32,
    /// The matrices of the second of two views. With one view they are the same as the first's.
    pub second_view_from_world: [f64; 16],
    pub second_clip_from_view: [f32; 16],
}

impl TlHookContext {
    /// Calls `draw` with the C form of `context`, which points into this function's stack.
    pub(super) fn lend(context: &HookContext, draw: impl FnOnce(&Self)) {
        let rendering = context.rendering.map(TlDynamicRendering::from);
        context.with_subpass(Default::default(), |info| draw(&Self::new(context, rendering.as_ref(), info.p_next)));
    }

    fn new(context: &HookContext, rendering: Option<&TlDynamicRendering>, pipeline_next: *const c_void) -> Self {
        Self {
            hook: match context.hook {
                Hook::GBuffer => TlHook::TL_HOOK_GBUFFER,
                Hook::AfterLighting => TlHook::TL_HOOK_AFTER_LIGHTING,
                Hook::Transparent => TlHook::TL_HOOK_TRANSPARENT,
                Hook::Overlay => TlHook::TL_HOOK_OVERLAY,
                Hook::Shadow => TlHook::TL_HOOK_SHADOW,
                Hook::Guides => TlHook::TL_HOOK_GUIDES,
                Hook::Rerender => TlHook::TL_HOOK_RERENDER,
                Hook::Probe => TlHook::TL_HOOK_PROBE,
            },
            command_buffer: context.command_buffer,
            generation: context.generation,
            render_pass: context.render_pass,
            subpass: context.subpass,
            samples: context.samples,
            color_formats: context.color_formats.as_ptr(),
            color_format_count: context.color_formats.len() as u32,
            size: context.size,
            pipeline_layout: context.pipeline_layout,
            set_layouts: context.set_layouts,
            push_constants: context.push_constants,
            constants: context.constants.as_ptr(),
            constant_count: context.constants.len() as u32,
            view_from_world: context.view_from_world.to_cols_array(),
            clip_from_view: context.clip_from_view.to_cols_array(),
            variant: context.variant,
            probe: context.probe.map_or(-1, u32::cast_signed),
            blend_attachments: context.blend_attachments.as_ptr(),
            blend_attachment_count: context.blend_attachments.len() as u32,
            depth_stencil: &context.depth_stencil,
            rasterization: &context.rasterization,
            rendering: rendering.map_or(ptr::null(), ptr::from_ref),
            pipeline_next,
            view_mask: context.view_mask,
            second_view_from_world: context.second_view_from_world.to_cols_array(),
            second_clip_from_view: context.second_clip_from_view.to_cols_array(),
        }
    }
}
