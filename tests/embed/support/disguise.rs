//! A `vkGetInstanceProcAddr` that makes a software driver claim the limits and extensions of other devices.

use std::{
    cell::RefCell,
    ffi::{CStr, c_char, c_void},
    mem::transmute,
    sync::LazyLock,
};

use ash::{khr::portability_subset, vk};

/// What this thread's devices claim, and what they were asked for.
#[derive(Default)]
pub struct Disguise {
    pub limits: Option<fn(&mut vk::PhysicalDeviceLimits)>,
    /// Replaces the memory types. Every buffer can then have any of them, and all are the driver's type 0 underneath.
    pub memory_types: Option<Vec<vk::MemoryPropertyFlags>>,
    /// The claimed type of each allocation, while `memory_types` is set.
    pub allocated_types: Vec<u32>,
    /// The device offers only `VK_KHR_portability_subset`, with `mutableComparisonSamplers`, and cannot be created.
    pub is_portability_driver: bool,
    /// Whether `vkCreateDevice` was then given that extension, and whether that feature.
    pub portability_enabled: [bool; 2],
}

thread_local! {
    pub static DISGUISE: RefCell<Disguise> = RefCell::default();
}

// SAFETY: it is the system's loader, and is never unloaded.
static LOADER: LazyLock<libloading::Library> =
    LazyLock::new(|| unsafe { libloading::Library::new("libvulkan.so.1") }.unwrap());

/// The loader's own function. Call it in an `unsafe` block, with arguments that Vulkan allows.
macro_rules! real {
    ($kind:ident) => {
        LOADER.get::<vk::$kind>(stringify!($kind)["PFN_".len()..].as_bytes()).unwrap()
    };
}

type Portability<'a> = vk::PhysicalDevicePortabilitySubsetFeaturesKHR<'a>;

fn is_portability_driver() -> bool {
    DISGUISE.with_borrow(|disguise| disguise.is_portability_driver)
}

unsafe fn portability_in<'a>(chain: *const c_void) -> Option<*mut Portability<'a>> {
    let mut link = chain.cast::<vk::BaseOutStructure>().cast_mut();
    // SAFETY: each structure of a chain starts with its type and the next link.
    unsafe {
        while !link.is_null() && (*link).s_type != Portability::default().s_type {
            link = (*link).p_next;
        }
    }
    (!link.is_null()).then_some(link.cast())
}

unsafe extern "system" fn properties(device: vk::PhysicalDevice, out: *mut vk::PhysicalDeviceProperties) {
    // SAFETY: here and in each stand-in below, the arguments are those that Vulkan allows for the real function.
    unsafe {
        real!(PFN_vkGetPhysicalDeviceProperties)(device, out);
        DISGUISE.with_borrow(|disguise| disguise.limits).inspect(|change| change(&mut (*out).limits));
    }
}

unsafe extern "system" fn memory_properties(device: vk::PhysicalDevice, out: *mut vk::PhysicalDeviceMemoryProperties) {
    // SAFETY: as above.
    unsafe {
        real!(PFN_vkGetPhysicalDeviceMemoryProperties)(device, out);
        if let Some(types) = DISGUISE.with_borrow(|disguise| disguise.memory_types.clone()) {
            let types = types.into_iter().map(|property_flags| vk::MemoryType { property_flags, heap_index: 0 });
            *out = (*out).memory_types(&Vec::from_iter(types));
        }
    }
}

unsafe extern "system" fn buffer_needs(device: vk::Device, buffer: vk::Buffer, out: *mut vk::MemoryRequirements) {
    // SAFETY: as above.
    unsafe {
        real!(PFN_vkGetBufferMemoryRequirements)(device, buffer, out);
        if let Some(count) = DISGUISE.with_borrow(|disguise| disguise.memory_types.as_ref().map(Vec::len)) {
            (*out).memory_type_bits = (1 << count) - 1;
        }
    }
}

