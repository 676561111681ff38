//! While proving, hashes every picture that leaves the device: those that are presented, and those that the program
//! copies into a buffer, which is how one with no window gets its results.

use crate::{
    commands::Commands,
    device::Device,
    json::Unread,
    output::{self, lock},
    proving::{ANY_ACCESS, MEMORY_WRITE, Readback, is_proving},
    vk::*,
};

pub const IMAGE_USAGE_TRANSFER_SRC: u32 = 1;
const LAYOUT_TRANSFER_SRC: u32 = 6;
const LAYOUT_PRESENT: u32 = 1_000_001_002;

/// The work may be waiting for something that the program does only after this call returns.
const PATIENCE_NANOSECONDS: u64 = 60_000_000_000;

impl BufferImageCopy2 {
    pub fn first_version(&self) -> BufferImageCopy {
        let Self { buffer_offset, buffer_row_length, buffer_image_height, .. } = *self;
        let Self { image_subresource, image_offset, image_extent, .. } = *self;
        BufferImageCopy {
            buffer_offset,
            buffer_row_length,
            buffer_image_height,
            image_subresource,
            image_offset,
            image_extent,
        }
    }
}

impl Commands {
    /// Makes the program's copy a second time, into a buffer of the layer's own.
    pub unsafe fn copy_picture(&mut self, image: Handle, layout: u32, regions: impl Iterator<Item = BufferImageCopy>) {
        let Some(image_layers) = lock(&self.device.pictures).layers.get(&image).copied() else { return };
        for region in regions {
            let layers = region.image_subresource.layer_count.min(image_layers);
            if let Some(readback) = Readback::new(&self.device, region.image_extent, layers) {
                self.device.full_barrier(self.handle, &[]);
                readback.copy(&self.device, self.handle, image, layout, region);
                self.device.full_barrier(self.handle, &[]);
                self.proving.readbacks.push(readback);
            }
        }
    }
}

impl Device {
    pub fn note_picture(&self, image: Handle, format: u32, layers: u32) {
        // From `R64G64B64_UINT` to `R64G64B64A64_SFLOAT`.
        if is_proving() && !(116..=121).contains(&format) {
            lock(&self.pictures).layers.insert(image, layers);
        }
    }

    /// Call it after the command buffers have been submitted.
    pub unsafe fn hash_copies(&self, queue: Dispatchable, submitted: impl Iterator<Item = Dispatchable>) {
        if is_proving() {
            let readbacks: Vec<_> = submitted.flat_map(|it| Commands::of(it).proving.readbacks.clone()).collect();
            if !readbacks.is_empty() && self.submit_and_wait(queue, &[]) {
                readbacks.iter().for_each(|readback| readback.record_hash(self));
                output::flush();
            }
        }
    }

    unsafe fn submit_and_wait(&self, queue: Dispatchable, submits: &[SubmitInfo]) -> bool {
        let Some(fence) = self.create(c"vkCreateFence", &FenceCreateInfo::empty()) else { return false };
        let (submit, wait) = (self.function(c"vkQueueSubmit"), self.function(c"vkWaitForFences"));
        let is_done = call!(submit, queue, submits.len() as u32, submits.as_ptr(), fence => Status) == SUCCESS
            && call!(wait, self.handle, 1u32, &raw const fence, 1u32, PATIENCE_NANOSECONDS => Status) == SUCCESS;
        // A fence that is still in use must be left to the device's end.
        if is_done {
            self.destroy(c"vkDestroyFence", fence);
        }
        is_done
    }

    /// Unless it returns `None`, the present's semaphores have been waited for, and must be left out of it.
    pub unsafe fn hash_presented(&self, queue: Dispatchable, info: &PresentInfoKHR) -> Option<()> {
        let queue_family_index = *lock(&self.pictures).queue_families.get(&queue)?;
        let pool =
            self.create(c"vkCreateCommandPool", &CommandPoolCreateInfo { queue_family_index, ..Tagged::empty() })?;
        let mut readbacks = Vec::new();
        let Some(commands) = self.record_copies(pool, info, &mut readbacks) else {
            self.destroy(c"vkDestroyCommandPool", pool);
            readbacks.into_iter().for_each(|readback| readback.destroy(self));
            return None;
        };
        let all_commands = vec![0x1_0000; info.wait_semaphore_count as usize];
        let submit = SubmitInfo {
            wait_semaphore_count: info.wait_semaphore_count,
            p_wait_semaphores: info.p_wait_semaphores.0,
            p_wait_dst_stage_mask: Unread(all_commands.as_ptr()),
            command_buffer_count: 1,
            p_command_buffers: &commands,
            ..Tagged::empty()
        };
        if self.submit_and_wait(queue, &[submit]) {
            self.destroy(c"vkDestroyCommandPool", pool);
            for readback in readbacks {
                readback.record_hash(self);
                readback.destroy(self);
            }
        }
        Some(())
    }

    unsafe fn record_copies(
        &self,
        pool: Handle,
        info: &PresentInfoKHR,
        into: &mut Vec<Readback>,
    ) -> Option<Dispatchable> {
        let succeeded = |status: Status| (status == SUCCESS).then_some(());
        let allocate = CommandBufferAllocateInfo { command_pool: pool, command_buffer_count: 1, ..Tagged::empty() };
        let (mut commands, begin): (Dispatchable, _) = (0, CommandBufferBeginInfo::empty());
        let allocate_commands = self.function(c"vkAllocateCommandBuffers");
        succeeded(call!(allocate_commands, self.handle, &raw const allocate, &raw mut commands => Status))?;
        succeeded(self.set_loader_data?(self.handle, commands))?;
        succeeded(call!(self.function(c"vkBeginCommandBuffer"), commands, &raw const begin => Status))?;

        let count = info.swapchain_count;
        for (swapchain, index) in array(info.p_swapchains, count).iter().zip(array(info.p_image_indices, count)) {
            let (image, Extent2D { width, height }) = {
                let targets = lock(&self.targets);
                let swapchain = targets.swapchains.get(swapchain)?;
                (*swapchain.images.get(*index as usize)?, swapchain.extent)
            };
            let mut region =
                BufferImageCopy { image_extent: Extent3D { width, height, depth: 1 }, ..std::mem::zeroed() };
            (region.image_subresource.aspect_mask, region.image_subresource.layer_count) = (ASPECT_COLOR, 1);
            let readback = Readback::new(self, region.image_extent, 1)?;
            into.push(readback);
            self.full_barrier(commands, &[transition(image, LAYOUT_PRESENT, LAYOUT_TRANSFER_SRC)]);
            readback.copy(self, commands, image, LAYOUT_TRANSFER_SRC, region);
            self.full_barrier(commands, &[transition(image, LAYOUT_TRANSFER_SRC, LAYOUT_PRESENT)]);
        }
        succeeded(call!(self.function(c"vkEndCommandBuffer"), commands => Status)).map(|()| commands)
    }
}

fn transition(image: Handle, old_layout: u32, new_layout: u32) -> ImageMemoryBarrier {
    ImageMemoryBarrier {
        src_access_mask: MEMORY_WRITE,
        dst_access_mask: ANY_ACCESS,
        old_layout,
        new_layout,
        src_queue_family_index: UNUSED,
        dst_queue_family_index: UNUSED,
        image,
        subresource_range: ImageSubresourceRange {
            aspect_mask: ASPECT_COLOR,
            base_mip_level: 0,
            level_count: 1,
            base_array_layer: 0,
            layer_count: 1,
        },
        ..Tagged::empty()
    }
}
