//! The host's own images and buffers. Drop them when the device is done with them; validation says if it is not.

use std::sync::Arc;

use ash::vk;
use tilelight::embed::{ImageState, MemoryBlock};

use super::Host;

pub struct Image {
    pub raw: vk::Image,
    pub view: vk::ImageView,
    pub format: vk::Format,
    pub size: [u32; 2],
    memory: vk::DeviceMemory,
    device: Arc<ash::Device>,
}

pub struct Buffer {
    pub raw: vk::Buffer,
    block: MemoryBlock,
    size: usize,
    device: Arc<ash::Device>,
}

fn whole(aspect_mask: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange::default().aspect_mask(aspect_mask).level_count(1).layer_count(1)
}

impl Host {
    /// An image with `COLOR_ATTACHMENT` and `TRANSFER_SRC` usage, and `more`.
    pub fn image(&self, format: vk::Format, size: [u32; 2], more: vk::ImageUsageFlags) -> Image {
        self.image_for(format, size, vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC | more)
    }

    /// An image that holds `bytes` and is ready to be sampled.
    pub fn texture(&self, format: vk::Format, size: [u32; 2], bytes: &[u8]) -> Image {
        let image = self.image_for(format, size, vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST);
        let (buffer, color) = (self.buffer(bytes, vk::BufferUsageFlags::TRANSFER_SRC), vk::ImageAspectFlags::COLOR);
        let layout = vk::ImageLayout::TRANSFER_DST_OPTIMAL;
        let written = ImageState::new(layout, vk::PipelineStageFlags::TRANSFER, vk::AccessFlags::TRANSFER_WRITE);
        let region = vk::BufferImageCopy::default()
            .image_subresource(vk::ImageSubresourceLayers::default().aspect_mask(color).layer_count(1))
            .image_extent(vk::Extent3D { width: size[0], height: size[1], depth: 1 });
        self.submit(|commands| {
            self.transition(commands, image.raw, color, ImageState::ACQUIRED, written);
            // SAFETY: the image is in that layout, and the buffer is kept until the copy has finished.
            unsafe { self.device.cmd_copy_buffer_to_image(commands, buffer.raw, image.raw, layout, &[region]) };
            self.transition(commands, image.raw, color, written, ImageState::SAMPLED);
        });
        self.wait();
        image
    }

    /// A target with array layers. Its view is of the first.
    pub fn layered_image(&self, format: vk::Format, size: [u32; 2], layers: u32) -> Image {
        self.make_image(format, size, layers, vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC)
    }

    fn image_for(&self, format: vk::Format, size: [u32; 2], usage: vk::ImageUsageFlags) -> Image {
        self.make_image(format, size, 1, usage)
    }

    fn make_image(&self, format: vk::Format, size: [u32; 2], layers: u32, usage: vk::ImageUsageFlags) -> Image {
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(vk::Extent3D { width: size[0], height: size[1], depth: 1 })
            .mip_levels(1)
            .array_layers(layers)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(usage);
        let device = self.device.clone();
        // SAFETY: each call takes what the ones before it made.
        unsafe {
            let raw = device.create_image(&info, None).unwrap();
            let block = self.allocator.block(device.get_image_memory_requirements(raw), Default::default());
            device.bind_image_memory(raw, block.memory, block.offset).unwrap();
            let info = vk::ImageViewCreateInfo::default()
                .image(raw)
                .view_type(vk::ImageViewType::TYPE_2D)
                .format(format)
                .subresource_range(whole(vk::ImageAspectFlags::COLOR));
            Image {
                raw,
                view: device.create_image_view(&info, None).unwrap(),
                format,
                size,
                memory: block.memory,
                device,
            }
        }
    }

    /// A mapped buffer that holds `bytes`.
    pub fn buffer(&self, bytes: &[u8], usage: vk::BufferUsageFlags) -> Buffer {
        let (device, size) = (self.device.clone(), bytes.len());
        let mappable = vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
        // SAFETY: each call takes what the ones before it made.
        let mut buffer = unsafe {
            let raw =
                device.create_buffer(&vk::BufferCreateInfo::default().size(size as u64).usage(usage), None).unwrap();
            let block = self.allocator.block(device.get_buffer_memory_requirements(raw), mappable);
            device.bind_buffer_memory(raw, block.memory, block.offset).unwrap();
            Buffer { raw, block, size, device }
        };
        buffer.bytes().copy_from_slice(bytes);
        buffer
    }

    /// Records a barrier on an image.
    pub fn transition(
        &self,
        commands: vk::CommandBuffer,
        image: vk::Image,
        aspects: vk::ImageAspectFlags,
        from: ImageState,
        to: ImageState,
    ) {
        let barrier = vk::ImageMemoryBarrier::default()
            .image(image)
            .subresource_range(whole(aspects).layer_count(vk::REMAINING_ARRAY_LAYERS))
            .old_layout(from.layout)
            .new_layout(to.layout)
            .src_access_mask(from.access)
            .dst_access_mask(to.access);
        // SAFETY: the buffer is recording.
        unsafe {
            self.device.cmd_pipeline_barrier(
                commands,
                from.stages,
                to.stages,
                Default::default(),
                &[],
                &[],
                &[barrier],
            );
        }
    }

    /// Records the clearing of an image that was last used as `from`, and returns how that leaves it.
    pub fn clear(&self, commands: vk::CommandBuffer, image: &Image, from: ImageState, float32: [f32; 4]) -> ImageState {
        let layout = vk::ImageLayout::TRANSFER_DST_OPTIMAL;
        let cleared = ImageState::new(layout, vk::PipelineStageFlags::TRANSFER, vk::AccessFlags::TRANSFER_WRITE);
        self.transition(commands, image.raw, vk::ImageAspectFlags::COLOR, from, cleared);
        let (color, range) = (vk::ClearColorValue { float32 }, whole(vk::ImageAspectFlags::COLOR));
        // SAFETY: the buffer is recording, and the image is in that layout.
        unsafe { self.device.cmd_clear_color_image(commands, image.raw, layout, &color, &[range]) };
        cleared
    }
}

impl Buffer {
    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: that much is mapped.
        unsafe { std::slice::from_raw_parts_mut(self.block.mapped.unwrap().as_ptr(), self.size) }
    }
}

impl Drop for Image {
    fn drop(&mut self) {
        // SAFETY: see the top of this file.
        unsafe {
            self.device.destroy_image_view(self.view, None);
            self.device.destroy_image(self.raw, None);
            self.device.free_memory(self.memory, None);
        }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // SAFETY: see the top of this file.
        unsafe {
            self.device.destroy_buffer(self.raw, None);
            self.device.free_memory(self.block.memory, None);
        }
    }
}
