//! The layer's side of the loader's interface, version 2, as vk_layer.h declares it.

use std::{
    ffi::{CStr, c_char},
    mem::transmute,
    ptr,
    sync::Mutex,
};

use crate::{
    device::Device,
    hooks,
    json::{Text, record},
    output::{self, lock},
    vk::*,
};

const LOADER_INSTANCE_CREATE_INFO: u32 = 47;
const LOADER_DEVICE_CREATE_INFO: u32 = 48;
const LAYER_LINK_INFO: u32 = 0;
const LOADER_DATA_CALLBACK: u32 = 1;
const VULKAN_1_1: u32 = 1 << 22 | 1 << 12;
const VULKAN_1_2: u32 = 1 << 22 | 2 << 12;

#[repr(C)]
pub struct Negotiation {
    header: Link,
    version: u32,
    get_instance_function: Option<GetFunction>,
    get_device_function: Option<GetFunction>,
    get_physical_device_function: Option<GetFunction>,
}

/// `VkLayerInstanceCreateInfo` or `VkLayerDeviceCreateInfo`.
#[repr(C)]
struct LoaderInfo {
    header: Link,
    function: u32,
    value: *const LayerLink,
}

#[repr(C)]
struct LayerLink {
    next: *const LayerLink,
    get_instance_function: GetFunction,
    /// For an instance it gives the functions of physical devices, and may be null.
    get_other_function: Option<GetFunction>,
}

#[derive(Clone, Copy)]
struct Instance {
    key: usize,
    handle: Dispatchable,
    get_function: GetFunction,
    get_physical_device_function: Option<GetFunction>,
    // These are looked up while the instance is made. Later, the loader answers with the top of the chain.
    destroy: usize,
    get_properties: usize,
    /// It is 0 if the program may not call it.
    get_properties2: usize,
    get_memory_properties: usize,
}

static INSTANCES: Mutex<Vec<Instance>> = Mutex::new(Vec::new());

#[unsafe(no_mangle)]
pub unsafe extern "system" fn vkNegotiateLoaderLayerInterfaceVersion(negotiation: &mut Negotiation) -> Status {
    if negotiation.version < 2 {
        return ERROR_INITIALIZATION_FAILED;
    }
    negotiation.version = 2;
    negotiation.get_instance_function = Some(get_instance_function);
    negotiation.get_device_function = Some(get_device_function);
    negotiation.get_physical_device_function = Some(get_physical_device_function);
    SUCCESS
}

unsafe fn instance_of(handle: Dispatchable) -> Option<Instance> {
    let key = (handle != 0).then(|| dispatch_key(handle))?;
    let instances = lock(&INSTANCES);
    instances.iter().find(|it| it.handle == handle).or(instances.iter().find(|it| it.key == key)).copied()
}

pub unsafe extern "system" fn get_instance_function(instance: Dispatchable, name: *const c_char) -> Pointer {
    match CStr::from_ptr(name).to_bytes() {
        b"vkGetInstanceProcAddr" => get_instance_function as Pointer,
        b"vkGetDeviceProcAddr" => get_device_function as Pointer,
        b"vkCreateInstance" => create_instance as Pointer,
        b"vkDestroyInstance" => destroy_instance as Pointer,
        b"vkCreateDevice" => create_device as Pointer,
        _ => {
            instance_of(instance).map_or(ptr::null(), |it| hooks::in_place_of(name, (it.get_function)(instance, name)))
        }
    }
}

unsafe extern "system" fn get_physical_device_function(instance: Dispatchable, name: *const c_char) -> Pointer {
    instance_of(instance).and_then(|it| it.get_physical_device_function).map_or(ptr::null(), |get| get(instance, name))
}

pub unsafe extern "system" fn get_device_function(device: Dispatchable, name: *const c_char) -> Pointer {
    if CStr::from_ptr(name) == c"vkGetDeviceProcAddr" {
        return get_device_function as Pointer;
    }
    let device = Device::of(device);
    let next = (device.get_function)(device.handle, name);
    if !next.is_null() && hooks::is_unknown_command(CStr::from_ptr(name)) {
        device.write(&record!("unknown", name = Text(name)));
    }
    hooks::in_place_of(name, next)
}

unsafe fn loader_info(chain: Chain, s_type: u32, function: u32) -> Option<*mut LoaderInfo> {
    let mut pointers = std::iter::once(chain.0).chain(chain.links().map(|link| link.p_next.0));
    let is_wanted = |link: &*const Link| {
        link.as_ref().is_some_and(|it| it.s_type == s_type) && (*link.cast::<LoaderInfo>()).function == function
    };
    pointers.find(is_wanted).map(|link| link.cast_mut().cast())
}

/// This layer's link. The chain is moved on, so that the next layer finds its own.
unsafe fn take_link<'a>(chain: Chain, s_type: u32) -> Option<&'a LayerLink> {
    let info = loader_info(chain, s_type, LAYER_LINK_INFO)?;
    let link = (*info).value.as_ref()?;
    (*info).value = link.next;
    Some(link)
}

