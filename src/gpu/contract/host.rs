//! What the host lends: its device, and perhaps its memory.

use std::{ffi::CStr, ptr::NonNull, sync::Arc};

use ash::vk;

use crate::{Config, config::Api};

/// What to enable on an instance and a device before a [`Renderer`](crate::embed::Renderer) is made on them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DeviceNeeds {
    /// The least Vulkan version, for both.
    pub api_version: u32,
    /// Without these the configuration is refused.
    pub required_features: vk::PhysicalDeviceFeatures,
    /// Enable those that the device has. They include the required ones, and serve every other configuration.
    /// Textures are decoded where their family of compressed formats is not enabled.
    pub optional_features: vk::PhysicalDeviceFeatures,
    /// Instance extensions that are used if enabled. None is ever required.
    pub optional_instance_extensions: &'static [&'static CStr],
    /// Device extensions that are used if enabled. None is ever required. With `VK_EXT_subpass_merge_feedback`,
    /// enable its feature too.
    pub optional_device_extensions: &'static [&'static CStr],
    /// The device extensions of dynamic rendering with local read, which Vulkan 1.4 has in its core. To offer it,
    /// enable these, the `dynamicRendering`, `dynamicRenderingLocalRead` and `independentBlend` features, and set
    /// [`HostDevice::local_read`]. PanVK keeps a G-buffer on the tile in no other way.
    pub local_read_extensions: &'static [&'static CStr],
    /// The device extensions that [measuring traffic](crate::embed::Renderer::begin_measuring_traffic) takes. To offer
    /// it, enable these and the `performanceCounterQueryPools` and `hostQueryReset` features, and set
    /// [`HostDevice::memory_counters`].
    pub memory_counter_extensions: &'static [&'static CStr],
    /// The members of `VkPhysicalDevicePortabilitySubsetFeaturesKHR` that shadows need. On a device that has
    /// `VK_KHR_portability_subset`, such as MoltenVK's, enable that extension and these features.
    pub portability_features: &'static [&'static CStr],
    /// Whether the configuration has two views. It is then refused unless Vulkan 1.1's `multiview` feature is enabled
    /// and [`HostDevice::multiview`] is set.
    pub multiview: bool,
}

impl DeviceNeeds {
    /// What `config` needs, and what the renderer would use.
    pub fn of(config: &Config) -> Self {
        Self {
            api_version: vk::API_VERSION_1_1,
            required_features: vk::PhysicalDeviceFeatures::default()
                .sampler_anisotropy(config.anisotropy > 1)
                .sample_rate_shading(config.aa.lights_samples())
                .independent_blend(config.api == Api::Dynamic),
            optional_features: vk::PhysicalDeviceFeatures::default()
                .sampler_anisotropy(true)
                .sample_rate_shading(true)
                .independent_blend(true)
                .texture_compression_bc(true)
                .texture_compression_etc2(true)
                .texture_compression_astc_ldr(true)
                .full_draw_index_uint32(true)
                .occlusion_query_precise(true)
                .fragment_stores_and_atomics(true),
            optional_instance_extensions: &[ash::ext::debug_utils::NAME],
            optional_device_extensions: &[
                ash::khr::create_renderpass2::NAME,
                ash::ext::subpass_merge_feedback::NAME,
                ash::khr::depth_stencil_resolve::NAME,
            ],
            local_read_extensions: &[
                ash::khr::create_renderpass2::NAME,
                ash::khr::depth_stencil_resolve::NAME,
                ash::khr::dynamic_rendering::NAME,
                ash::khr::dynamic_rendering_local_read::NAME,
            ],
            memory_counter_extensions: &[ash::khr::performance_query::NAME, ash::ext::host_query_reset::NAME],
            portability_features: &[c"mutableComparisonSamplers"],
            multiview: config.views > 1,
        }
    }
}