unsafe extern "system" fn allocate(
    device: vk::Device,
    info: *const vk::MemoryAllocateInfo,
    callbacks: *const vk::AllocationCallbacks,
    out: *mut vk::DeviceMemory,
) -> vk::Result {
    // SAFETY: as above.
    unsafe {
        let mut info = *info;
        DISGUISE.with_borrow_mut(|disguise| {
            if disguise.memory_types.is_some() {
                disguise.allocated_types.push(std::mem::take(&mut info.memory_type_index));
            }
        });
        real!(PFN_vkAllocateMemory)(device, &info, callbacks, out)
    }
}

unsafe extern "system" fn extensions(
    device: vk::PhysicalDevice,
    layer: *const c_char,
    count: *mut u32,
    out: *mut vk::ExtensionProperties,
) -> vk::Result {
    // SAFETY: as above.
    unsafe {
        if !is_portability_driver() {
            return real!(PFN_vkEnumerateDeviceExtensionProperties)(device, layer, count, out);
        }
        *count = 1;
        if !out.is_null() {
            out.write(vk::ExtensionProperties::default().extension_name(portability_subset::NAME).unwrap());
        }
    }
    vk::Result::SUCCESS
}

unsafe extern "system" fn features(device: vk::PhysicalDevice, out: *mut vk::PhysicalDeviceFeatures2) {
    // SAFETY: as above.
    unsafe {
        match portability_in((*out).p_next) {
            Some(portability) => (*portability).mutable_comparison_samplers = vk::TRUE,
            None => real!(PFN_vkGetPhysicalDeviceFeatures2)(device, out),
        }
    }
}

unsafe extern "system" fn create_device(
    device: vk::PhysicalDevice,
    info: *const vk::DeviceCreateInfo,
    callbacks: *const vk::AllocationCallbacks,
    out: *mut vk::Device,
) -> vk::Result {
    // SAFETY: as above.
    let enabled = unsafe {
        if !is_portability_driver() {
            return real!(PFN_vkCreateDevice)(device, info, callbacks, out);
        }
        let name = |index| CStr::from_ptr(*(*info).pp_enabled_extension_names.add(index as usize));
        [
            (0..(*info).enabled_extension_count).any(|index| name(index) == portability_subset::NAME),
            portability_in((*info).p_next).is_some_and(|asked| (*asked).mutable_comparison_samplers == vk::TRUE),
        ]
    };
    DISGUISE.with_borrow_mut(|disguise| disguise.portability_enabled = enabled);
    vk::Result::ERROR_INITIALIZATION_FAILED
}

unsafe fn stand_in_for(name: *const c_char) -> vk::PFN_vkVoidFunction {
    // SAFETY: the name ends with NUL, and callers cast the function back to the type that the name has.
    unsafe {
        let function = match CStr::from_ptr(name).to_bytes() {
            b"vkGetPhysicalDeviceProperties" => properties as *const (),
            b"vkGetPhysicalDeviceMemoryProperties" => memory_properties as _,
            b"vkGetBufferMemoryRequirements" => buffer_needs as _,
            b"vkAllocateMemory" => allocate as _,
            b"vkEnumerateDeviceExtensionProperties" => extensions as _,
            b"vkGetPhysicalDeviceFeatures2" => features as _,
            b"vkCreateDevice" => create_device as _,
            b"vkGetDeviceProcAddr" => get_device_proc_addr as _,
            _ => return None,
        };
        Some(transmute::<*const (), unsafe extern "system" fn()>(function))
    }
}

unsafe extern "system" fn get_device_proc_addr(device: vk::Device, name: *const c_char) -> vk::PFN_vkVoidFunction {
    // SAFETY: as for the stand-ins.
    unsafe { stand_in_for(name).or_else(|| real!(PFN_vkGetDeviceProcAddr)(device, name)) }
}

pub unsafe extern "system" fn get_instance_proc_addr(
    instance: vk::Instance,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    // SAFETY: as for the stand-ins.
    unsafe { stand_in_for(name).or_else(|| real!(PFN_vkGetInstanceProcAddr)(instance, name)) }
}
