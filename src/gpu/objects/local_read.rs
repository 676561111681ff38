//! What a device can read from the tile under dynamic rendering, and the commands for it.

use std::ffi::{CStr, CString, c_void};

use ash::{khr, vk};

use crate::{Error, Result, plan::LocalReadCaps};

const VULKAN_1_4: u32 = vk::make_api_version(0, 1, 4, 0);

/// `VkPhysicalDeviceVulkan14Properties`, which is newer than ash. Fields that are not read here are grouped.
#[repr(C)]
struct Vulkan14Properties {
    s_type: vk::StructureType,
    p_next: *mut c_void,
    _before: [u32; 4],
    local_read_depth_stencil: vk::Bool32,
    local_read_multisampled: vk::Bool32,
    _after: [u32; 13],
    _copy_source_layout_count: u32,
    _copy_source_layouts: *mut vk::ImageLayout,
    _copy_destination_layout_count: u32,
    _copy_destination_layouts: *mut vk::ImageLayout,
    _layout_uuid: [u8; vk::UUID_SIZE],
    _identical_memory_type_requirements: vk::Bool32,
}

// SAFETY: it starts with the structure type and pointer of every Vulkan structure, and extends this one.
unsafe impl vk::ExtendsPhysicalDeviceProperties2 for Vulkan14Properties {}

/// Before Vulkan 1.4 the extension promised both kinds of read. Since then drivers that list the extension may still
/// lack either, and only these properties tell.
///
/// # Safety
/// `physical` is of `instance`, has `api_version`, and has local read.
pub unsafe fn caps(instance: &ash::Instance, physical: vk::PhysicalDevice, api_version: u32) -> LocalReadCaps {
    if api_version < VULKAN_1_4 {
        return LocalReadCaps { depth: true, multisampled: true };
    }
    // SAFETY: it holds only integers and pointers, and a null pointer asks for no list.
    let empty = unsafe { std::mem::zeroed() };
    // The driver leaves these as they are if it does not take the structure from an instance older than 1.4.
    let mut properties = Vulkan14Properties {
        s_type: vk::StructureType::from_raw(56),
        local_read_depth_stencil: vk::TRUE,
        local_read_multisampled: vk::TRUE,
        ..empty
    };
    let mut query = vk::PhysicalDeviceProperties2::default().push_next(&mut properties);
    // SAFETY: as the caller promises, and the device has Vulkan 1.4.
    unsafe { instance.get_physical_device_properties2(physical, &mut query) };
    LocalReadCaps {
        depth: properties.local_read_depth_stencil == vk::TRUE,
        multisampled: properties.local_read_multisampled == vk::TRUE,
    }
}

pub struct LocalReadFunctions {
    pub rendering: khr::dynamic_rendering::DeviceFn,
    pub mapping: khr::dynamic_rendering_local_read::DeviceFn,
}

impl LocalReadFunctions {
    /// A host may have enabled the extensions or the core features, so each command is looked for under both names.
    ///
    /// # Safety
    /// `device` is of `instance`.
    pub unsafe fn load(instance: &ash::Instance, device: vk::Device) -> Result<Self> {
        let mut missing = None;
        let mut find = |name: &CStr| {
            let core_name = name.to_bytes().strip_suffix(b"KHR").and_then(|name| CString::new(name).ok());
            // SAFETY: as the caller promises.
            let look_up = |name: &CStr| unsafe { instance.get_device_proc_addr(device, name.as_ptr()) };
            let found = look_up(name).or_else(|| look_up(&core_name?));
            if found.is_none() {
                missing = Some(name.to_string_lossy().into_owned());
            }
            found.map_or(std::ptr::null(), |function| function as *const c_void)
        };
        let rendering = khr::dynamic_rendering::DeviceFn::load(&mut find);
        let mapping = khr::dynamic_rendering_local_read::DeviceFn::load(&mut find);
        match missing {
            Some(name) => {
                Err(Error::InvalidInput(format!("the host enabled local read, but its device has no {name}")))
            }
            None => Ok(Self { rendering, mapping }),
        }
    }
}
