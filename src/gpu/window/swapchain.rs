//! A window's surface and swapchain.

use std::{ffi::CStr, sync::Arc};

use ash::{khr, vk};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use winit::window::Window;

use crate::{
    Error, Result,
    gpu::host::{
        Gpu, GpuOptions, failed,
        instance::{Instance, offers},
        library,
        owned::Owned,
        physical::{self, Physical},
    },
    gpu::objects::{loader::searching_lists, owned::Parent},
};

/// Formats for the swapchain, each with the sRGB format that has the same bytes. egui blends encoded values, so UNORM
/// is preferred.
const FORMATS: [[vk::Format; 2]; 4] = [
    [vk::Format::B8G8R8A8_UNORM, vk::Format::B8G8R8A8_SRGB],
    [vk::Format::R8G8B8A8_UNORM, vk::Format::R8G8B8A8_SRGB],
    [vk::Format::B8G8R8A8_SRGB; 2],
    [vk::Format::R8G8B8A8_SRGB; 2],
];
const USAGE: vk::ImageUsageFlags = vk::ImageUsageFlags::from_raw(
    vk::ImageUsageFlags::COLOR_ATTACHMENT.as_raw() | vk::ImageUsageFlags::TRANSFER_DST.as_raw(),
);

pub(super) struct Surface {
    raw: vk::SurfaceKHR,
    functions: khr::surface::Instance,
    _instance: Arc<Instance>,
    window: Arc<Window>,
}

impl Surface {
    /// The window's surface, and the most capable device that can present to it, unless `options` names one.
    pub fn open(window: Arc<Window>, options: &GpuOptions) -> Result<(Self, Gpu)> {
        let no_handle = |error| Error::Unavailable(format!("the window cannot be drawn into: {error}"));
        let display = window.display_handle().map_err(no_handle)?.as_raw();
        let handle = window.window_handle().map_err(no_handle)?.as_raw();
        let names = ash_window::enumerate_required_extensions(display).map_err(failed("the window's surface"))?;
        // SAFETY: they are ash's own static names.
        let names: Vec<_> = names.iter().map(|&name| unsafe { CStr::from_ptr(name) }).collect();
        let instance = Arc::new(Instance::new(library::load()?, options, &names)?);
        // SAFETY: the extensions are enabled, and the surface keeps the window and the instance alive.
        let raw = searching_lists(|| unsafe {
            ash_window::create_surface(&instance.entry, &instance.raw, display, handle, None)
        })
        .map_err(failed("the window's surface"))?;
        let functions = searching_lists(|| khr::surface::Instance::new(&instance.entry, &instance.raw));
        let surface = Self { raw, functions, _instance: instance.clone(), window };

        let devices = physical::list(&instance)?;
        let first_able = devices.iter().position(|device| surface.takes(device)).unwrap_or(0).to_string();
        let device = physical::choose(devices, Some(options.device.as_deref().unwrap_or(&first_able)))?;
        if !surface.takes(&device) {
            return Err(Error::Unavailable(format!("{} cannot draw on this display", device.info.name)));
        }
        Ok((surface, Gpu::create(instance, device, options, &[khr::swapchain::NAME])?))
    }

    fn takes(&self, device: &Physical) -> bool {
        // SAFETY: the device and the surface are of one instance.
        let presents =
            unsafe { self.functions.get_physical_device_surface_support(device.raw, device.queue_family, self.raw) };
        presents == Ok(true) && offers(&device.extensions, khr::swapchain::NAME)
    }

    /// The swapchain's format, and the sRGB one whose images can be copied into it.
    pub fn formats(&self, gpu: &Gpu) -> Result<[vk::Format; 2]> {
        // SAFETY: the device presents to the surface.
        let offered = unsafe { self.functions.get_physical_device_surface_formats(gpu.physical().raw, self.raw) }
            .map_err(failed("the window's surface"))?;
        let is_offered = |&[format, _]: &[vk::Format; 2]| {
            offered.contains(&vk::SurfaceFormatKHR { format, color_space: vk::ColorSpaceKHR::SRGB_NONLINEAR })
        };
        FORMATS
            .into_iter()
            .find(is_offered)
            .ok_or_else(|| Error::Unavailable("the display takes no 8-bit sRGB format".into()))
    }

    pub fn window_size(&self) -> [u32; 2] {
        self.window.inner_size().into()
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: its swapchain is dropped first.
        searching_lists(|| unsafe { self.functions.destroy_surface(self.raw, None) });
    }
}

pub(super) struct Swapchain {
    pub images: Vec<Presentable>,
    pub extent: vk::Extent2D,
    /// Whether the window system has asked for a new swapchain.
    pub is_stale: bool,
    /// The window's size when the swapchain was made. It may differ from the extent.
    pub window_size: [u32; 2],
    raw: vk::SwapchainKHR,
    functions: khr::swapchain::Device,
    gpu: Gpu,
}

/// One image of a swapchain.
pub(super) struct Presentable {
    pub image: vk::Image,
    pub framebuffer: Owned<vk::Framebuffer>,
    /// A present is only known to be done with its semaphore when its image is acquired again, so each has its own.
    pub drawn: Owned<vk::Semaphore>,
    _view: Owned<vk::ImageView>,
}

