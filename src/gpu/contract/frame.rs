//! What the host says of each frame.

use ash::vk::{self, Handle};

use crate::{Result, error::ensure};

/// One frame to record.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Frame {
    /// A primary command buffer that is recording, outside any render pass.
    pub command_buffer: vk::CommandBuffer,
    /// Which of the images given to [`set_targets`](crate::embed::Renderer::set_targets) gets the picture.
    pub target: usize,
    /// The target's last use before this frame. Every pixel is overwritten.
    pub arrives: ImageState,
    /// The target's next use.
    pub leaves: ImageState,
    /// What to measure. Times by default.
    pub measure: Measure,
    /// Whether this frame does not follow from the last: temporal history and motion are forgotten.
    pub cut: bool,
    /// Moves the picture right and down by this many pixels, for accumulating stills.
    pub jitter: [f32; 2],
    /// Makes the target one tile of a larger picture.
    pub region: Option<Region>,
    /// Assigns lights to clusters even if none has moved, so that a profile of a still scene includes that work.
    pub reassign_lights: bool,
    /// Whether the target has `TRANSFER_SRC` usage, so that [`Measure::Traffic`] can estimate its compression.
    pub target_is_copyable: bool,
}

impl Frame {
    /// A frame whose target arrives as [`ImageState::ACQUIRED`] and leaves as `leaves`.
    pub fn new(command_buffer: vk::CommandBuffer, target: usize, leaves: ImageState) -> Self {
        Self {
            command_buffer,
            target,
            arrives: ImageState::ACQUIRED,
            leaves,
            measure: Measure::Time,
            cut: false,
            jitter: [0.0; 2],
            region: None,
            reassign_lights: false,
            target_is_copyable: false,
        }
    }

    pub(crate) fn check(&self, targets: usize) -> Result<()> {
        ensure!(targets > 0, "the renderer has no targets yet");
        ensure!(self.target < targets, "there is no target {} among {targets}", self.target);
        ensure!(!self.command_buffer.is_null(), "the frame's command buffer is null");
        let layout = self.leaves.layout;
        let is_unusable = [vk::ImageLayout::UNDEFINED, vk::ImageLayout::PREINITIALIZED].contains(&layout);
        ensure!(!is_unusable, "a target cannot be left in the layout {layout:?}");
        for ImageState { stages, access, .. } in [self.arrives, self.leaves] {
            ensure!(access.is_empty() || !stages.is_empty(), "the target's access {access:?} has no stage");
        }
        ensure!(self.jitter.iter().all(|offset| offset.is_finite()), "the frame's jitter is not finite");
        ensure!(self.region.is_none_or(|region| !region.whole.contains(&0)), "the frame's region is part of nothing");
        Ok(())
    }
}

/// One use of an image: one side of a barrier.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImageState {
    /// Its layout.
    pub layout: vk::ImageLayout,
    /// The stages that use it.
    pub stages: vk::PipelineStageFlags,
    /// How they do.
    pub access: vk::AccessFlags,
}

impl ImageState {
    /// New, or from a swapchain with a semaphore that is waited for at `COLOR_ATTACHMENT_OUTPUT`.
    pub const ACQUIRED: Self = Self::new(
        vk::ImageLayout::UNDEFINED,
        vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT,
        vk::AccessFlags::empty(),
    );
    /// For `vkQueuePresentKHR`.
    pub const PRESENT: Self =
        Self::new(vk::ImageLayout::PRESENT_SRC_KHR, vk::PipelineStageFlags::BOTTOM_OF_PIPE, vk::AccessFlags::empty());
    /// Copied or blitted from.
    pub const TRANSFER_SOURCE: Self = Self::new(
        vk::ImageLayout::TRANSFER_SRC_OPTIMAL,
        vk::PipelineStageFlags::TRANSFER,
        vk::AccessFlags::TRANSFER_READ,
    );
    /// Sampled in a fragment shader.
    pub const SAMPLED: Self = Self::new(
        vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL,
        vk::PipelineStageFlags::FRAGMENT_SHADER,
        vk::AccessFlags::SHADER_READ,
    );

    /// Any other use.
    pub const fn new(layout: vk::ImageLayout, stages: vk::PipelineStageFlags, access: vk::AccessFlags) -> Self {
        Self { layout, stages, access }
    }
}

/// What a frame measures on the device.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// No query is recorded.
    Nothing,
    /// Timestamps around each pass.
    #[default]
    Time,
    /// Samples passed and the lighting counters. Counting slows the frame, so it is not timed.
    Counts,
    /// As `Counts`, and all that [`Renderer::traffic`](crate::embed::Renderer::traffic) needs. Such a frame culls
    /// every triangle on the CPU, draws its meshes twice and allocates, so take one on demand.
    Traffic,
}

/// Where the target lies in a larger picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Region {
    /// The pixel of the whole at the target's top left. The target may hang over any side.
    pub origin: [i32; 2],
    /// The size of the whole.
    pub whole: [u32; 2],
}

impl Region {
    /// The target at `origin` in a picture of the size `whole`.
    pub fn new(origin: [i32; 2], whole: [u32; 2]) -> Self {
        Self { origin, whole }
    }
}

/// The depth that [`Config::keep_depth`](crate::Config::keep_depth) stores. It is reversed: 0 is the background.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct KeptDepth {
    /// It can be sampled, copied from and tested against. It has a layer for each view.
    pub image: vk::Image,
    /// Of the depth aspect. With two views it is an array.
    pub view: vk::ImageView,
    /// It may have a stencil aspect.
    pub format: vk::Format,
    /// Larger than the target under `ssaa`, unless it is [resolved](crate::Config::resolve_kept).
    pub size: [u32; 2],
    /// Samples a pixel.
    pub samples: u32,
    /// How the frame leaves it, and how it must be when the next one starts.
    pub state: ImageState,
}

/// The G-buffer's normals, which [`Config::keep_normals`](crate::Config::keep_normals) stores. They are in view space,
/// and mean nothing where depth is 0.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct KeptNormals {
    /// It can be sampled and copied from. It has a layer for each view.
    pub image: vk::Image,
    /// With two views it is an array.
    pub view: vk::ImageView,
    /// It follows from [`Config::normals`](crate::Config::normals).
    pub format: vk::Format,
    /// Larger than the target under `ssaa`, unless it is [resolved](crate::Config::resolve_kept).
    pub size: [u32; 2],
    /// Samples a pixel.
    pub samples: u32,
    /// How the frame leaves it, and how it must be when the next one starts.
    pub state: ImageState,
    /// The value of the specialization constant `NORMALS` with which `unpack_normal` in gbuffer.glsl reads a texel.
    pub packing: u32,
}
