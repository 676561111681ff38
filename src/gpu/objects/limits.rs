//! Asks a device what it can do.

use ash::vk::{self, FormatFeatureFlags as Features, ImageUsageFlags as Usage};

use super::local_read;
use crate::{
    drivers::DriverFacts,
    gpu::contract::HostDevice,
    plan::{DeviceCaps, FormatCaps, format},
};

/// The table of instances takes this many texels for the largest scene that a file may hold.
const TEXELS_FOR_ANY_SCENE: u32 = 1 << 24;

/// What the planner must know of the device.
///
/// # Safety
/// The host's physical device is of `instance`.
pub unsafe fn caps(
    instance: &ash::Instance,
    host: &HostDevice,
    properties: &vk::PhysicalDeviceProperties,
    has_lazy_memory: bool,
) -> DeviceCaps {
    let (physical, limits) = (host.physical_device, &properties.limits);
    let format_caps = |format| {
        let (feature, usage, counts) = if format::is_depth(format) {
            let counts = limits.framebuffer_depth_sample_counts & limits.framebuffer_stencil_sample_counts;
            (Features::DEPTH_STENCIL_ATTACHMENT, Usage::DEPTH_STENCIL_ATTACHMENT, counts)
        } else {
            (Features::COLOR_ATTACHMENT, Usage::COLOR_ATTACHMENT, limits.framebuffer_color_sample_counts)
        };
        // SAFETY: as the caller promises.
        let features =
            unsafe { instance.get_physical_device_format_properties(physical, format) }.optimal_tiling_features;
        features.contains(feature).then_some(())?;
        let is_sampled = features.contains(Features::SAMPLED_IMAGE);
        let usage = usage | Usage::INPUT_ATTACHMENT | if is_sampled { Usage::SAMPLED } else { Usage::empty() };
        let (kind, tiling, flags) = (vk::ImageType::TYPE_2D, vk::ImageTiling::OPTIMAL, Default::default());
        // SAFETY: likewise.
        let image = unsafe {
            instance.get_physical_device_image_format_properties(physical, format, kind, tiling, usage, flags)
        };
        let sample_counts = (image.ok()?.sample_counts & counts).as_raw();
        Some(FormatCaps {
            blends: features.contains(Features::COLOR_ATTACHMENT_BLEND),
            is_sampled,
            filters_linearly: features.contains(Features::SAMPLED_IMAGE_FILTER_LINEAR),
            sample_counts,
        })
    };
    let sizes = [limits.max_framebuffer_width, limits.max_framebuffer_height];
    // SAFETY: as the caller promises.
    let facts = DriverFacts::of(unsafe { driver(instance, physical) }.driver_id.as_raw(), has_lazy_memory);
    DeviceCaps {
        formats: format::all().filter_map(|format| Some((format, format_caps(format)?))).collect(),
        max_size: sizes.map(|side| side.min(limits.max_image_dimension2_d)),
        max_input_attachments: limits.max_per_stage_descriptor_input_attachments,
        max_sampled_images: limits.max_per_stage_descriptor_sampled_images,
        max_anisotropy: if host.features.sampler_anisotropy == vk::TRUE {
            limits.max_sampler_anisotropy as u32
        } else {
            1
        },
        instances_in_storage: limits.max_texel_buffer_elements < TEXELS_FOR_ANY_SCENE,
        max_color_attachments: limits.max_color_attachments,
        // SAFETY: as the caller promises, and the host says that the device has local read.
        local_read: host.local_read.then(|| unsafe { local_read::caps(instance, physical, properties.api_version) }),
        driver: Some(facts),
        multiview: host.multiview,
        mixes_up_views: vk::api_version_major(properties.driver_version) < facts.mixes_up_views_before,
        // SAFETY: as the caller promises.
        depth_resolve: unsafe { resolves_first_depth_sample(instance, host) },
        sample_shading: host.features.sample_rate_shading == vk::TRUE,
        standard_sample_locations: limits.standard_sample_locations == vk::TRUE,
    }
}

/// # Safety
/// As for [`caps`].
unsafe fn resolves_first_depth_sample(instance: &ash::Instance, host: &HostDevice) -> bool {
    if !host.has_extensions(&[ash::khr::create_renderpass2::NAME, ash::khr::depth_stencil_resolve::NAME]) {
        return false;
    }
    let mut resolve = vk::PhysicalDeviceDepthStencilResolveProperties::default();
    let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut resolve);
    // SAFETY: as the caller promises, and the device has the structure's extension.
    unsafe { instance.get_physical_device_properties2(host.physical_device, &mut properties) };
    resolve.supported_depth_resolve_modes.contains(vk::ResolveModeFlags::SAMPLE_ZERO)
}

/// The formats that the device fetches as vertex attributes, and that shaders read as floats.
///
/// # Safety
/// As for [`caps`].
pub unsafe fn vertex_formats(instance: &ash::Instance, host: &HostDevice) -> Vec<vk::Format> {
    let is_fetched = |&format: &vk::Format| {
        // SAFETY: as the caller promises.
        let properties = unsafe { instance.get_physical_device_format_properties(host.physical_device, format) };
        properties.buffer_features.contains(Features::VERTEX_BUFFER)
    };
    crate::format::float_vertex_formats().filter(is_fetched).collect()
}

/// The driver's id and name, which are 0 and empty on a device that does not tell.
///
/// # Safety
/// `physical` is of `instance`, and has Vulkan 1.1.
pub unsafe fn driver(
    instance: &ash::Instance,
    physical: vk::PhysicalDevice,
) -> vk::PhysicalDeviceDriverProperties<'static> {
    let mut driver = vk::PhysicalDeviceDriverProperties::default();
    // SAFETY: as the caller promises. The structure is only passed to a device that has its extension.
    unsafe {
        if offers(instance, physical, ash::khr::driver_properties::NAME) {
            let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut driver);
            instance.get_physical_device_properties2(physical, &mut properties);
        }
    }
    driver
}

/// # Safety
/// As for [`driver`].
pub unsafe fn compresses(
    instance: &ash::Instance,
    physical: vk::PhysicalDevice,
    format: vk::Format,
    usage: Usage,
) -> Option<bool> {
    let (mut control, mut answer) =
        (vk::ImageCompressionControlEXT::default(), vk::ImageCompressionPropertiesEXT::default());
    let image = vk::PhysicalDeviceImageFormatInfo2::default().format(format).ty(vk::ImageType::TYPE_2D).usage(usage);
    let mut properties = vk::ImageFormatProperties2::default().push_next(&mut answer);
    // SAFETY: as the caller promises. The structures are only passed to a device that has their extension.
    unsafe {
        offers(instance, physical, ash::ext::image_compression_control::NAME).then_some(())?;
        instance
            .get_physical_device_image_format_properties2(physical, &image.push_next(&mut control), &mut properties)
            .ok()?;
    }
    Some(!answer.image_compression_flags.contains(vk::ImageCompressionFlagsEXT::DISABLED))
}

/// # Safety
/// `physical` is of `instance`.
unsafe fn offers(instance: &ash::Instance, physical: vk::PhysicalDevice, extension: &std::ffi::CStr) -> bool {
    // SAFETY: as the caller promises.
    let extensions = unsafe { instance.enumerate_device_extension_properties(physical) }.unwrap_or_default();
    extensions.iter().any(|it| it.extension_name_as_c_str() == Ok(extension))
}
