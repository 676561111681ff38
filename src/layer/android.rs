//! What Android needs of a layer. Its loader reads no manifest and does not negotiate: it asks these functions.
//!
//! They are exported on every system, where other loaders ignore them, so that they can be tested without a phone.

use std::ffi::c_char;

use crate::{
    loader::{get_device_function, get_instance_function},
    vk::{Dispatchable, Pointer, SUCCESS, Status},
};

const INCOMPLETE: Status = 5;
const VULKAN_1_4: u32 = 1 << 22 | 4 << 12;

/// `VkLayerProperties`.
#[repr(C)]
pub struct LayerProperties {
    name: [u8; 256],
    spec_version: u32,
    implementation_version: u32,
    description: [u8; 256],
}

fn padded(text: &str) -> [u8; 256] {
    std::array::from_fn(|index| text.as_bytes().get(index).copied().unwrap_or(0))
}

#[unsafe(no_mangle)]
pub unsafe extern "system" fn vkEnumerateInstanceLayerProperties(
    count: &mut u32,
    list: *mut LayerProperties,
) -> Status {
    describe_layer(count, list)
}

/// The layer sees a device's calls only if this gives the same answer.
#[unsafe(no_mangle)]
pub unsafe extern "system" fn vkEnumerateDeviceLayerProperties(
    _: Dispatchable,
    count: &mut u32,
    list: *mut LayerProperties,
) -> Status {
    describe_layer(count, list)
}

/// The exported functions do not call each other, since the dynamic linker might give them the loader's of the same name.
unsafe fn describe_layer(count: &mut u32, list: *mut LayerProperties) -> Status {
    if !list.is_null() {
        if *count == 0 {
            return INCOMPLETE;
        }
        let (name, description) = (padded("VK_LAYER_TILELIGHT_audit"), padded("Records frames for tilelight audit"));
        list.write(LayerProperties { name, spec_version: VULKAN_1_4, implementation_version: 1, description });
    }
    *count = 1;
    SUCCESS
}

#[unsafe(no_mangle)]
pub extern "system" fn vkEnumerateInstanceExtensionProperties(_: *const c_char, count: &mut u32, _: Pointer) -> Status {
    *count = 0;
    SUCCESS
}

#[unsafe(export_name = "VK_LAYER_TILELIGHT_auditGetInstanceProcAddr")]
pub unsafe extern "system" fn instance_entry_point(instance: Dispatchable, name: *const c_char) -> Pointer {
    get_instance_function(instance, name)
}

#[unsafe(export_name = "VK_LAYER_TILELIGHT_auditGetDeviceProcAddr")]
pub unsafe extern "system" fn device_entry_point(device: Dispatchable, name: *const c_char) -> Pointer {
    get_device_function(device, name)
}
