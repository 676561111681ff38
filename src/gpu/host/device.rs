//! The logical device and its queue.

use std::{
    ffi::CStr,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use ash::{ext, khr, vk};

use super::{
    DeviceInfo, GpuOptions,
    cache::CacheFile,
    failed,
    instance::{Instance, offers},
    library,
    physical::{self, Physical},
};
use crate::{
    Config, Error, Result,
    embed::{DeviceNeeds, HostDevice},
    gpu::objects::{
        loader::{changing_lists, searching_lists},
        owned::Parent,
    },
};

/// RenderDoc's layer loads when this is 1.
pub(super) const RENDERDOC_SWITCH: &str = "ENABLE_VULKAN_RENDERDOC_CAPTURE";

/// An instance, device and queue. Clones share them; it is `Send` and `Sync`.
#[derive(Clone)]
pub struct Gpu(Arc<Shared>);

struct Shared {
    device: ash::Device,
    /// `None` while a thread waits for work that has timed out.
    queue: Mutex<Option<vk::Queue>>,
    physical: Physical,
    features: vk::PhysicalDeviceFeatures,
    extensions: Vec<&'static CStr>,
    pipeline_cache: vk::PipelineCache,
    cache_file: Option<CacheFile>,
    debug_utils: Option<ext::debug_utils::Device>,
    timeout: Duration,
    instance: Arc<Instance>,
}

impl Gpu {
    /// The devices that can render: real GPUs first, then by name.
    ///
    /// # Errors
    /// [`Error::Unavailable`] if there is no loader or no such device.
    pub fn list() -> Result<Vec<DeviceInfo>> {
        let instance = Instance::new(library::load()?, &GpuOptions::default(), &[])?;
        Ok(physical::list(&instance)?.into_iter().map(|device| device.info).collect())
    }

    /// Opens a device, with all that any [`Config`] would use of it.
    ///
    /// # Errors
    /// [`Error::Unavailable`] if the loader, the device or the layer is missing.
    pub fn open(options: &GpuOptions) -> Result<Self> {
        Self::open_with(library::load()?, options)
    }

    /// As [`open`](Self::open), with every Vulkan function loaded through the one given.
    ///
    /// # Safety
    /// It behaves as `vkGetInstanceProcAddr`, and it and what it returns stay callable while the `Gpu` lives.
    pub unsafe fn open_through(
        get_instance_proc_addr: vk::PFN_vkGetInstanceProcAddr,
        options: &GpuOptions,
    ) -> Result<Self> {
        // SAFETY: the caller vouches for the function.
        Self::open_with(unsafe { ash::Entry::from_static_fn(ash::StaticFn { get_instance_proc_addr }) }, options)
    }

    /// What the device is and can do.
    pub fn info(&self) -> &DeviceInfo {
        &self.0.physical.info
    }

    /// The validation layer's warnings and errors since the last call: the first thousand. All are logged too.
    pub fn take_messages(&self) -> Vec<String> {
        self.0.instance.messages.take()
    }

    /// Drops this and takes the messages. If it was the device's last user, they include any object that leaked.
    pub fn close(self) -> Vec<String> {
        let messages = self.0.instance.messages.clone();
        drop(self);
        messages.take()
    }

    /// The device, for a [`Renderer`](crate::embed::Renderer) of one's own. Valid while this lives.
    pub fn host_device(&self) -> HostDevice {
        let Shared { device, physical, instance, .. } = &*self.0;
        let loader = instance.entry.static_fn().get_instance_proc_addr;
        HostDevice {
            features: self.0.features,
            extensions: instance.extensions.iter().chain(&self.0.extensions).map(|&name| name.into()).collect(),
            pipeline_cache: self.0.pipeline_cache,
            shader_statistics: self.0.extensions.contains(&khr::pipeline_executable_properties::NAME),
            lazy_memory: !is_under_renderdoc(),
            guards_loader: true,
            local_read: physical.info.local_read,
            memory_counters: physical.info.memory_counters,
            multiview: physical.multiview,
            ..HostDevice::new(loader, instance.raw.handle(), physical.raw, device.handle(), physical.queue_family)
        }
    }

    fn open_with(entry: ash::Entry, options: &GpuOptions) -> Result<Self> {
        let instance = Arc::new(Instance::new(entry, options, &[])?);
        let physical = physical::choose(physical::list(&instance)?, options.device.as_deref())?;
        Self::create(instance, physical, options, &[])
    }

    /// Makes the logical device, with the `extra` extensions.
    pub(in crate::gpu) fn create(
        instance: Arc<Instance>,
        physical: Physical,
        options: &GpuOptions,
        extra: &[&'static CStr],
    ) -> Result<Self> {
        let needs = DeviceNeeds::of(&Config::default());
        let features = common_features(needs.optional_features, physical.features);
        let mut extensions = [needs.optional_device_extensions, &[khr::portability_subset::NAME]].concat();
        extensions.retain(|name| offers(&physical.extensions, name));
        extensions.retain(|&name| name != ext::subpass_merge_feedback::NAME || physical.info.merge_feedback);
        extensions.extend(if physical.info.local_read { needs.local_read_extensions } else { &[] });
        extensions.extend(if physical.info.memory_counters { needs.memory_counter_extensions } else { &[] });
        extensions.extend(extra);
        extensions.sort_unstable();
        extensions.dedup();
        let keeps_statistics = options.shader_statistics && physical.info.shader_statistics;
        extensions.extend(keeps_statistics.then_some(khr::pipeline_executable_properties::NAME));

        let names: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
        let queues =
            [vk::DeviceQueueCreateInfo::default().queue_family_index(physical.queue_family).queue_priorities(&[1.0])];
        let mut feedback = vk::PhysicalDeviceSubpassMergeFeedbackFeaturesEXT::default().subpass_merge_feedback(true);
        let mut info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&names)
            .enabled_features(&features);
        if physical.info.merge_feedback {
            info = info.push_next(&mut feedback);
        }
        let mut multiview = vk::PhysicalDeviceMultiviewFeatures::default().multiview(physical.multiview);
        info = info.push_next(&mut multiview);
        let mut rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default().dynamic_rendering(true);
        let mut local_read =
            vk::PhysicalDeviceDynamicRenderingLocalReadFeaturesKHR::default().dynamic_rendering_local_read(true);
        if physical.info.local_read {
            info = info.push_next(&mut rendering).push_next(&mut local_read);
        }
        let mut counters =
            vk::PhysicalDevicePerformanceQueryFeaturesKHR::default().performance_counter_query_pools(true);
        let mut host_reset = vk::PhysicalDeviceHostQueryResetFeatures::default().host_query_reset(true);
        if physical.info.memory_counters {
            info = info.push_next(&mut counters).push_next(&mut host_reset);
        }
        let mut portability = portability_features(&instance.raw, &physical);
        if let Some(portability) = &mut portability {
            info = info.push_next(portability);
        }
        instance.messages.set_driver(&physical.info.driver);
        let mut statistics =
            vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default().pipeline_executable_info(true);
        if keeps_statistics {
            info = info.push_next(&mut statistics);
        }
        // SAFETY: the device has all that `info` asks for, and is destroyed on drop.
        let device = changing_lists(|| unsafe { instance.raw.create_device(physical.raw, &info, None) })
            .map_err(failed("the device"))?;
        // SAFETY: the device was made with this queue.
        let queue = unsafe { device.get_device_queue(physical.queue_family, 0) };

        let is_software = physical.properties.device_type == vk::PhysicalDeviceType::CPU;
        let has_names = instance.extensions.contains(&ext::debug_utils::NAME);
        let mut shared = Shared {
            queue: Mutex::new(Some(queue)),
            features,
            extensions,
            pipeline_cache: vk::PipelineCache::null(),
            cache_file: options.pipeline_cache.clone().map(|path| CacheFile::new(path, &physical.properties)),
            debug_utils: has_names.then(|| searching_lists(|| ext::debug_utils::Device::new(&instance.raw, &device))),
            timeout: options.timeout.unwrap_or(Duration::from_secs(if is_software { 3600 } else { 60 })),
            device,
            physical,
            instance,
        };
        let cached = shared.cache_file.as_mut().and_then(CacheFile::read).unwrap_or_default();
        let info = vk::PipelineCacheCreateInfo::default().initial_data(&cached);
        // SAFETY: the data is none, or what this driver gave out.
        shared.pipeline_cache =
            unsafe { shared.device.create_pipeline_cache(&info, None) }.map_err(failed("the pipeline cache"))?;
        Ok(Self(Arc::new(shared)))
    }

    pub(in crate::gpu) fn device(&self) -> &ash::Device {
        &self.0.device
    }

    pub(in crate::gpu) fn instance(&self) -> &Instance {
        &self.0.instance
    }

    pub(in crate::gpu) fn physical(&self) -> &Physical {
        &self.0.physical
    }

    pub(in crate::gpu) fn timeout_ns(&self) -> u64 {
        self.0.timeout.as_nanos().try_into().unwrap_or(u64::MAX)
    }

    /// Lends the queue, to one thread at a time.
    pub(in crate::gpu) fn with_queue<T>(&self, work: impl FnOnce(vk::Queue) -> T) -> Result<T> {
        self.queue().map(work).ok_or(Error::Timeout)
    }

    /// Waits until the queue is idle or the device lost, however long that takes. Meanwhile others who want the
    /// queue fail in place of waiting too.
    pub(in crate::gpu) fn drain(&self) {
        let queue = loop {
            if let Some(queue) = self.queue().take() {
                break queue;
            }
            std::thread::sleep(Duration::from_millis(10));
        };
        // SAFETY: no other thread can reach the queue.
        _ = unsafe { self.0.device.queue_wait_idle(queue) };
        *self.queue() = Some(queue);
    }

    fn queue(&self) -> MutexGuard<'_, Option<vk::Queue>> {
        self.0.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Parent for Gpu {
    fn raw(&self) -> &ash::Device {
        self.device()
    }

    fn debug_utils(&self) -> Option<&ext::debug_utils::Device> {
        self.0.debug_utils.as_ref()
    }

    fn guards_loader(&self) -> bool {
        true
    }
}

pub(super) fn is_under_renderdoc() -> bool {
    std::env::var_os(RENDERDOC_SWITCH).is_some_and(|value| value == "1")
}

/// A portability driver such as MoltenVK lacks parts of Vulkan 1.0 until they are enabled. These are all that it offers.
fn portability_features(
    instance: &ash::Instance,
    physical: &Physical,
) -> Option<vk::PhysicalDevicePortabilitySubsetFeaturesKHR<'static>> {
    offers(&physical.extensions, khr::portability_subset::NAME).then(|| {
        let mut offered = vk::PhysicalDevicePortabilitySubsetFeaturesKHR::default();
        let mut features = vk::PhysicalDeviceFeatures2::default().push_next(&mut offered);
        // SAFETY: the device has Vulkan 1.1 and the structure's extension.
        unsafe { instance.get_physical_device_features2(physical.raw, &mut features) };
        offered
    })
}

fn common_features(
    wanted: vk::PhysicalDeviceFeatures,
    offered: vk::PhysicalDeviceFeatures,
) -> vk::PhysicalDeviceFeatures {
    type Flags = [vk::Bool32; size_of::<vk::PhysicalDeviceFeatures>() / size_of::<vk::Bool32>()];
    // SAFETY: the structure is nothing but `Bool32`s.
    unsafe {
        let [wanted, offered]: [Flags; 2] = std::mem::transmute([wanted, offered]);
        std::mem::transmute::<Flags, _>(std::array::from_fn(|index| wanted[index] & offered[index]))
    }
}

impl std::fmt::Debug for Gpu {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Gpu").field(&self.info().name).finish()
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        if let Some(file) = self.cache_file.as_ref().filter(|_| self.pipeline_cache != vk::PipelineCache::null())
            // SAFETY: the cache is alive.
            && let Ok(data) = unsafe { self.device.get_pipeline_cache_data(self.pipeline_cache) }
            && let Err(error) = file.write(&data)
        {
            log::info!("the pipeline cache was not saved: {error}");
        }
        // SAFETY: every object and submission keeps a `Gpu` until it is done, so none is left.
        unsafe {
            self.device.destroy_pipeline_cache(self.pipeline_cache, None);
            changing_lists(|| self.device.destroy_device(None));
        }
    }
}
