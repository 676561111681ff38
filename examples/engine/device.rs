//! The engine's instance, surface, device and queue.

use std::ffi::CStr;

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
    /// The device as tilelight is told of it.
    pub host: HostDevice,
    instance: ash::Instance,
    _entry: ash::Entry,
}

fn is_among(name: &CStr, extensions: &[vk::ExtensionProperties]) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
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
            // The loader hides portability drivers, such as MoltenVK, from an instance that does not ask for them.
            let mut optional = [needs.optional_instance_extensions, &[khr::portability_enumeration::NAME]].concat();
            optional.retain(|name| is_among(name, &offered));
            let mut names = ash_window::enumerate_required_extensions(display)?.to_vec();
            names.extend(optional.iter().map(|name| name.as_ptr()));
            let application = vk::ApplicationInfo::default().api_version(needs.api_version);
            let mut info =
                vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&names);
            if optional.contains(&khr::portability_enumeration::NAME) {
                info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
            }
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
            let mut names = vec![khr::swapchain::NAME.as_ptr()];
            let mut info =
                vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_features(&needs.required_features);
            // Enabling all of the portability subset that the device has covers `needs.portability_features`.
            let mut portability = vk::PhysicalDevicePortabilitySubsetFeaturesKHR::default();
            if is_among(khr::portability_subset::NAME, &instance.enumerate_device_extension_properties(physical)?) {
                let mut features = vk::PhysicalDeviceFeatures2::default().push_next(&mut portability);
                instance.get_physical_device_features2(physical, &mut features);
                names.push(khr::portability_subset::NAME.as_ptr());
                info = info.push_next(&mut portability);
            }
            let raw = instance.create_device(physical, &info.enabled_extension_names(&names), None)?;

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
