//! The host's device, as every object shares it.

use std::{ffi::CStr, sync::Arc};

use ash::{ext, khr, vk};

use super::{
    counter_list::{CounterFunctions, MemoryCounters},
    heaps::Heaps,
    limits,
    loader::searching_lists_if,
    local_read::LocalReadFunctions,
    owned::Parent,
};
use crate::{Error, Result, error::ensure, gpu::contract::HostDevice, plan::DeviceCaps};

pub type Device = Arc<Context>;

pub struct Context {
    pub raw: ash::Device,
    pub debug: Option<ext::debug_utils::Device>,
    /// Where `VK_KHR_create_renderpass2` is enabled.
    pub render_pass2: Option<khr::create_renderpass2::Device>,
    /// Whether `VK_EXT_subpass_merge_feedback` is enabled.
    pub merge_feedback: bool,
    /// Present where the host asked for shader statistics.
    pub shader_statistics: Option<khr::pipeline_executable_properties::Device>,
    /// Where the host has enabled dynamic rendering with local read.
    pub local_read: Option<LocalReadFunctions>,
    /// The GPU's counters of memory traffic, or why they cannot be read.
    pub memory_counters: Result<CounterFunctions, String>,
    pub pipeline_cache: vk::PipelineCache,
    /// Whether names and labels take the [lock](super::loader) that keeps the loader from crashing.
    pub guards_loader: bool,
    /// Whether a frame may hand work to a thread of its own.
    pub worker_thread: bool,
    /// The features that the host enabled.
    pub features: vk::PhysicalDeviceFeatures,
    pub limits: vk::PhysicalDeviceLimits,
    pub caps: DeviceCaps,
    /// The vertex formats that the device fetches, and that shaders read as floats.
    pub vertex_formats: Vec<vk::Format>,
    /// 0 if the queue has no timestamps.
    pub timestamp_bits: u32,
    pub heaps: Heaps,
    instance: ash::Instance,
    physical_device: vk::PhysicalDevice,
}

impl Context {
    /// # Safety
    /// `host` is true, and what it names outlives the result.
    pub unsafe fn new(host: &HostDevice) -> Result<Device> {
        // SAFETY: as the caller promises.
        searching_lists_if(host.guards_loader, || unsafe { Self::load(host) })
    }

    /// Looks up every function that will be called, and asks what the device can do.
    unsafe fn load(host: &HostDevice) -> Result<Device> {
        let loader = ash::StaticFn { get_instance_proc_addr: host.get_instance_proc_addr };
        // SAFETY: as the caller promises.
        let (instance, device, properties, families) = unsafe {
            let instance = ash::Instance::load(&loader, host.instance);
            let device = ash::Device::load(instance.fp_v1_0(), host.device);
            let properties = instance.get_physical_device_properties(host.physical_device);
            let families = instance.get_physical_device_queue_family_properties(host.physical_device);
            (instance, device, properties, families)
        };
        if properties.api_version < vk::API_VERSION_1_1 {
            return Err(Error::Unavailable("the device has Vulkan 1.0, and 1.1 is needed".into()));
        }
        let family =
            families.get(host.queue_family as usize).filter(|it| it.queue_flags.contains(vk::QueueFlags::GRAPHICS));
        let Some(family) = family else {
            return Err(Error::InvalidInput(format!("queue family {} cannot draw", host.queue_family)));
        };
        let enabled = |name: &CStr| host.has_extensions(&[name]);
        ensure!(
            !host.local_read || host.features.independent_blend == vk::TRUE,
            "local read needs the independentBlend feature, which the host has not enabled"
        );
        // SAFETY: the device is of this instance.
        let local_read =
            host.local_read.then(|| unsafe { LocalReadFunctions::load(&instance, host.device) }).transpose()?;
        // SAFETY: the physical device is of this instance.
        let heaps = unsafe { Heaps::new(&instance, &device, host) }?;
        let memory_counters = match host.memory_counters && enabled(khr::performance_query::NAME) {
            // SAFETY: the device is of this instance, and has the extension and the family.
            true => unsafe {
                MemoryCounters::of(host.get_instance_proc_addr, &instance, host.physical_device, host.queue_family)
                    .and_then(|counters| CounterFunctions::load(&instance, host.device, counters))
            },
            false => Err("the host has not enabled VK_KHR_performance_query and set `memory_counters`".into()),
        };
        Ok(Arc::new(Self {
            memory_counters,
            debug: enabled(ext::debug_utils::NAME).then(|| ext::debug_utils::Device::new(&instance, &device)),
            merge_feedback: enabled(ext::subpass_merge_feedback::NAME),
            render_pass2: enabled(khr::create_renderpass2::NAME)
                .then(|| khr::create_renderpass2::Device::new(&instance, &device)),
            shader_statistics: (host.shader_statistics && enabled(khr::pipeline_executable_properties::NAME))
                .then(|| khr::pipeline_executable_properties::Device::new(&instance, &device)),
            local_read,
            pipeline_cache: host.pipeline_cache,
            guards_loader: host.guards_loader,
            worker_thread: host.worker_thread,
            features: host.features,
            limits: properties.limits,
            // SAFETY: the physical device is of this instance.
            caps: unsafe { limits::caps(&instance, host, &properties, heaps.lazy_types != 0) },
            // SAFETY: likewise.
            vertex_formats: unsafe { limits::vertex_formats(&instance, host) },
            timestamp_bits: family.timestamp_valid_bits,
            heaps,
            raw: device,
            instance,
            physical_device: host.physical_device,
        }))
    }

    /// The length of a timestamp's tick now. MoltenVK keeps revising it on GPUs that are not Apple's (see
    /// `MVKPhysicalDevice::updateTimestampPeriod`), so the value in `limits` goes stale.
    pub fn timestamp_period_ns(&self) -> f32 {
        // SAFETY: the host's instance outlives the context.
        unsafe { self.instance.get_physical_device_properties(self.physical_device) }.limits.timestamp_period
    }

    /// On a device that was opened for shader statistics, the flag that makes a pipeline keep them.
    pub fn pipeline_flags(&self) -> vk::PipelineCreateFlags {
        match self.shader_statistics {
            Some(_) => vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR,
            None => vk::PipelineCreateFlags::empty(),
        }
    }

    /// Whether the driver compresses such an attachment, where it has `VK_EXT_image_compression_control` to ask by.
    pub fn compresses(&self, format: vk::Format, usage: vk::ImageUsageFlags) -> Option<bool> {
        // SAFETY: the host's instance outlives the context.
        unsafe { limits::compresses(&self.instance, self.physical_device, format, usage) }
    }

    /// The most elements of a texel buffer.
    pub fn max_texels(&self) -> u32 {
        self.limits.max_texel_buffer_elements
    }
}

impl Parent for Device {
    fn raw(&self) -> &ash::Device {
        &self.raw
    }

    fn debug_utils(&self) -> Option<&ext::debug_utils::Device> {
        self.debug.as_ref()
    }

    fn guards_loader(&self) -> bool {
        self.guards_loader
    }
}
