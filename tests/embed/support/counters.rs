//! A `vkGetInstanceProcAddr` that gives a software driver RADV's `VK_KHR_performance_query`, with values that a test
//! chooses. It holds its caller to the extension's rules, which the validation layer below it cannot see.

use std::{
    cell::RefCell,
    ffi::{CStr, c_char, c_void},
    mem::transmute,
    slice,
    sync::LazyLock,
};

use ash::{
    ext::host_query_reset,
    khr::performance_query,
    vk::{self, PerformanceCounterStorageKHR as Storage, PerformanceCounterUnitKHR as Unit},
};

/// The counters on offer. The two that matter are neither first, nor in order, nor stored alike.
const COUNTERS: [(&CStr, Unit, Storage); 4] = [
    (c"Waves", Unit::GENERIC, Storage::UINT64),
    (c"VRAM write size", Unit::BYTES, Storage::UINT32),
    (c"L2 cache hit ratio", Unit::PERCENTAGE, Storage::FLOAT32),
    (c"VRAM read size", Unit::BYTES, Storage::FLOAT64),
];
pub const PASSES: u32 = 3;

/// What this thread's device does, and what it has seen.
#[derive(Default)]
pub struct Counters {
    /// The bytes that the nth render pass of a command buffer reads, and writes.
    pub bytes: Option<fn(u32) -> (f64, u32)>,
    pub refuses_lock: bool,
    pub is_locked: bool,
    pub locks_taken: usize,
    pub queries_begun: usize,
    /// The rules that were broken.
    pub broken: Vec<&'static str>,
    pool: vk::QueryPool,
    indices: Vec<u32>,
    reset_queries: u32,
    passes_run: Vec<u32>,
    /// What the command buffer was begun with, and whether the lock was held then.
    begun: (vk::CommandBufferUsageFlags, bool),
    render_passes: u32,
    /// For each query of the command buffer, the render passes that began inside it.
    enclosed: Vec<std::ops::Range<u32>>,
    buffer_has_queries: bool,
}

thread_local! {
    pub static COUNTERS_SEEN: RefCell<Counters> = RefCell::default();
}

impl Counters {
    fn require(&mut self, holds: bool, rule: &'static str) {
        self.broken.extend((!holds).then_some(rule));
    }
}

fn state<T>(change: impl FnOnce(&mut Counters) -> T) -> T {
    COUNTERS_SEEN.with_borrow_mut(change)
}

// SAFETY: it is the system's loader, and is never unloaded.
static LOADER: LazyLock<libloading::Library> =
    LazyLock::new(|| unsafe { libloading::Library::new("libvulkan.so.1") }.unwrap());

/// The loader's own function.
macro_rules! real {
    ($kind:ident) => {
        LOADER.get::<vk::$kind>(stringify!($kind)["PFN_".len()..].as_bytes()).unwrap()
    };
}

/// Defines the stand-ins, and `stand_in_for`, which finds one by its name.
macro_rules! stand_ins {
    ($(fn $name:ident($($argument:ident: $kind:ty),* $(,)?) $(-> $result:ty)? $body:block)*) => {
        $(
            #[allow(non_snake_case, unused_unsafe)]
            unsafe extern "system" fn $name($($argument: $kind),*) $(-> $result)? {
                // SAFETY: the arguments are those that Vulkan allows for the real function.
                unsafe { $body }
            }
        )*

        unsafe fn stand_in_for(name: *const c_char) -> vk::PFN_vkVoidFunction {
            // SAFETY: the name ends with NUL, and callers cast the function back to the type that the name has.
            unsafe {
                let function = match CStr::from_ptr(name).to_str() {
                    $(Ok(stringify!($name)) => $name as *const (),)*
                    _ => return None,
                };
                Some(transmute::<*const (), unsafe extern "system" fn()>(function))
            }
        }
    };
}

unsafe fn find<T: vk::TaggedStructure>(chain: *const c_void) -> Option<*mut T> {
    let mut link = chain.cast::<vk::BaseOutStructure>().cast_mut();
    // SAFETY: each structure of a chain starts with its type and the next link.
    unsafe {
        while !link.is_null() && (*link).s_type != T::STRUCTURE_TYPE {
            link = (*link).p_next;
        }
    }
    (!link.is_null()).then_some(link.cast())
}

