//! The engine's instance, surface, device and queue.

use ash::{khr, vk};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use tilelight::embed::{DeviceNeeds, HostDevice};
use winit::window::Window;

use crate::Result;

pub struct Device {
    pub raw: ash::Device,
    pub queue: vk::Queue,
    pub surface: vk::SurfaceKHR,
    pub surfaces: khr::surface::Instance,
    pub swapchains: khr::swapchain::Device,
    /// What tilelight is told of it.
    pub host: HostDevice,
    instance: ash::Instance,
    _entry: ash::Entry,
}

impl Device {
    /// # Safety
    /// The window outlives it.
    pub unsafe fn new(window: &Window, needs: &DeviceNeeds) -> Result<Self> {
        let (display, window) = (window.display_handle()?.as_raw(), window.window_handle()?.as_raw());
        // SAFETY: each call takes what the ones before it made. An error here ends the program.
        unsafe {
            let entry = ash::Entry::load()?;
            let offered = entry.enumerate_instance_extension_properties(None)?;
            let mut optional = needs.optional_instance_extensions.to_vec();
            optional.retain(|&name| offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name)));
            let mut names = ash_window::enumerate_required_extensions(display)?.to_vec();
            names.extend(optional.iter().map(|name| name.as_ptr()));
            let application = vk::ApplicationInfo::default().api_version(needs.api_version);
            let info = vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&names);
            let instance = entry.create_instance(&info, None)?;
            let surface = ash_window::create_surface(&entry, &instance, display, window, None)?;
            let surfaces = khr::surface::Instance::new(&entry, &instance);

            let suitable = |physical| {
                let mut families = (0..).zip(instance.get_physical_device_queue_family_properties(physical));
                let (family, _) = families.find(|(index, family)| {
                    family.queue_flags.contains(vk::QueueFlags::GRAPHICS)
                        && surfaces.get_physical_device_surface_support(physical, *index, surface) == Ok(true)
                })?;
                Some((physical, family))
            };
            let (physical, family) =
                instance.enumerate_physical_devices()?.into_iter().find_map(suitable).ok_or("no device can present")?;
            let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0])];
            let names = [khr::swapchain::NAME.as_ptr()];
            let info = vk::DeviceCreateInfo::default()
                .queue_create_infos(&queues)
                .enabled_extension_names(&names)
                .enabled_features(&needs.required_features);
            let raw = instance.create_device(physical, &info, None)?;

            let loader = entry.static_fn().get_instance_proc_addr;
            let mut host = HostDevice::new(loader, instance.handle(), physical, raw.handle(), family);
            host.features = needs.required_features;
            host.extensions = optional.into_iter().map(Into::into).collect();
            let (queue, swapchains) = (raw.get_device_queue(family, 0), khr::swapchain::Device::new(&instance, &raw));
            Ok(Self { raw, queue, surface, surfaces, swapchains, host, instance, _entry: entry })
        }
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: the engine has destroyed all that it made on them.
        unsafe {
            self.raw.destroy_device(None);
            self.surfaces.destroy_surface(self.surface, None);
            self.instance.destroy_instance(None);
        }
    }
}
