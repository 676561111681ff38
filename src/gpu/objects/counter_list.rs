//! Asking a device which of its performance counters give its memory traffic.

use ash::{khr, vk};

use super::limits;
use crate::drivers::{Counter, find_memory_counters};

/// The counter of the bytes read, and the counter of the bytes written.
#[derive(Debug, Clone)]
pub struct MemoryCounters {
    pub queue_family: u32,
    /// Their places in the family's list.
    pub indices: [u32; 2],
    pub names: [String; 2],
    pub storages: [vk::PerformanceCounterStorageKHR; 2],
    /// How often a command buffer must be submitted for both to be counted.
    pub passes: u32,
}

impl MemoryCounters {
    /// The counters, or why the device has none.
    ///
    /// # Safety
    /// `loader` is the instance's `vkGetInstanceProcAddr`. The device is of that instance, and has Vulkan 1.1,
    /// `VK_KHR_performance_query` and this queue family.
    pub unsafe fn of(
        loader: vk::PFN_vkGetInstanceProcAddr,
        instance: &ash::Instance,
        device: vk::PhysicalDevice,
        queue_family: u32,
    ) -> Result<Self, String> {
        // SAFETY: as the caller promises. Both lists have room for `count` items.
        let (functions, counters, descriptions, driver) = unsafe {
            let load = |name: &std::ffi::CStr| std::mem::transmute(loader(instance.handle(), name.as_ptr()));
            let functions = khr::performance_query::InstanceFn::load(load);
            let list = functions.enumerate_physical_device_queue_family_performance_query_counters_khr;
            let failed = |result| format!("the device's counters could not be listed: {result}");
            let mut count = 0;
            list(device, queue_family, &mut count, std::ptr::null_mut(), std::ptr::null_mut())
                .result()
                .map_err(failed)?;
            let mut counters = vec![vk::PerformanceCounterKHR::default(); count as usize];
            let mut descriptions = vec![vk::PerformanceCounterDescriptionKHR::default(); count as usize];
            if count > 0 {
                list(device, queue_family, &mut count, counters.as_mut_ptr(), descriptions.as_mut_ptr())
                    .result()
                    .map_err(failed)?;
            }
            (functions, counters, descriptions, limits::driver(instance, device).driver_id)
        };
        let described = counters.iter().zip(&descriptions).map(|(counter, description)| Counter {
            name: description.name_as_c_str().unwrap_or_default().to_string_lossy().into_owned(),
            unit: counter.unit,
            scope: counter.scope,
        });
        let offered: Vec<_> = described.collect();
        let found = find_memory_counters(driver, &offered)?;
        let mut chosen = Self {
            queue_family,
            indices: found.map(|index| index as u32),
            names: found.map(|index| offered[index].name.clone()),
            storages: found.map(|index| counters[index].storage),
            passes: 0,
        };
        let (count_passes, mut passes) = (functions.get_physical_device_queue_family_performance_query_passes_khr, 0);
        // SAFETY: the indices are of this family's counters.
        unsafe { count_passes(device, &chosen.pool_info(), &mut passes) };
        chosen.passes = passes;
        if passes == 0 { Err("the driver cannot count reads and writes together".into()) } else { Ok(chosen) }
    }

    pub fn pool_info(&self) -> vk::QueryPoolPerformanceCreateInfoKHR<'_> {
        vk::QueryPoolPerformanceCreateInfoKHR::default()
            .queue_family_index(self.queue_family)
            .counter_indices(&self.indices)
    }

    /// The bytes read and written in one query's results. `None` if either is no count of bytes.
    pub fn bytes(&self, results: [vk::PerformanceCounterResultKHR; 2]) -> Option<[u64; 2]> {
        use vk::PerformanceCounterStorageKHR as Storage;
        let whole = |value: f64| (value >= 0.0 && value.is_finite()).then(|| value.round() as u64);
        // SAFETY: the driver has written the member that the counter's storage names.
        let [read, written] = [0, 1].map(|index| unsafe {
            match self.storages[index] {
                Storage::INT32 => results[index].int32.try_into().ok(),
                Storage::INT64 => results[index].int64.try_into().ok(),
                Storage::UINT32 => Some(results[index].uint32.into()),
                Storage::UINT64 => Some(results[index].uint64),
                Storage::FLOAT32 => whole(results[index].float32.into()),
                Storage::FLOAT64 => whole(results[index].float64),
                _ => None,
            }
        });
        Some([read?, written?])
    }
}

/// The functions that reading the counters takes.
pub struct CounterFunctions {
    pub counters: MemoryCounters,
    pub profiling: khr::performance_query::DeviceFn,
    pub reset_query_pool: vk::PFN_vkResetQueryPool,
}

impl CounterFunctions {
    /// # Safety
    /// The device is of this instance, and has `VK_KHR_performance_query` enabled.
    pub unsafe fn load(instance: &ash::Instance, device: vk::Device, counters: MemoryCounters) -> Result<Self, String> {
        // SAFETY: as the caller promises. A function that is found has the type that its name has.
        unsafe {
            let find = |name: &std::ffi::CStr| instance.get_device_proc_addr(device, name.as_ptr());
            // The reset is in the core of Vulkan 1.2, where a host need not enable its extension.
            let reset = find(c"vkResetQueryPoolEXT").or_else(|| find(c"vkResetQueryPool"));
            let (Some(reset), Some(_)) = (reset, find(c"vkAcquireProfilingLockKHR")) else {
                return Err("VK_KHR_performance_query or VK_EXT_host_query_reset is not enabled".into());
            };
            Ok(Self {
                counters,
                profiling: khr::performance_query::DeviceFn::load(|name| std::mem::transmute(find(name))),
                reset_query_pool: std::mem::transmute::<unsafe extern "system" fn(), vk::PFN_vkResetQueryPool>(reset),
            })
        }
    }
}