/// The host's device, and what it really enabled. The renderer uses nothing else and destroys none of it.
#[derive(Clone)]
#[non_exhaustive]
pub struct HostDevice {
    /// Every Vulkan function is loaded through this.
    pub get_instance_proc_addr: vk::PFN_vkGetInstanceProcAddr,
    /// Of Vulkan 1.1 or later.
    pub instance: vk::Instance,
    /// What `device` was made from.
    pub physical_device: vk::PhysicalDevice,
    /// Where objects are made.
    pub device: vk::Device,
    /// The graphics family whose one queue runs the recorded frames.
    pub queue_family: u32,
    /// The features enabled on `device`. None by default.
    pub features: vk::PhysicalDeviceFeatures,
    /// The extensions enabled on `instance` and on `device`. None by default.
    pub extensions: Vec<std::ffi::CString>,
    /// When a frame is recorded, the one this many before it has finished. From 1 to 16; 2 by default.
    pub frames_in_flight: u32,
    /// Gives all memory. By default gpu-allocator does.
    pub allocator: Option<Arc<dyn HostAllocator>>,
    /// Used for every pipeline. Null by default.
    pub pipeline_cache: vk::PipelineCache,
    /// Whether pipelines keep their statistics, for [`compiled_shaders`](crate::embed::Renderer::compiled_shaders).
    /// Set it only if `VK_KHR_pipeline_executable_properties` and its feature are enabled. Off by default.
    pub shader_statistics: bool,
    /// Whether transient attachments take lazily allocated memory where there is any. Turn it off under RenderDoc.
    pub lazy_memory: bool,
    /// Whether a renderer may start a thread, which assigns half of the lights when there are many and never calls
    /// Vulkan. True by default. Without it all work is done on the threads that call the renderer.
    pub worker_thread: bool,
    /// Whether the renderer's names and labels wait while another thread opens or drops a
    /// [`Gpu`](crate::headless::Gpu), which Khronos's loader may not survive. That takes a process-wide lock. False by
    /// default, and true from [`Gpu::host_device`](crate::headless::Gpu::host_device).
    pub guards_loader: bool,
    /// Whether all that [`DeviceNeeds::local_read_extensions`] describes is enabled. False by default, and frames
    /// then use render pass objects.
    pub local_read: bool,
    /// Whether all that [`DeviceNeeds::memory_counter_extensions`] describes is enabled. False by default.
    pub memory_counters: bool,
    /// Whether the `multiview` feature is enabled, which two [`views`](Config::views) need. False by default.
    pub multiview: bool,
}

impl HostDevice {
    /// A device with no feature or extension enabled, and two frames in flight.
    pub fn new(
        get_instance_proc_addr: vk::PFN_vkGetInstanceProcAddr,
        instance: vk::Instance,
        physical_device: vk::PhysicalDevice,
        device: vk::Device,
        queue_family: u32,
    ) -> Self {
        Self {
            get_instance_proc_addr,
            instance,
            physical_device,
            device,
            queue_family,
            features: vk::PhysicalDeviceFeatures::default(),
            extensions: Vec::new(),
            frames_in_flight: 2,
            allocator: None,
            pipeline_cache: vk::PipelineCache::null(),
            shader_statistics: false,
            lazy_memory: true,
            worker_thread: true,
            guards_loader: false,
            local_read: false,
            memory_counters: false,
            multiview: false,
        }
    }

    pub(crate) fn has_extensions(&self, names: &[&CStr]) -> bool {
        names.iter().all(|name| self.extensions.iter().any(|enabled| enabled.as_c_str() == *name))
    }
}

/// The host's own source of device memory.
///
/// # Safety
/// A block must meet its request, overlap no other, and stay valid and mapped until it is freed.
pub unsafe trait HostAllocator: Send + Sync {
    /// Finds memory for one buffer or image. The renderer binds it.
    fn allocate(&self, request: &MemoryRequest) -> Result<MemoryBlock, vk::Result>;

    /// Takes back a block that the device no longer uses.
    fn free(&self, block: MemoryBlock);
}

/// What one buffer or image needs.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct MemoryRequest<'a> {
    /// The object's debug name.
    pub name: &'a str,
    /// Size, alignment and the memory types that suit. A mapped buffer first asks for only the types that are best
    /// for it, and asks again with all of them if that runs out of memory.
    pub requirements: vk::MemoryRequirements,
    /// The properties that the type must have. Host-visible memory must come mapped.
    pub properties: vk::MemoryPropertyFlags,
    /// True for a buffer, false for an optimally tiled image.
    pub linear: bool,
    /// The buffer that the memory is for, or null for an image. It is not yet bound, so it can be asked whether it
    /// wants a dedicated allocation, and be named in a `VkMemoryDedicatedAllocateInfo`.
    pub buffer: vk::Buffer,
    /// Likewise the image, or null for a buffer.
    pub image: vk::Image,
}

/// A part of a `VkDeviceMemory`.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct MemoryBlock {
    /// What it is part of.
    pub memory: vk::DeviceMemory,
    /// Where it starts.
    pub offset: u64,
    /// The address of `offset`, if it is host-visible.
    pub mapped: Option<NonNull<u8>>,
    /// For the allocator's own use.
    pub token: u64,
}

impl MemoryBlock {
    /// A block that is not mapped and has the token 0.
    pub fn new(memory: vk::DeviceMemory, offset: u64) -> Self {
        Self { memory, offset, mapped: None, token: 0 }
    }
}
