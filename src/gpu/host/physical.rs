//! Listing the physical devices, and choosing one.

use std::ffi::CStr;

use ash::{ext, khr, vk};

use super::{
    failed,
    instance::{Instance, offers},
    library::no_driver,
};
use crate::{
    Config, Error, Result,
    drivers::DriverFacts,
    embed::DeviceNeeds,
    gpu::objects::{MemoryCounters, limits, loader::searching_lists},
};

/// What a device is and what it can do.
#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// As the driver gives it.
    pub name: String,
    /// `discrete`, `integrated`, `virtual`, `cpu` or `other`.
    pub kind: &'static str,
    /// The driver's name and version.
    pub driver: String,
    /// The latest Vulkan that it has.
    pub api_version: String,
    /// The sample counts that colour, depth and stencil attachments all take.
    pub sample_counts: Vec<u32>,
    /// The largest target.
    pub max_size: [u32; 2],
    /// 1 if it has no anisotropic filtering.
    pub max_anisotropy: u32,
    /// Whether it has lazily allocated memory, which transient attachments need never fill.
    pub lazy_memory: bool,
    /// Whether it renders into tile memory. For a driver that tilelight does not know, this follows `lazy_memory`.
    pub is_tiler: bool,
    /// Whether it has dynamic rendering with local read.
    pub local_read: bool,
    /// 0 if it cannot time passes.
    pub timestamp_bits: u32,
    /// The length of one tick.
    pub timestamp_period_ns: f32,
    /// Whether it counts the samples that pass.
    pub precise_occlusion: bool,
    /// Whether shaders can count the lights that they evaluate.
    pub lighting_counters: bool,
    /// Whether its compiler reports statistics of shaders, through `VK_KHR_pipeline_executable_properties`.
    pub shader_statistics: bool,
    /// Whether it says which subpasses it merged, through `VK_EXT_subpass_merge_feedback`.
    pub merge_feedback: bool,
    /// Whether its own counters give the bytes that it reads and writes, through `VK_KHR_performance_query`.
    pub memory_counters: bool,
}

/// From the most capable to the least.
const KINDS: [(vk::PhysicalDeviceType, &str); 5] = [
    (vk::PhysicalDeviceType::DISCRETE_GPU, "discrete"),
    (vk::PhysicalDeviceType::INTEGRATED_GPU, "integrated"),
    (vk::PhysicalDeviceType::VIRTUAL_GPU, "virtual"),
    (vk::PhysicalDeviceType::CPU, "cpu"),
    (vk::PhysicalDeviceType::OTHER, "other"),
];

/// A device that can run the renderer.
pub(in crate::gpu) struct Physical {
    pub raw: vk::PhysicalDevice,
    pub info: DeviceInfo,
    pub properties: vk::PhysicalDeviceProperties,
    pub features: vk::PhysicalDeviceFeatures,
    pub memory: vk::PhysicalDeviceMemoryProperties,
    pub extensions: Vec<vk::ExtensionProperties>,
    /// Vulkan 1.1 requires it of all but portability drivers.
    pub multiview: bool,
    /// The first graphics family.
    pub queue_family: u32,
}

/// The devices with Vulkan 1.1 and graphics: real GPUs first, then by name. There is at least one.
pub(in crate::gpu) fn list(instance: &Instance) -> Result<Vec<Physical>> {
    // SAFETY: the instance is alive.
    let handles = match unsafe { instance.raw.enumerate_physical_devices() } {
        // The loader's answer when no installed driver finds its hardware.
        Err(vk::Result::ERROR_INITIALIZATION_FAILED) => Vec::new(),
        handles => handles.map_err(failed("the list of devices"))?,
    };
    let described = handles.into_iter().filter_map(|raw| describe(instance, raw).transpose());
    let mut devices = described.collect::<Result<Vec<_>>>()?;
    devices.sort_by_cached_key(|Physical { info, .. }| {
        (KINDS.iter().position(|(_, kind)| *kind == info.kind), info.name.to_lowercase(), info.driver.clone())
    });
    if devices.is_empty() { Err(no_driver()) } else { Ok(devices) }
}

