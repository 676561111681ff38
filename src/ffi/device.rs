//! What the host lends: its device, and perhaps its memory.

use std::{
    ffi::{CStr, c_char, c_void},
    ptr::{self, NonNull},
    sync::Arc,
};

use ash::vk::{
    self, Buffer as VkBuffer, Device as VkDevice, DeviceMemory as VkDeviceMemory, Image as VkImage,
    Instance as VkInstance, MemoryPropertyFlags as VkMemoryPropertyFlags, MemoryRequirements as VkMemoryRequirements,
    PhysicalDevice as VkPhysicalDevice, PhysicalDeviceFeatures as VkPhysicalDeviceFeatures,
    PipelineCache as VkPipelineCache, Result as VkResult,
};

use super::{
    arguments::{given, object, slice, text},
    call::{TlError, TlLog, TlResult},
    config::TlConfig,
    growable::{fill, growable, read},
    strings::c_string,
};
use crate::{
    Error, Result,
    embed::{DeviceNeeds, HostAllocator, HostDevice, MemoryBlock, MemoryRequest},
};

/// cbindgen:ignore
pub(super) type PFN_vkGetInstanceProcAddr = Option<vk::PFN_vkGetInstanceProcAddr>;

growable!(TlDeviceNeeds[portability_features, multiview], TlHostDevice[local_read], TlAllocator);

/// What to enable on an instance and a device before a renderer is made on them.
#[repr(C)]
pub struct TlDeviceNeeds {
    pub struct_size: u32,
    /// The least Vulkan version of the instance and of the device.
    pub api_version: u32,
    /// Without these features the configuration is refused.
    pub required_features: VkPhysicalDeviceFeatures,
    /// Enable each of these features that the device has. They include the required ones, and serve every configuration.
    pub optional_features: VkPhysicalDeviceFeatures,
    /// Used if enabled; none is ever required. Each list ends with NULL, and its names last for good.
    pub optional_instance_extensions: [*const c_char; 16],
    /// With VK_EXT_subpass_merge_feedback, enable its feature too.
    pub optional_device_extensions: [*const c_char; 16],
    /// The members of VkPhysicalDevicePortabilitySubsetFeaturesKHR that shadows need. On a device that has
    /// VK_KHR_portability_subset, such as MoltenVK's, enable that extension and these features.
    pub portability_features: [*const c_char; 16],
    /// The device extensions of dynamic rendering with local read. To offer it, enable these and the features
    /// dynamicRendering, dynamicRenderingLocalRead and independentBlend, and set TlHostDevice.local_read.
    pub local_read_extensions: [*const c_char; 16],
    /// The device extensions of tl_renderer_begin_measuring_traffic. To offer it, enable these and the features
    /// performanceCounterQueryPools and hostQueryReset, and set TlHostDevice.memory_counters.
    pub memory_counter_extensions: [*const c_char; 16],
    /// The configuration has two views. It is then refused unless Vulkan 1.1's multiview feature is enabled and
    /// TlHostDevice.multiview is set.
    pub multiview: bool,
}

/// What one buffer or image needs. Later versions may add fields.
#[repr(C)]
pub struct TlMemoryRequest {
    /// The object's debug name.
    pub name: *const c_char,
    pub requirements: VkMemoryRequirements,
    /// The properties that the memory type must have. Host-visible memory must come mapped.
    pub properties: VkMemoryPropertyFlags,
    /// True for a buffer, false for an optimally tiled image.
    pub linear: bool,
    /// The buffer that the memory is for, or VK_NULL_HANDLE for an image. It is not yet bound, so it can be given to
    /// vmaAllocateMemoryForBuffer or named in a VkMemoryDedicatedAllocateInfo. Keep to `requirements.memoryTypeBits`.
    pub buffer: VkBuffer,
    /// Likewise the image, or VK_NULL_HANDLE for a buffer.
    pub image: VkImage,
}

