//! The engine's own Vulkan: a device, an image of floats to draw into, and a buffer to read it back through.

use std::ffi::CStr;

use tilelight::{
    ash::{self, vk},
    embed::{DeviceNeeds, HostDevice},
    glam::Vec3,
};

use crate::Result;

pub const FORMAT: vk::Format = vk::Format::R32G32B32A32_SFLOAT;
pub const SIDE: u32 = 32;
const EXTENT: vk::Extent3D = vk::Extent3D { width: SIDE, height: SIDE, depth: 1 };

pub struct Engine {
    pub host: HostDevice,
    pub device: ash::Device,
    pub commands: vk::CommandBuffer,
    pub image: vk::Image,
    buffer: vk::Buffer,
    memory: [vk::DeviceMemory; 2],
    pool: vk::CommandPool,
    instance: ash::Instance,
    _entry: ash::Entry,
}

fn offered(wanted: &[&'static CStr], offers: &[vk::ExtensionProperties]) -> Vec<&'static CStr> {
    wanted.iter().copied().filter(|&name| offers.iter().any(|it| it.extension_name_as_c_str() == Ok(name))).collect()
}

impl Engine {
    /// It enables every optional extension that is offered. Its drivers have one device, queue family and heap.
    pub unsafe fn new(needs: &DeviceNeeds) -> Result<Self> {
        let pointers = |names: &[&CStr]| names.iter().map(|name| name.as_ptr()).collect::<Vec<_>>();
        unsafe {
            let entry = ash::Entry::load()?;
            let of_instance =
                offered(needs.optional_instance_extensions, &entry.enumerate_instance_extension_properties(None)?);
            let (application, names) =
                (vk::ApplicationInfo::default().api_version(needs.api_version), pointers(&of_instance));
            let info = vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&names);
            let instance = entry.create_instance(&info, None)?;

            let physical = instance.enumerate_physical_devices()?[0];
            let of_device =
                offered(needs.optional_device_extensions, &instance.enumerate_device_extension_properties(physical)?);
            let (queues, names) =
                ([vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])], pointers(&of_device));
            let info = vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_extension_names(&names);
            let device = instance.create_device(physical, &info.enabled_features(&needs.required_features), None)?;

            let loader = entry.static_fn().get_instance_proc_addr;
            let mut host = HostDevice::new(loader, instance.handle(), physical, device.handle(), 0);
            host.features = needs.required_features;
            host.extensions = [of_instance, of_device].concat().into_iter().map(Into::into).collect();

            let info = vk::ImageCreateInfo::default()
                .image_type(vk::ImageType::TYPE_2D)
                .format(FORMAT)
                .extent(EXTENT)
                .mip_levels(1)
                .array_layers(1)
                .samples(vk::SampleCountFlags::TYPE_1)
                .usage(vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC);
            let image = device.create_image(&info, None)?;
            let info = vk::BufferCreateInfo::default().usage(vk::BufferUsageFlags::TRANSFER_DST);
            let buffer = device.create_buffer(&info.size((16 * SIDE * SIDE).into()), None)?;
            let allocate =
                |size| device.allocate_memory(&vk::MemoryAllocateInfo::default().allocation_size(size), None);
            let memory = [
                allocate(device.get_image_memory_requirements(image).size)?,
                allocate(device.get_buffer_memory_requirements(buffer).size)?,
            ];
            device.bind_image_memory(image, memory[0], 0)?;
            device.bind_buffer_memory(buffer, memory[1], 0)?;

            let pool = device.create_command_pool(&vk::CommandPoolCreateInfo::default(), None)?;
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let commands = device.allocate_command_buffers(&info)?[0];
            Ok(Self { host, device, commands, image, buffer, memory, pool, instance, _entry: entry })
        }
    }

    /// Runs what `record` records, and returns the image's pixels.
    pub fn frame(&self, record: impl FnOnce() -> tilelight::Result<()>) -> Result<Vec<Vec3>> {
        let (device, commands) = (&self.device, [self.commands]);
        let color = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
        let whole = [vk::BufferImageCopy::default().image_subresource(color).image_extent(EXTENT)];
        unsafe {
            device.begin_command_buffer(self.commands, &vk::CommandBufferBeginInfo::default())?;
            record()?;
            let layout = vk::ImageLayout::TRANSFER_SRC_OPTIMAL;
            device.cmd_copy_image_to_buffer(self.commands, self.image, layout, self.buffer, &whole);
            device.end_command_buffer(self.commands)?;
            let submit = [vk::SubmitInfo::default().command_buffers(&commands)];
            device.queue_submit(device.get_device_queue(0, 0), &submit, vk::Fence::null())?;
            device.device_wait_idle()?;
            let mapped = device.map_memory(self.memory[1], 0, vk::WHOLE_SIZE, vk::MemoryMapFlags::empty())?;
            let pixels = std::slice::from_raw_parts(mapped.cast::<[f32; 4]>(), (SIDE * SIDE) as usize);
            Ok(pixels.iter().map(|pixel| Vec3::from_slice(pixel)).collect())
        }
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        unsafe {
            self.device.destroy_command_pool(self.pool, None);
            self.device.destroy_image(self.image, None);
            self.device.destroy_buffer(self.buffer, None);
            self.memory.into_iter().for_each(|memory| self.device.free_memory(memory, None));
            self.device.destroy_device(None);
            self.instance.destroy_instance(None);
        }
    }
}