/// Takes the device that `wanted` numbers or names.
pub(in crate::gpu) fn choose(mut devices: Vec<Physical>, wanted: Option<&str>) -> Result<Physical> {
    let wanted = wanted.unwrap_or("0").trim();
    // Mesa's software driver is known by one name and reports the other.
    let part = wanted.to_lowercase().replace("lavapipe", "llvmpipe");
    let named = || devices.iter().position(|device| device.info.name.to_lowercase().contains(&part));
    // A model number such as 4070 is a name, but a small number never is.
    let index = wanted.parse().ok().filter(|&index: &usize| index < 100).or_else(named);
    if let Some(index) = index.filter(|&index| index < devices.len()) {
        return Ok(devices.swap_remove(index));
    }
    let known: Vec<_> =
        devices.iter().enumerate().map(|(index, device)| format!("{index}: {}", device.info.name)).collect();
    Err(Error::Unavailable(format!("there is no device {wanted:?}; the devices are {}", known.join("; "))))
}

fn describe(owner: &Instance, raw: vk::PhysicalDevice) -> Result<Option<Physical>> {
    let instance = &owner.raw;
    // SAFETY: the handle is of this instance.
    let (properties, features, memory, families, extensions) = unsafe {
        (
            instance.get_physical_device_properties(raw),
            instance.get_physical_device_features(raw),
            instance.get_physical_device_memory_properties(raw),
            instance.get_physical_device_queue_family_properties(raw),
            instance.enumerate_device_extension_properties(raw).map_err(failed("the list of extensions"))?,
        )
    };
    let family = families.iter().position(|family| family.queue_flags.contains(vk::QueueFlags::GRAPHICS));
    let Some(family) = family.filter(|_| properties.api_version >= DeviceNeeds::of(&Config::default()).api_version)
    else {
        return Ok(None);
    };

    let limits = &properties.limits;
    let samples = limits.framebuffer_color_sample_counts
        & limits.framebuffer_depth_sample_counts
        & limits.framebuffer_stencil_sample_counts;
    let is_lazy = |kind: &vk::MemoryType| kind.property_flags.contains(vk::MemoryPropertyFlags::LAZILY_ALLOCATED);
    let (version, lazy_memory) = (properties.api_version, memory.memory_types_as_slice().iter().any(is_lazy));
    // SAFETY: the handle is of this instance, and the device has Vulkan 1.1.
    let driver = unsafe { limits::driver(instance, raw) };
    let info = DeviceInfo {
        name: text(properties.device_name_as_c_str().ok()),
        kind: KINDS.iter().find(|(kind, _)| *kind == properties.device_type).map_or("other", |(_, name)| name),
        driver: driver_name(&driver).unwrap_or_else(|| format!("version {:#x}", properties.driver_version)),
        api_version: [vk::api_version_major, vk::api_version_minor, vk::api_version_patch]
            .map(|part| part(version).to_string())
            .join("."),
        sample_counts: (0..7).map(|bit| 1 << bit).filter(|count| samples.as_raw() & count != 0).collect(),
        max_size: [limits.max_framebuffer_width, limits.max_framebuffer_height]
            .map(|side| side.min(limits.max_image_dimension2_d)),
        max_anisotropy: if features.sampler_anisotropy == vk::TRUE { limits.max_sampler_anisotropy as u32 } else { 1 },
        lazy_memory,
        is_tiler: DriverFacts::of(driver.driver_id.as_raw(), lazy_memory).is_tiler,
        local_read: features.independent_blend == vk::TRUE && has_local_read(instance, raw, &extensions),
        timestamp_bits: families[family].timestamp_valid_bits,
        timestamp_period_ns: limits.timestamp_period,
        precise_occlusion: features.occlusion_query_precise == vk::TRUE,
        lighting_counters: features.fragment_stores_and_atomics == vk::TRUE,
        // Vulkan requires the feature of any device that has the extension.
        shader_statistics: offers(&extensions, khr::pipeline_executable_properties::NAME),
        merge_feedback: has_merge_feedback(instance, raw, &extensions),
        memory_counters: has_memory_counters(owner, raw, &extensions, family as u32),
    };
    let multiview = has_multiview(instance, raw);
    Ok(Some(Physical { raw, info, properties, features, memory, extensions, multiview, queue_family: family as u32 }))
}

