//! The device, its one command buffer, and the images that every case chooses from.

use std::ffi::CStr;

use ash::{ext::debug_utils, vk, vk::ImageUsageFlags as Usage};

use crate::{
    Result,
    cases::{Picture, SIZE},
};

pub const LAYOUT: vk::ImageLayout = vk::ImageLayout::GENERAL;
pub const EXTENT: vk::Extent3D = vk::Extent3D { width: SIZE[0], height: SIZE[1], depth: 1 };
pub const AREA: vk::Rect2D =
    vk::Rect2D { offset: vk::Offset2D { x: 0, y: 0 }, extent: vk::Extent2D { width: SIZE[0], height: SIZE[1] } };
pub const COLOR_LAYERS: vk::ImageSubresourceLayers = vk::ImageSubresourceLayers {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    mip_level: 0,
    base_array_layer: 0,
    layer_count: 1,
};

pub struct Image {
    pub raw: vk::Image,
    pub view: vk::ImageView,
    pub format: vk::Format,
    pub samples: vk::SampleCountFlags,
    pub range: vk::ImageSubresourceRange,
}

pub struct Device {
    pub raw: ash::Device,
    pub names: debug_utils::Device,
    pub commands: vk::CommandBuffer,
    queue: vk::Queue,
    /// In the order of [`Picture`].
    images: Vec<Image>,
    readback: vk::Buffer,
}

impl Device {
    pub fn open() -> Result<Self> {
        // SAFETY: each call gets live handles and structures that outlive it, and the loader is never unloaded.
        unsafe {
            let entry = Box::leak(Box::new(ash::Entry::load()?));
            let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
            let extensions = [debug_utils::NAME.as_ptr()];
            let info = vk::InstanceCreateInfo::default().application_info(&application);
            let instance = entry.create_instance(&info.enabled_extension_names(&extensions), None)?;
            let physical = *instance.enumerate_physical_devices()?.first().ok_or("there is no device")?;
            let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
            let mut features = vk::PhysicalDeviceVulkan13Features::default().dynamic_rendering(true);
            let supported = instance.get_physical_device_features(physical).robust_buffer_access(false);
            let info = vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_features(&supported);
            let info = info.push_next(&mut features);
            let raw = instance.create_device(physical, &info, None)?;

            let info = vk::CommandPoolCreateInfo::default().flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
            let info = vk::CommandBufferAllocateInfo::default().command_pool(raw.create_command_pool(&info, None)?);
            let commands = raw.allocate_command_buffers(&info.command_buffer_count(1))?[0];
            let info = vk::BufferCreateInfo::default().size(u64::from(4 * SIZE[0] * SIZE[1]));
            let readback = raw.create_buffer(&info.usage(vk::BufferUsageFlags::TRANSFER_DST), None)?;
            let (names, queue) = (debug_utils::Device::new(&instance, &raw), raw.get_device_queue(0, 0));
            let mut device = Self { raw, names, commands, queue, images: Vec::new(), readback };
            let memory = device.allocate(device.raw.get_buffer_memory_requirements(readback))?;
            device.raw.bind_buffer_memory(readback, memory, 0)?;

            let (color, depth) = (vk::Format::R8G8B8A8_UNORM, vk::Format::D32_SFLOAT);
            let (one, four) = (vk::SampleCountFlags::TYPE_1, vk::SampleCountFlags::TYPE_4);
            let any = Usage::COLOR_ATTACHMENT | Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
            device.images = vec![
                device.create_image(c"result", color, one, any)?,
                device.create_image(c"spare", color, one, any)?,
                device.create_image(c"depth", depth, one, Usage::DEPTH_STENCIL_ATTACHMENT)?,
                device.create_image(
                    c"tile depth",
                    depth,
                    one,
                    Usage::DEPTH_STENCIL_ATTACHMENT | Usage::TRANSIENT_ATTACHMENT,
                )?,
                device.create_image(c"samples", color, four, Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC)?,
            ];
            Ok(device)
        }
    }

    fn allocate(&self, needs: vk::MemoryRequirements) -> Result<vk::DeviceMemory> {
        let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size);
        // SAFETY: the type is the first that the requirements allow.
        Ok(unsafe { self.raw.allocate_memory(&info.memory_type_index(needs.memory_type_bits.trailing_zeros()), None) }?)
    }

    fn create_image(
        &self,
        name: &CStr,
        format: vk::Format,
        samples: vk::SampleCountFlags,
        usage: Usage,
    ) -> Result<Image> {
        let is_color = usage.contains(Usage::COLOR_ATTACHMENT);
        let aspect = if is_color { vk::ImageAspectFlags::COLOR } else { vk::ImageAspectFlags::DEPTH };
        let range = vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(1).layer_count(1);
        let info = vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(format).extent(EXTENT);
        // SAFETY: the tests' drivers support these formats with these usages.
        unsafe {
            let raw = self.raw.create_image(&info.mip_levels(1).array_layers(1).samples(samples).usage(usage), None)?;
            self.raw.bind_image_memory(raw, self.allocate(self.raw.get_image_memory_requirements(raw))?, 0)?;
            let named = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(raw).object_name(name);
            self.names.set_debug_utils_object_name(&named)?;
            let info = vk::ImageViewCreateInfo::default().image(raw).view_type(vk::ImageViewType::TYPE_2D);
            let view = self.raw.create_image_view(&info.format(format).subresource_range(range), None)?;
            Ok(Image { raw, view, format, samples, range })
        }
    }

    pub fn image(&self, picture: Picture) -> &Image {
        &self.images[picture as usize]
    }

    pub fn submit_and_wait(&self, record: impl FnOnce() -> Result) -> Result {
        // SAFETY: the command buffer is idle, as every submission is waited for.
        unsafe {
            self.raw.begin_command_buffer(self.commands, &Default::default())?;
            record()?;
            self.raw.end_command_buffer(self.commands)?;
            let commands = [self.commands];
            self.raw.queue_submit(
                self.queue,
                &[vk::SubmitInfo::default().command_buffers(&commands)],
                vk::Fence::null(),
            )?;
            Ok(self.raw.queue_wait_idle(self.queue)?)
        }
    }

    pub fn leave_undefined_layouts(&self) {
        let transition = |image: &Image| {
            let barrier = vk::ImageMemoryBarrier::default().image(image.raw).subresource_range(image.range);
            barrier.new_layout(LAYOUT).dst_access_mask(vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE)
        };
        self.barrier(&self.images.iter().map(transition).collect::<Vec<_>>());
    }

    pub fn barrier(&self, images: &[vk::ImageMemoryBarrier]) {
        let (stages, access) =
            (vk::PipelineStageFlags::ALL_COMMANDS, vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE);
        let all = vk::MemoryBarrier::default().src_access_mask(access).dst_access_mask(access);
        // SAFETY: the command buffer is recording, outside a render pass.
        unsafe {
            self.raw.cmd_pipeline_barrier(self.commands, stages, stages, Default::default(), &[all], &[], images)
        };
    }

    pub fn read_back(&self, picture: Picture) {
        let region = vk::BufferImageCopy::default().image_subresource(COLOR_LAYERS).image_extent(EXTENT);
        // SAFETY: the buffer holds one picture.
        unsafe {
            self.raw.cmd_copy_image_to_buffer(self.commands, self.image(picture).raw, LAYOUT, self.readback, &[region])
        };
    }
}