/// A part of a VkDeviceMemory. It overlaps no other, and stays valid and mapped until it is freed.
#[repr(C)]
pub struct TlMemoryBlock {
    pub memory: VkDeviceMemory,
    pub offset: u64,
    /// The address of `offset`, if it is host-visible.
    pub mapped: *mut c_void,
    /// For the allocator's own use.
    pub token: u64,
}

/// The host's own source of device memory. It is called on the threads that call the renderer.
#[repr(C)]
pub struct TlAllocator {
    pub struct_size: u32,
    /// Fills `block` for one buffer or image. The renderer binds it.
    pub allocate: Option<
        unsafe extern "C" fn(user: *mut c_void, request: *const TlMemoryRequest, block: *mut TlMemoryBlock) -> VkResult,
    >,
    /// Takes back a block that the device no longer uses.
    pub release: Option<unsafe extern "C" fn(user: *mut c_void, block: *const TlMemoryBlock)>,
    pub user: *mut c_void,
}

/// The host's device, and what it really enabled. The renderer uses nothing else and destroys none of it.
#[repr(C)]
pub struct TlHostDevice {
    pub struct_size: u32,
    /// Every Vulkan function is loaded through this.
    pub get_instance_proc_addr: PFN_vkGetInstanceProcAddr,
    /// An instance of Vulkan 1.1 or later.
    pub instance: VkInstance,
    pub physical_device: VkPhysicalDevice,
    pub device: VkDevice,
    /// The graphics family whose one queue runs the recorded frames.
    pub queue_family: u32,
    pub features: VkPhysicalDeviceFeatures,
    /// The extensions that are enabled on the instance and on the device.
    pub extensions: *const *const c_char,
    pub extension_count: u32,
    /// When frame n is recorded, frame n - frames_in_flight has finished. Up to 16; 2 by default.
    pub frames_in_flight: u32,
    /// Gives all memory. By default gpu-allocator does.
    pub allocator: *const TlAllocator,
    /// Used for every pipeline.
    pub pipeline_cache: VkPipelineCache,
    /// Keeps transient attachments out of lazily allocated memory. Set it under RenderDoc.
    pub no_lazy_memory: bool,
    /// Gets the renderer's warnings, such as shadows past the budget and textures that were reduced.
    pub log: TlLog,
    /// All that TlDeviceNeeds.local_read_extensions describes is enabled. Otherwise frames use render pass objects.
    pub local_read: bool,
    /// VK_KHR_pipeline_executable_properties and its feature are enabled, and pipelines are to keep their statistics
    /// for tl_renderer_shaders_json.
    pub shader_statistics: bool,
    /// All that TlDeviceNeeds.memory_counter_extensions describes is enabled.
    pub memory_counters: bool,
    /// The renderer starts no thread. Otherwise one assigns half of the lights when there are many.
    pub no_worker_thread: bool,
    /// The renderer's names and labels wait while another thread creates or destroys a TlGpu, which Khronos's loader
    /// may not survive. That takes a process-wide lock. tl_gpu_host_device sets it.
    pub guards_loader: bool,
    /// The multiview feature is enabled, which the option "views" needs to be 2.
    pub multiview: bool,
}

