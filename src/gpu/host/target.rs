//! An image to render into, and the way from it to host memory.

use ash::vk;

use super::{Gpu, commands::Commands, failed, owned::Owned};
use crate::{Error, Result, error::ensure};

pub(in crate::gpu) struct Target {
    pub image: Owned<vk::Image>,
    pub format: vk::Format,
    pub size: [u32; 2],
    pub layers: u32,
    _memory: Owned<vk::DeviceMemory>,
    /// Made when first needed: a profile never reads its frames.
    read_back: Option<(Owned<vk::Buffer>, Owned<vk::DeviceMemory>)>,
    gpu: Gpu,
}

pub(in crate::gpu) const COLOR_LAYER: vk::ImageSubresourceLayers = vk::ImageSubresourceLayers {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    mip_level: 0,
    base_array_layer: 0,
    layer_count: 1,
};

impl Target {
    pub fn new(gpu: &Gpu, format: vk::Format, size: [u32; 2], layers: u32) -> Result<Self> {
        let ([width, height], [most_width, most_height]) = (size, gpu.info().max_size);
        ensure!(width > 0 && height > 0, "a picture of {width}x{height} has no pixels");
        if width > most_width || height > most_height {
            let limit = format!("{most_width}x{most_height}");
            return Err(Error::DeviceLimit(format!("a frame of {width}x{height} is beyond the device's {limit}")));
        }
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(vk::Extent3D { width, height, depth: 1 })
            .mip_levels(1)
            .array_layers(layers)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC);
        let device = gpu.device();
        // SAFETY: the size is within the limits, and the memory meets the image's requirements.
        unsafe {
            let image = Owned::new(gpu, "target", device.create_image(&info, None))?;
            let choices = [vk::MemoryPropertyFlags::DEVICE_LOCAL, vk::MemoryPropertyFlags::empty()];
            let memory = Owned::allocate(gpu, "target", device.get_image_memory_requirements(*image), &choices)?;
            device.bind_image_memory(*image, *memory, 0).map_err(failed("the target"))?;
            Ok(Self { image, format, size, layers, _memory: memory, read_back: None, gpu: gpu.clone() })
        }
    }

    /// Shows the texels, row after row and layer after layer, to `look`.
    ///
    /// # Safety
    /// A frame has left the image as a transfer source. On an error, this lives until `commands` has finished.
    pub unsafe fn read<T>(&mut self, commands: &mut Commands, look: impl FnOnce(&[u8]) -> T) -> Result<T> {
        let [width, height] = self.size;
        let bytes = u64::from(width) * u64::from(height) * u64::from(self.layers) * self.texel_bytes();
        let (buffer, memory) = match &mut self.read_back {
            Some(made) => made,
            none => none.insert(host_buffer(&self.gpu, bytes)?),
        };
        let copy = vk::BufferImageCopy::default()
            .image_subresource(COLOR_LAYER.layer_count(self.layers))
            .image_extent(vk::Extent3D { width, height, depth: 1 });
        let to_host = vk::MemoryBarrier::default()
            .src_access_mask(vk::AccessFlags::TRANSFER_WRITE)
            .dst_access_mask(vk::AccessFlags::HOST_READ);
        let (device, recording) = (self.gpu.device(), commands.begin()?);
        // SAFETY: the buffer holds the image, and is coherent and idle while it is mapped.
        unsafe {
            let layout = vk::ImageLayout::TRANSFER_SRC_OPTIMAL;
            device.cmd_copy_image_to_buffer(recording, *self.image, layout, **buffer, &[copy]);
            let (from, to) = (vk::PipelineStageFlags::TRANSFER, vk::PipelineStageFlags::HOST);
            device.cmd_pipeline_barrier(recording, from, to, Default::default(), &[to_host], &[], &[]);
            commands.submit(vk::SubmitInfo::default())?;
            commands.wait()?;
            let texels =
                device.map_memory(**memory, 0, bytes, Default::default()).map_err(failed("the read-back buffer"))?;
            let seen = look(std::slice::from_raw_parts(texels.cast(), bytes as usize));
            device.unmap_memory(**memory);
            Ok(seen)
        }
    }

    fn texel_bytes(&self) -> u64 {
        match self.format {
            vk::Format::R32G32B32A32_SFLOAT => 16,
            vk::Format::R16G16B16A16_SFLOAT => 8,
            _ => 4,
        }
    }
}

fn host_buffer(gpu: &Gpu, bytes: u64) -> Result<(Owned<vk::Buffer>, Owned<vk::DeviceMemory>)> {
    let (device, name) = (gpu.device(), "read-back buffer");
    let info = vk::BufferCreateInfo::default().size(bytes).usage(vk::BufferUsageFlags::TRANSFER_DST);
    let coherent = vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
    let choices = [coherent | vk::MemoryPropertyFlags::HOST_CACHED, coherent];
    // SAFETY: the size is not 0, and the memory meets the buffer's requirements.
    unsafe {
        let buffer = Owned::new(gpu, name, device.create_buffer(&info, None))?;
        let memory = Owned::allocate(gpu, name, device.get_buffer_memory_requirements(*buffer), &choices)?;
        device.bind_buffer_memory(*buffer, *memory, 0).map_err(failed("the read-back buffer"))?;
        Ok((buffer, memory))
    }
}
