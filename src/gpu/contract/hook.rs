//! Places where the host draws inside the frame.

use ash::vk;
use glam::{DMat4, Mat4};

pub use crate::plan::Hook;

/// What a hook needs to build a pipeline and draw. The subpass is begun, viewport and scissor are set as dynamic
/// state, and sets 0 and 1 and the push constants of `pipeline_layout` are bound.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct HookContext<'a> {
    /// Which hook this is.
    pub hook: Hook,
    /// Draw into this. Do not end the subpass, nor begin an occlusion query.
    pub command_buffer: vk::CommandBuffer,
    /// Changes whenever a pipeline built for this hook must be built again.
    pub generation: u64,
    /// For `VkGraphicsPipelineCreateInfo`. It may be destroyed once `generation` has changed.
    pub render_pass: vk::RenderPass,
    /// For `VkGraphicsPipelineCreateInfo`.
    pub subpass: u32,
    /// The subpass's sample count.
    pub samples: vk::SampleCountFlags,
    /// The formats of its colour attachments.
    pub color_formats: &'a [vk::Format],
    /// The size of the viewport.
    pub size: [u32; 2],
    /// The layout that tilelight's GLSL expects. A layout of the host's is compatible if it starts with
    /// `set_layouts` and has `push_constants` as its only range.
    pub pipeline_layout: vk::PipelineLayout,
    /// Of sets 0 and 1.
    pub set_layouts: [vk::DescriptorSetLayout; 2],
    /// The range of `pipeline_layout`. Its first 80 bytes, `push.data`, are free for the hook to overwrite.
    pub push_constants: vk::PushConstantRange,
    /// The value of the specialization constant of each id from 0 on. Shaders that include tilelight's GLSL need
    /// them all.
    pub constants: &'a [u32],
    /// The camera.
    pub view_from_world: DMat4,
    /// The projection: jitter included, depth reversed, so that `GREATER` passes what is nearer.
    pub clip_from_view: Mat4,
}