impl TlHostDevice {
    pub(super) unsafe fn to_rust(&self) -> Result<HostDevice> {
        let (Some(loader), Some(instance), Some(physical_device), Some(device)) =
            (self.get_instance_proc_addr, given(self.instance), given(self.physical_device), given(self.device))
        else {
            return Err(Error::InvalidInput("the loader, instance, physical device or device is NULL".into()));
        };
        let names = slice(self.extensions, self.extension_count as usize, "extensions")?;
        let default = HostDevice::new(loader, instance, physical_device, device, self.queue_family);
        // A program from before there was a choice may have this struct from a TlGpu, and count on the guard.
        let has_no_choice = self.struct_size as usize <= std::mem::offset_of!(Self, guards_loader);
        Ok(HostDevice {
            features: self.features,
            extensions: names.iter().map(|&name| text(name, "extension").map(c_string)).collect::<Result<_>>()?,
            frames_in_flight: given(self.frames_in_flight).unwrap_or(default.frames_in_flight),
            allocator: (!self.allocator.is_null()).then(|| Callbacks::share(read(self.allocator)?)).transpose()?,
            pipeline_cache: self.pipeline_cache,
            lazy_memory: !self.no_lazy_memory,
            worker_thread: !self.no_worker_thread,
            guards_loader: self.guards_loader || has_no_choice,
            local_read: self.local_read,
            memory_counters: self.memory_counters,
            multiview: self.multiview,
            shader_statistics: self.shader_statistics,
            ..default
        })
    }
}

struct Callbacks {
    allocate: unsafe extern "C" fn(*mut c_void, *const TlMemoryRequest, *mut TlMemoryBlock) -> VkResult,
    release: unsafe extern "C" fn(*mut c_void, *const TlMemoryBlock),
    user: *mut c_void,
}

impl Callbacks {
    fn share(allocator: TlAllocator) -> Result<Arc<dyn HostAllocator>> {
        let TlAllocator { allocate: Some(allocate), release: Some(release), user, .. } = allocator else {
            return Err(Error::InvalidInput("a function of the TlAllocator is NULL".into()));
        };
        Ok(Arc::new(Self { allocate, release, user }))
    }
}

// SAFETY: only the threads that the host calls the renderer on ever reach them.
unsafe impl Send for Callbacks {}
// SAFETY: as above.
unsafe impl Sync for Callbacks {}

// SAFETY: the header asks the same of the host's blocks.
unsafe impl HostAllocator for Callbacks {
    fn allocate(&self, request: &MemoryRequest) -> Result<MemoryBlock, VkResult> {
        let MemoryRequest { name, requirements, properties, linear, buffer, image } = *request;
        let name = c_string(name);
        let request = TlMemoryRequest { name: name.as_ptr(), requirements, properties, linear, buffer, image };
        let mut block = TlMemoryBlock { memory: VkDeviceMemory::null(), offset: 0, mapped: ptr::null_mut(), token: 0 };
        // SAFETY: the host gave the function with this `user`.
        unsafe { (self.allocate)(self.user, &request, &mut block) }.result()?;
        let TlMemoryBlock { memory, offset, mapped, token } = block;
        Ok(MemoryBlock { memory, offset, mapped: NonNull::new(mapped.cast()), token })
    }

    fn free(&self, MemoryBlock { memory, offset, mapped, token }: MemoryBlock) {
        let mapped = mapped.map_or(ptr::null_mut(), |address| address.as_ptr().cast());
        // SAFETY: the host gave the function with this `user`.
        unsafe { (self.release)(self.user, &TlMemoryBlock { memory, offset, mapped, token }) };
    }
}

/// What `config` needs, and what a renderer would use. Ask before the device exists.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_device_needs(
    config: *const TlConfig,
    needs: *mut TlDeviceNeeds,
    error: *mut TlError,
) -> TlResult {
    let list = |names: &[&CStr]| std::array::from_fn(|at| names.get(at).map_or(ptr::null(), |name| name.as_ptr()));
    fill(error, needs, || {
        let needs = DeviceNeeds::of(&object(config)?.0);
        Ok(TlDeviceNeeds {
            struct_size: 0,
            api_version: needs.api_version,
            required_features: needs.required_features,
            optional_features: needs.optional_features,
            optional_instance_extensions: list(needs.optional_instance_extensions),
            optional_device_extensions: list(needs.optional_device_extensions),
            portability_features: list(needs.portability_features),
            local_read_extensions: list(needs.local_read_extensions),
            memory_counter_extensions: list(needs.memory_counter_extensions),
            multiview: needs.multiview,
        })
    })
}