fn text(name: Option<&CStr>) -> String {
    name.unwrap_or_default().to_string_lossy().into_owned()
}

fn driver_name(driver: &vk::PhysicalDeviceDriverProperties) -> Option<String> {
    let both = format!("{} {}", text(driver.driver_name_as_c_str().ok()), text(driver.driver_info_as_c_str().ok()));
    Some(both.trim().to_owned()).filter(|both| !both.is_empty())
}

fn has_multiview(instance: &ash::Instance, raw: vk::PhysicalDevice) -> bool {
    let mut offered = vk::PhysicalDeviceMultiviewFeatures::default();
    let mut features = vk::PhysicalDeviceFeatures2::default().push_next(&mut offered);
    // SAFETY: the device has Vulkan 1.1.
    unsafe { instance.get_physical_device_features2(raw, &mut features) };
    offered.multiview == vk::TRUE
}

fn has_merge_feedback(
    instance: &ash::Instance,
    raw: vk::PhysicalDevice,
    extensions: &[vk::ExtensionProperties],
) -> bool {
    let mut feedback = vk::PhysicalDeviceSubpassMergeFeedbackFeaturesEXT::default();
    if offers(extensions, ext::subpass_merge_feedback::NAME) && offers(extensions, khr::create_renderpass2::NAME) {
        let mut features = vk::PhysicalDeviceFeatures2::default().push_next(&mut feedback);
        // SAFETY: the device has Vulkan 1.1 and the structure's extension.
        unsafe { instance.get_physical_device_features2(raw, &mut features) };
    }
    feedback.subpass_merge_feedback == vk::TRUE
}

fn has_memory_counters(
    instance: &Instance,
    raw: vk::PhysicalDevice,
    extensions: &[vk::ExtensionProperties],
    queue_family: u32,
) -> bool {
    if !DeviceNeeds::of(&Config::default()).memory_counter_extensions.iter().all(|name| offers(extensions, name)) {
        return false;
    }
    // Vulkan requires `performanceCounterQueryPools` and `hostQueryReset` of any device that has their extensions.
    let loader = instance.entry.static_fn().get_instance_proc_addr;
    // SAFETY: the device is of this instance, and has Vulkan 1.1, the extension and the family.
    let counters = searching_lists(|| unsafe { MemoryCounters::of(loader, &instance.raw, raw, queue_family) });
    counters.inspect_err(|reason| log::info!("traffic cannot be measured: {reason}")).is_ok()
}

fn has_local_read(instance: &ash::Instance, raw: vk::PhysicalDevice, extensions: &[vk::ExtensionProperties]) -> bool {
    let mut rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default();
    let mut local_read = vk::PhysicalDeviceDynamicRenderingLocalReadFeaturesKHR::default();
    if DeviceNeeds::of(&Config::default()).local_read_extensions.iter().all(|name| offers(extensions, name)) {
        let mut features = vk::PhysicalDeviceFeatures2::default().push_next(&mut rendering).push_next(&mut local_read);
        // SAFETY: the device has Vulkan 1.1 and the structures' extensions.
        unsafe { instance.get_physical_device_features2(raw, &mut features) };
    }
    [rendering.dynamic_rendering, local_read.dynamic_rendering_local_read] == [vk::TRUE; 2]
}