stand_ins! {
    fn vkGetDeviceProcAddr(device: vk::Device, name: *const c_char) -> vk::PFN_vkVoidFunction {
        stand_in_for(name).or_else(|| real!(PFN_vkGetDeviceProcAddr)(device, name))
    }

    fn vkGetPhysicalDeviceProperties2(device: vk::PhysicalDevice, out: *mut vk::PhysicalDeviceProperties2) {
        real!(PFN_vkGetPhysicalDeviceProperties2)(device, out);
        if let Some(driver) = find::<vk::PhysicalDeviceDriverProperties>((*out).p_next) {
            (*driver).driver_id = vk::DriverId::MESA_RADV;
        }
    }

    fn vkEnumerateDeviceExtensionProperties(
        _device: vk::PhysicalDevice, _layer: *const c_char, count: *mut u32, out: *mut vk::ExtensionProperties,
    ) -> vk::Result {
        let names = [performance_query::NAME, host_query_reset::NAME, ash::khr::driver_properties::NAME];
        *count = names.len() as u32;
        for (index, name) in names.into_iter().enumerate().filter(|_| !out.is_null()) {
            out.add(index).write(vk::ExtensionProperties::default().extension_name(name).unwrap());
        }
        vk::Result::SUCCESS
    }

    fn vkCreateDevice(
        device: vk::PhysicalDevice, info: *const vk::DeviceCreateInfo, callbacks: *const vk::AllocationCallbacks,
        out: *mut vk::Device,
    ) -> vk::Result {
        let pools = find::<vk::PhysicalDevicePerformanceQueryFeaturesKHR>((*info).p_next);
        let reset = find::<vk::PhysicalDeviceHostQueryResetFeatures>((*info).p_next);
        let has_features = pools.is_some_and(|it| (*it).performance_counter_query_pools == vk::TRUE)
            && reset.is_some_and(|it| (*it).host_query_reset == vk::TRUE);
        state(|state| state.require(has_features && (*info).enabled_extension_count == 2, "the features are enabled"));
        let plain = vk::DeviceCreateInfo { p_next: std::ptr::null(), enabled_extension_count: 0, ..*info };
        real!(PFN_vkCreateDevice)(device, &plain, callbacks, out)
    }

    fn vkEnumeratePhysicalDeviceQueueFamilyPerformanceQueryCountersKHR(
        _device: vk::PhysicalDevice, _family: u32, count: *mut u32, counters: *mut vk::PerformanceCounterKHR,
        descriptions: *mut vk::PerformanceCounterDescriptionKHR,
    ) -> vk::Result {
        *count = COUNTERS.len() as u32;
        for (index, (name, unit, storage)) in COUNTERS.into_iter().enumerate().filter(|_| !counters.is_null()) {
            let scope = vk::PerformanceCounterScopeKHR::COMMAND;
            counters.add(index).write(vk::PerformanceCounterKHR { unit, scope, storage, ..Default::default() });
            descriptions.add(index).write(vk::PerformanceCounterDescriptionKHR::default().name(name).unwrap());
        }
        vk::Result::SUCCESS
    }

    fn vkGetPhysicalDeviceQueueFamilyPerformanceQueryPassesKHR(
        _device: vk::PhysicalDevice, _info: *const vk::QueryPoolPerformanceCreateInfoKHR, passes: *mut u32,
    ) {
        *passes = PASSES;
    }

    fn vkAcquireProfilingLockKHR(_device: vk::Device, _info: *const vk::AcquireProfilingLockInfoKHR) -> vk::Result {
        state(|state| {
            state.require(!state.is_locked, "the lock is taken once");
            state.is_locked = !state.refuses_lock;
            state.locks_taken += 1;
            if state.refuses_lock { vk::Result::TIMEOUT } else { vk::Result::SUCCESS }
        })
    }

    fn vkReleaseProfilingLockKHR(_device: vk::Device) {
        state(|state| {
            state.require(state.is_locked, "only a lock that is held is released");
            state.require(!state.buffer_has_queries, "the command buffer is reset before the lock is released");
            state.is_locked = false;
        });
    }

    // The driver makes an occlusion pool in its place, which nothing uses.
    fn vkCreateQueryPool(
        device: vk::Device, info: *const vk::QueryPoolCreateInfo, callbacks: *const vk::AllocationCallbacks,
        out: *mut vk::QueryPool,
    ) -> vk::Result {
        let Some(chosen) = find::<vk::QueryPoolPerformanceCreateInfoKHR>((*info).p_next) else {
            return real!(PFN_vkCreateQueryPool)(device, info, callbacks, out);
        };
        let plain = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::OCCLUSION).query_count(1);
        let result = real!(PFN_vkCreateQueryPool)(device, &plain, callbacks, out);
        let indices = slice::from_raw_parts((*chosen).p_counter_indices, (*chosen).counter_index_count as usize);
        state(|state| (state.pool, state.indices, state.reset_queries) = (*out, indices.to_vec(), 0));
        state(|state| state.passes_run.clear());
        state(|state| state.enclosed.clear());
        result
    }

    fn vkDestroyQueryPool(device: vk::Device, pool: vk::QueryPool, callbacks: *const vk::AllocationCallbacks) {
        state(|state| state.pool = if pool == state.pool { vk::QueryPool::null() } else { state.pool });
        real!(PFN_vkDestroyQueryPool)(device, pool, callbacks);
    }

    fn vkResetQueryPoolEXT(_device: vk::Device, _pool: vk::QueryPool, first: u32, count: u32) {
        state(|state| state.reset_queries = if first == 0 { count } else { 0 });
    }

    fn vkResetCommandPool(device: vk::Device, pool: vk::CommandPool, flags: vk::CommandPoolResetFlags) -> vk::Result {
        state(|state| state.buffer_has_queries = false);
        real!(PFN_vkResetCommandPool)(device, pool, flags)
    }

    fn vkBeginCommandBuffer(buffer: vk::CommandBuffer, info: *const vk::CommandBufferBeginInfo) -> vk::Result {
        state(|state| (state.begun, state.render_passes) = (((*info).flags, state.is_locked), 0));
        real!(PFN_vkBeginCommandBuffer)(buffer, info)
    }

    fn vkCmdBeginRenderPass(
        buffer: vk::CommandBuffer, info: *const vk::RenderPassBeginInfo, contents: vk::SubpassContents,
    ) {
        state(|state| state.render_passes += 1);
        real!(PFN_vkCmdBeginRenderPass)(buffer, info, contents);
    }

    fn vkCmdBeginQuery(buffer: vk::CommandBuffer, pool: vk::QueryPool, query: u32, flags: vk::QueryControlFlags) {
        if pool != state(|state| state.pool) {
            state(|state| state.require(!state.is_locked, "a measured frame counts nothing else"));
            return real!(PFN_vkCmdBeginQuery)(buffer, pool, query, flags);
        }
        state(|state| {
            state.require(state.begun == (Default::default(), true), "the buffer is begun under the lock, for reuse");
            state.require(query < state.reset_queries, "each query is reset");
            state.require(query as usize == state.enclosed.len(), "each query is used once");
            state.enclosed.push(state.render_passes..state.render_passes);
            state.buffer_has_queries = true;
            state.queries_begun += 1;
        });
    }

    fn vkCmdEndQuery(buffer: vk::CommandBuffer, pool: vk::QueryPool, query: u32) {
        match pool == state(|state| state.pool) {
            true => state(|state| state.enclosed[query as usize].end = state.render_passes),
            false => real!(PFN_vkCmdEndQuery)(buffer, pool, query),
        }
    }

    fn vkQueueSubmit(queue: vk::Queue, count: u32, submits: *const vk::SubmitInfo, fence: vk::Fence) -> vk::Result {
        let Some(pass) = find::<vk::PerformanceQuerySubmitInfoKHR>((*submits).p_next) else {
            return real!(PFN_vkQueueSubmit)(queue, count, submits, fence);
        };
        state(|state| state.passes_run.push((*pass).counter_pass_index));
        real!(PFN_vkQueueSubmit)(queue, 1, &vk::SubmitInfo { p_next: std::ptr::null(), ..*submits }, fence)
    }

    fn vkGetQueryPoolResults(
        device: vk::Device, pool: vk::QueryPool, first: u32, count: u32, size: usize, data: *mut c_void, stride: u64,
        flags: vk::QueryResultFlags,
    ) -> vk::Result {
        if pool != state(|state| state.pool) {
            return real!(PFN_vkGetQueryPoolResults)(device, pool, first, count, size, data, stride, flags);
        }
        state(|state| {
            state.require(state.passes_run == Vec::from_iter(0..PASSES), "every counter pass is run once");
            let Some(bytes) = state.bytes else { return vk::Result::NOT_READY };
            for query in 0..count as usize {
                let inside = || state.enclosed[first as usize + query].clone().map(bytes);
                let results = data.byte_add(query * stride as usize).cast::<vk::PerformanceCounterResultKHR>();
                for (place, &counter) in state.indices.iter().enumerate() {
                    // Whatever a narrow value leaves of the union is garbage.
                    results.add(place).write(vk::PerformanceCounterResultKHR { uint64: u64::MAX });
                    match counter {
                        1 => (*results.add(place)).uint32 = inside().map(|it| it.1).sum(),
                        3 => (*results.add(place)).float64 = inside().map(|it| it.0).sum(),
                        _ => {}
                    }
                }
            }
            vk::Result::SUCCESS
        })
    }
}

pub unsafe extern "system" fn get_instance_proc_addr(
    instance: vk::Instance,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    // SAFETY: the arguments are those that Vulkan allows.
    unsafe { stand_in_for(name).or_else(|| real!(PFN_vkGetInstanceProcAddr)(instance, name)) }
}