unsafe extern "system" fn create_instance(
    info: *const InstanceCreateInfo,
    allocator: Pointer,
    made: *mut Dispatchable,
) -> Status {
    let Some(link) = take_link((*info).p_next, LOADER_INSTANCE_CREATE_INFO) else { return ERROR_INITIALIZATION_FAILED };
    let (get_function, get_physical_device_function) = (link.get_instance_function, link.get_other_function);
    let status = call!(get_function(0, c"vkCreateInstance".as_ptr()), info, allocator, made => Status);
    if status == SUCCESS {
        let mut extensions = array((*info).pp_enabled_extension_names, (*info).enabled_extension_count).iter();
        let properties2 = if (*info).p_application_info.as_ref().is_some_and(|it| it.api_version >= VULKAN_1_1) {
            Some(c"vkGetPhysicalDeviceProperties2")
        } else {
            let is_enabled = extensions.any(|it| CStr::from_ptr(it.0) == c"VK_KHR_get_physical_device_properties2");
            is_enabled.then_some(c"vkGetPhysicalDeviceProperties2KHR")
        };
        let function = |name: &CStr| get_function(*made, name.as_ptr()) as usize;
        let instance = Instance {
            key: dispatch_key(*made),
            handle: *made,
            get_function,
            get_physical_device_function,
            destroy: function(c"vkDestroyInstance"),
            get_properties: function(c"vkGetPhysicalDeviceProperties"),
            get_properties2: properties2.map_or(0, function),
            get_memory_properties: function(c"vkGetPhysicalDeviceMemoryProperties"),
        };
        lock(&INSTANCES).push(instance);
    }
    status
}

unsafe extern "system" fn destroy_instance(handle: Dispatchable, allocator: Pointer) {
    let Some(instance) = instance_of(handle) else { return };
    lock(&INSTANCES).retain(|it| it.key != instance.key);
    output::flush();
    call!(instance.destroy as Pointer, handle, allocator);
}

/// `VkPhysicalDeviceProperties2`, with room for the members that are not read.
#[repr(C)]
struct Properties2 {
    header: Link,
    properties: Properties,
}

#[repr(C)]
struct Properties {
    api_version: u32,
    identity: [u32; 4],
    name: [c_char; 256],
    rest: [u64; 128],
}

#[repr(C)]
struct DriverProperties {
    header: Link,
    driver_id: u32,
    rest: [u8; 516],
}

#[repr(C)]
struct MemoryProperties {
    type_count: u32,
    types: [MemoryType; 32],
    rest: [u64; 33],
}

impl Instance {
    /// The device's properties, and its `VkDriverId` or 0.
    unsafe fn identify(&self, physical: Dispatchable) -> (Properties, u32) {
        let (mut all, mut driver): (Properties2, DriverProperties) = std::mem::zeroed();
        call!(self.get_properties as Pointer, physical, &raw mut all.properties);
        if self.get_properties2 != 0 && all.properties.api_version >= VULKAN_1_2 {
            driver.header.s_type = 1_000_196_000;
            all.header = Link { s_type: 1_000_059_001, p_next: Chain((&raw mut driver).cast()) };
            call!(self.get_properties2 as Pointer, physical, &raw mut all);
        }
        (all.properties, driver.driver_id)
    }

    unsafe fn memory_types(&self, physical: Dispatchable) -> Vec<MemoryType> {
        let mut memory: MemoryProperties = std::mem::zeroed();
        call!(self.get_memory_properties as Pointer, physical, &raw mut memory);
        memory.types.into_iter().take(memory.type_count as usize).collect()
    }
}

unsafe extern "system" fn create_device(
    physical: Dispatchable,
    info: *const DeviceCreateInfo,
    allocator: Pointer,
    made: *mut Dispatchable,
) -> Status {
    let chain = (*info).p_next;
    let (Some(link), Some(instance)) = (take_link(chain, LOADER_DEVICE_CREATE_INFO), instance_of(physical)) else {
        return ERROR_INITIALIZATION_FAILED;
    };
    let Some(get_function) = link.get_other_function else { return ERROR_INITIALIZATION_FAILED };
    let create = (link.get_instance_function)(instance.handle, c"vkCreateDevice".as_ptr());
    let status = call!(create, physical, info, allocator, made => Status);
    if status == SUCCESS {
        let set_loader_data = loader_info(chain, LOADER_DEVICE_CREATE_INFO, LOADER_DATA_CALLBACK)
            .and_then(|info| transmute::<*const LayerLink, Option<SetLoaderData>>((*info).value));
        let next = hooks::next_functions(|name| match get_function(*made, name) {
            // These belong to an instance extension, and older loaders give them only through the instance.
            found if found.is_null() && CStr::from_ptr(name).to_string_lossy().contains("DebugUtils") => {
                (instance.get_function)(instance.handle, name)
            }
            found => found,
        });
        let device = Device::register(*made, get_function, next, set_loader_data, instance.memory_types(physical));
        let (properties, driver_id) = instance.identify(physical);
        let (device_name, memory_types) = (Text(properties.name.as_ptr()), device.memory_types.as_slice());
        device.write(&record!("vkCreateDevice", device_name, driver_id, memory_types; *info));
        output::flush();
    }
    status
}

#[test]
fn the_properties_of_a_device_fit() {
    use std::mem::offset_of;

    use ash::vk;
    assert!(size_of::<Properties2>() >= size_of::<vk::PhysicalDeviceProperties2>());
    assert_eq!(offset_of!(Properties2, properties), offset_of!(vk::PhysicalDeviceProperties2, properties));
    assert_eq!(offset_of!(Properties, name), offset_of!(vk::PhysicalDeviceProperties, device_name));
    assert_eq!(size_of::<DriverProperties>(), size_of::<vk::PhysicalDeviceDriverProperties>());
    assert!(size_of::<MemoryProperties>() >= size_of::<vk::PhysicalDeviceMemoryProperties>());
}
