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
    /// Changes whenever a pipeline built for this hook must be built again. Options and the target's format can
    /// change it. What the scene holds cannot, unless it widens a palette G-buffer.
    pub generation: u64,
    /// For `VkGraphicsPipelineCreateInfo`, or null under dynamic rendering. It is tilelight's: do not destroy it, nor
    /// use it once `generation` has changed.
    pub render_pass: vk::RenderPass,
    /// For `VkGraphicsPipelineCreateInfo`.
    pub subpass: u32,
    /// Under dynamic rendering, what takes the place of those two.
    pub rendering: Option<DynamicRendering<'a>>,
    /// The subpass's sample count.
    pub samples: vk::SampleCountFlags,
    /// The formats of the colour attachments that the hook writes, by the location of their outputs.
    pub color_formats: &'a [vk::Format],
    /// For `VkPipelineColorBlendStateCreateInfo`. Hooks that do not write depth blend premultiplied colour. Under
    /// dynamic rendering there is one for each bound attachment, and those that write nothing must stay so.
    pub blend_attachments: &'a [vk::PipelineColorBlendAttachmentState],
    /// The hook's depth test, and whether it writes depth.
    pub depth_stencil: vk::PipelineDepthStencilStateCreateInfo<'static>,
    /// It culls nothing, and has the depth bias of shadow casters in [`Hook::Shadow`].
    pub rasterization: vk::PipelineRasterizationStateCreateInfo<'static>,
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
    /// The value of the macro `HOOK_VARIANT` that the fragment shader is compiled with, below [`Self::VARIANTS`].
    pub variant: u32,
    /// The view of the camera, or of the shadow map or the probe's face that this call is for.
    pub view_from_world: DMat4,
    /// The projection: jitter included, depth reversed, so that `GREATER` passes what is nearer.
    pub clip_from_view: Mat4,
    /// 0, or `0b11` where each draw goes to two views. Shaders are then compiled with `MULTIVIEW` defined as 1.
    pub view_mask: u32,
    /// As `view_from_world`, for the second of two views. With one view it is the same.
    pub second_view_from_world: DMat4,
    /// Likewise for `clip_from_view`.
    pub second_clip_from_view: Mat4,
    /// In [`Hook::Probe`], the index of the probe's handle. Leave out the geometry that reflects this probe.
    pub probe: Option<u32>,
}

/// What a pipeline must match under dynamic rendering, where all attachments of a render pass stay bound.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct DynamicRendering<'a> {
    /// For `VkPipelineRenderingCreateInfo`: the format of each bound colour attachment.
    pub color_formats: &'a [vk::Format],
    /// `UNDEFINED` if there is no depth attachment.
    pub depth_format: vk::Format,
    /// `UNDEFINED` if there is no stencil attachment.
    pub stencil_format: vk::Format,
    /// The same as the context's.
    pub view_mask: u32,
    /// For `VkRenderingAttachmentLocationInfo`: each colour attachment's output location, or `ATTACHMENT_UNUSED`.
    /// They are set in the command buffer. `None` where each has its own index, which is Vulkan's default.
    pub locations: Option<&'a [u32]>,
    /// For `VkRenderingInputAttachmentIndexInfo`: the input index of each colour attachment and of depth, or
    /// `ATTACHMENT_UNUSED`, as that of stencil always is. They are set in the command buffer. `None` is Vulkan's default.
    pub input_indices: Option<(&'a [u32], u32)>,
}

impl HookContext<'_> {
    /// How many values [`variant`](Self::variant) can have, for hosts that compile their shaders ahead of time.
    pub const VARIANTS: u32 = crate::shaders::HOOK_VARIANT_COUNT;

    /// Calls `create` with `info`, completed with this hook's render pass and subpass, or with the structures that
    /// take their place under dynamic rendering.
    pub fn with_subpass<T>(
        &self,
        info: vk::GraphicsPipelineCreateInfo,
        create: impl FnOnce(&vk::GraphicsPipelineCreateInfo) -> T,
    ) -> T {
        match &self.rendering {
            Some(rendering) => rendering.complete(info, create),
            None => create(&info.render_pass(self.render_pass).subpass(self.subpass)),
        }
    }
}

impl DynamicRendering<'_> {
    pub(crate) fn input_info<'a>(colors: &'a [u32], depth: &'a u32) -> vk::RenderingInputAttachmentIndexInfoKHR<'a> {
        vk::RenderingInputAttachmentIndexInfoKHR::default()
            .color_attachment_input_indices(colors)
            .depth_input_attachment_index(depth)
            .stencil_input_attachment_index(&vk::ATTACHMENT_UNUSED)
    }

    /// Calls `create` with `info`, with the structures that describe this in its chain.
    pub(crate) fn complete<T>(
        &self,
        info: vk::GraphicsPipelineCreateInfo,
        create: impl FnOnce(&vk::GraphicsPipelineCreateInfo) -> T,
    ) -> T {
        let mut formats = vk::PipelineRenderingCreateInfo::default()
            .view_mask(self.view_mask)
            .color_attachment_formats(self.color_formats)
            .depth_attachment_format(self.depth_format)
            .stencil_attachment_format(self.stencil_format);
        let mut locations =
            self.locations.map(|it| vk::RenderingAttachmentLocationInfoKHR::default().color_attachment_locations(it));
        let mut inputs = self.input_indices.as_ref().map(|(colors, depth)| Self::input_info(colors, depth));
        let mut info = info.push_next(&mut formats);
        if let Some(locations) = &mut locations {
            info = info.push_next(locations);
        }
        if let Some(inputs) = &mut inputs {
            info = info.push_next(inputs);
        }
        create(&info)
    }
}
