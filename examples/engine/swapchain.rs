//! The images that the window shows.

use ash::vk;

use crate::{Result, device::Device};

#[derive(Default)]
pub struct Swapchain {
    pub raw: vk::SwapchainKHR,
    pub format: vk::Format,
    pub size: [u32; 2],
    pub images: Vec<vk::Image>,
    /// One for each image, since only its next acquisition shows that presenting is done with the semaphore.
    pub drawn: Vec<vk::Semaphore>,
}

impl Swapchain {
    /// # Safety
    /// The surface has no other swapchain.
    pub unsafe fn new(device: &Device, window_size: [u32; 2]) -> Result<Self> {
        let Device { surfaces, swapchains, surface, host, .. } = device;
        // SAFETY: all that is asked for is what the surface reports, or what every surface has.
        unsafe {
            let limits = surfaces.get_physical_device_surface_capabilities(host.physical_device, *surface)?;
            let extent = match limits.current_extent {
                vk::Extent2D { width: u32::MAX, .. } => vk::Extent2D { width: window_size[0], height: window_size[1] },
                extent => extent,
            };
            // tilelight encodes for the display itself where the format does not.
            let usual = [vk::Format::B8G8R8A8_SRGB, vk::Format::B8G8R8A8_UNORM, vk::Format::R8G8B8A8_UNORM];
            let offered = surfaces.get_physical_device_surface_formats(host.physical_device, *surface)?;
            let format = offered.into_iter().find(|it| usual.contains(&it.format)).ok_or("no 8-bit surface format")?;
            let info = vk::SwapchainCreateInfoKHR::default()
                .surface(*surface)
                .min_image_count(limits.min_image_count)
                .image_format(format.format)
                .image_color_space(format.color_space)
                .image_extent(extent)
                .image_array_layers(1)
                .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
                .pre_transform(limits.current_transform)
                .composite_alpha(vk::CompositeAlphaFlagsKHR::OPAQUE)
                .present_mode(vk::PresentModeKHR::FIFO)
                .clipped(true);
            let raw = swapchains.create_swapchain(&info, None)?;
            let images = swapchains.get_swapchain_images(raw)?;
            let drawn = images.iter().map(|_| Ok(device.raw.create_semaphore(&Default::default(), None)?));
            let drawn = drawn.collect::<Result<_>>()?;
            Ok(Self { raw, format: format.format, size: [extent.width, extent.height], images, drawn })
        }
    }

    /// # Safety
    /// The device is idle.
    pub unsafe fn destroy(&mut self, device: &Device) {
        let Self { raw, drawn, .. } = std::mem::take(self);
        // SAFETY: nothing uses them.
        unsafe {
            drawn.into_iter().for_each(|semaphore| device.raw.destroy_semaphore(semaphore, None));
            device.swapchains.destroy_swapchain(raw, None);
        }
    }
}