impl Swapchain {
    /// A swapchain that fits the window, or `None` while the window has no area. The surface must have no other
    /// swapchain, and must outlive this one.
    pub fn new(gpu: &Gpu, surface: &Surface, format: vk::Format, render_pass: vk::RenderPass) -> Result<Option<Self>> {
        let window_size = surface.window_size();
        // SAFETY: the device presents to the surface.
        let able =
            unsafe { surface.functions.get_physical_device_surface_capabilities(gpu.physical().raw, surface.raw) }
                .map_err(failed("the window's surface"))?;
        let extent = vk::Extent2D {
            width: window_size[0].min(able.max_image_extent.width).max(able.min_image_extent.width),
            height: window_size[1].min(able.max_image_extent.height).max(able.min_image_extent.height),
        };
        if window_size.contains(&0) || extent.width == 0 || extent.height == 0 {
            return Ok(None);
        }
        if !able.supported_usage_flags.contains(USAGE) {
            return Err(Error::Unavailable("the display's images cannot be copied into".into()));
        }
        let most_images = if able.max_image_count == 0 { u32::MAX } else { able.max_image_count };
        // This takes the first mode that is offered, and OPAQUE is the first of all.
        let alpha = vk::CompositeAlphaFlagsKHR::from_raw(1 << able.supported_composite_alpha.as_raw().trailing_zeros());
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(surface.raw)
            .min_image_count(able.min_image_count.max(3).min(most_images))
            .image_format(format)
            .image_extent(extent)
            .image_array_layers(1)
            .image_usage(USAGE)
            .pre_transform(able.current_transform)
            .composite_alpha(alpha)
            .present_mode(vk::PresentModeKHR::FIFO)
            .clipped(true);
        let functions = searching_lists(|| khr::swapchain::Device::new(&gpu.instance().raw, gpu.device()));
        // SAFETY: `info` is within the surface's capabilities.
        let raw = match searching_lists(|| unsafe { functions.create_swapchain(&info, None) }) {
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => return Ok(None),
            made => made.map_err(failed("the swapchain"))?,
        };
        let mut swapchain =
            Self { images: Vec::new(), extent, is_stale: false, window_size, raw, functions, gpu: gpu.clone() };
        // SAFETY: it has just been made.
        for image in unsafe { swapchain.functions.get_swapchain_images(raw) }.map_err(failed("the swapchain"))? {
            swapchain.images.push(Presentable::new(gpu, image, format, extent, render_pass)?);
        }
        Ok(Some(swapchain))
    }

    /// The next image, which is ready once `acquired` is signalled; `None` if there is none to be had just now.
    ///
    /// # Safety
    /// The semaphore is unsignalled, and nothing is waiting for it.
    pub unsafe fn acquire(&mut self, acquired: vk::Semaphore) -> Result<Option<usize>> {
        // A window that is hidden may never give an image back, and events must still be answered.
        const PATIENCE_NS: u64 = 100_000_000;
        // SAFETY: as the caller promises.
        match unsafe { self.functions.acquire_next_image(self.raw, PATIENCE_NS, acquired, vk::Fence::null()) } {
            Ok((index, is_suboptimal)) => {
                self.is_stale |= is_suboptimal;
                Ok(Some(index as usize))
            }
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(None),
            Err(code) => self.note(code).map(|()| None),
        }
    }

    /// # Safety
    /// Work has been submitted that leaves the acquired image ready to present, and signals its semaphore.
    pub unsafe fn present(&mut self, index: usize) -> Result<()> {
        let (drawn, swapchains, indices) = ([*self.images[index].drawn], [self.raw], [index as u32]);
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&drawn).swapchains(&swapchains).image_indices(&indices);
        // SAFETY: as the caller promises.
        match self.gpu.with_queue(|queue| unsafe { self.functions.queue_present(queue, &info) })? {
            Ok(false) => Ok(()),
            Ok(true) => self.note(vk::Result::SUBOPTIMAL_KHR),
            Err(code) => self.note(code),
        }
    }

    fn note(&mut self, code: vk::Result) -> Result<()> {
        self.is_stale = true;
        let is_routine = [vk::Result::SUBOPTIMAL_KHR, vk::Result::ERROR_OUT_OF_DATE_KHR].contains(&code);
        if is_routine { Ok(()) } else { Err(failed("the swapchain")(code)) }
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        self.images.clear();
        // SAFETY: its owner lets the queue go idle first.
        unsafe { self.functions.destroy_swapchain(self.raw, None) }
    }
}

pub(super) const WHOLE_IMAGE: vk::ImageSubresourceRange = vk::ImageSubresourceRange {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    base_mip_level: 0,
    level_count: 1,
    base_array_layer: 0,
    layer_count: 1,
};

impl Presentable {
    fn new(
        gpu: &Gpu,
        image: vk::Image,
        format: vk::Format,
        extent: vk::Extent2D,
        render_pass: vk::RenderPass,
    ) -> Result<Self> {
        let device = gpu.device();
        gpu.set_name(image, c"window");
        let info = vk::ImageViewCreateInfo::default()
            .image(image)
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(format)
            .subresource_range(WHOLE_IMAGE);
        // SAFETY: the image and the render pass have this format, and the image this extent.
        unsafe {
            let view = Owned::new(gpu, "window view", device.create_image_view(&info, None))?;
            let info = vk::FramebufferCreateInfo::default()
                .render_pass(render_pass)
                .attachments(std::slice::from_ref(&view))
                .width(extent.width)
                .height(extent.height)
                .layers(1);
            let framebuffer = Owned::new(gpu, "window framebuffer", device.create_framebuffer(&info, None))?;
            let drawn = Owned::new(gpu, "present semaphore", device.create_semaphore(&Default::default(), None))?;
            Ok(Self { image, framebuffer, drawn, _view: view })
        }
    }
}
