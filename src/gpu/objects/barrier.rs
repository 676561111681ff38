//! Pipeline barriers.

use std::ops::Range;

use ash::vk;

use crate::plan::Access;

/// An image's change from one layout and access to the next.
#[derive(Clone)]
pub struct Transition {
    pub image: vk::Image,
    pub aspects: vk::ImageAspectFlags,
    pub levels: Range<u32>,
    /// How many array layers, from the first on.
    pub layers: u32,
    pub from: (vk::ImageLayout, Access),
    pub to: (vk::ImageLayout, Access),
}

impl Transition {
    pub fn barrier(&self) -> vk::ImageMemoryBarrier<'static> {
        let Self { image, aspects, ref levels, layers, from, to } = *self;
        let range = vk::ImageSubresourceRange::default().aspect_mask(aspects).layer_count(layers);
        vk::ImageMemoryBarrier::default()
            .image(image)
            .subresource_range(range.base_mip_level(levels.start).level_count(levels.end - levels.start))
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .old_layout(from.0)
            .new_layout(to.0)
            .src_access_mask(from.1.flags)
            .dst_access_mask(to.1.flags)
    }
}

/// Vulkan 1.1 takes no empty stage mask.
fn stages(source: Access, destination: Access) -> (vk::PipelineStageFlags, vk::PipelineStageFlags) {
    let or = |stages: vk::PipelineStageFlags, none| if stages.is_empty() { none } else { stages };
    (
        or(source.stages, vk::PipelineStageFlags::TOP_OF_PIPE),
        or(destination.stages, vk::PipelineStageFlags::BOTTOM_OF_PIPE),
    )
}

/// # Safety
/// `buffer` is recording, where such a barrier is allowed.
pub unsafe fn memory(
    device: &ash::Device,
    buffer: vk::CommandBuffer,
    source: Access,
    destination: Access,
    flags: vk::DependencyFlags,
) {
    let barrier = vk::MemoryBarrier::default().src_access_mask(source.flags).dst_access_mask(destination.flags);
    let (before, after) = stages(source, destination);
    // SAFETY: as the caller promises.
    unsafe { device.cmd_pipeline_barrier(buffer, before, after, flags, &[barrier], &[], &[]) }
}

/// # Safety
/// `buffer` is recording outside a render pass, and the images are alive.
pub unsafe fn images(
    device: &ash::Device,
    buffer: vk::CommandBuffer,
    source: Access,
    destination: Access,
    barriers: &[vk::ImageMemoryBarrier],
) {
    let (before, after) = stages(source, destination);
    // SAFETY: as the caller promises.
    unsafe { device.cmd_pipeline_barrier(buffer, before, after, Default::default(), &[], &[], barriers) }
}
