//! A device: the next layer's functions, and the calls that make its images or give it work.

use std::{
    ffi::CStr,
    sync::{
        Arc, Mutex, PoisonError, RwLock,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use crate::{
    hash::Map,
    json::{Value, record},
    layouts::Layouts,
    output::{self, guarded, lock},
    targets::Targets,
    vk::*,
};

const IMAGE_CREATE_DISJOINT: u32 = 0x200;
const EXTERNAL_MEMORY_IMAGE_CREATE_INFO: u32 = 1_000_072_001;
const FRAME_END: u32 = 1;

static DEVICES: RwLock<Vec<(usize, Arc<Device>)>> = RwLock::new(Vec::new());

pub struct Device {
    pub handle: Dispatchable,
    pub get_function: GetFunction,
    pub set_loader_data: Option<SetLoaderData>,
    /// The next layer's function for each hook.
    pub next: Vec<usize>,
    pub memory_types: Vec<MemoryType>,
    pub layouts: Mutex<Layouts>,
    pub targets: Mutex<Targets>,
    pub pictures: Mutex<Pictures>,
    has_submitted_since_wait: AtomicBool,
    /// Whether it has presented or named a frame boundary. Its waits then end no frame.
    marks_its_frames: AtomicBool,
}

/// What proving must know to copy pictures.
#[derive(Default)]
pub struct Pictures {
    pub queue_families: Map<Dispatchable, u32>,
    /// The layers of each image whose texels fit in a readback.
    pub layers: Map<Handle, u32>,
}

impl Device {
    pub unsafe fn register(
        handle: Dispatchable,
        get_function: GetFunction,
        next: Vec<usize>,
        set_loader_data: Option<SetLoaderData>,
        memory_types: Vec<MemoryType>,
    ) -> Arc<Self> {
        let device = Arc::new(Self {
            handle,
            get_function,
            set_loader_data,
            next,
            memory_types,
            layouts: Mutex::default(),
            targets: Mutex::default(),
            pictures: Mutex::default(),
            has_submitted_since_wait: AtomicBool::new(false),
            marks_its_frames: AtomicBool::new(false),
        });
        DEVICES.write().unwrap_or_else(PoisonError::into_inner).push((dispatch_key(handle), device.clone()));
        device
    }

    /// The device of a device, queue or command buffer.
    pub unsafe fn of(handle: Dispatchable) -> Arc<Self> {
        let (key, devices) = (dispatch_key(handle), DEVICES.read().unwrap_or_else(PoisonError::into_inner));
        // Only a handle that is not valid has no device, and there would be no function to pass its call to.
        devices.iter().find(|it| it.0 == key).expect("the handle belongs to a device").1.clone()
    }

    pub unsafe fn unregister(&self) {
        DEVICES.write().unwrap_or_else(PoisonError::into_inner).retain(|it| it.1.handle != self.handle);
        self.write(&record!("vkDestroyDevice"));
        output::flush();
    }

    pub unsafe fn function(&self, name: &CStr) -> Pointer {
        (self.get_function)(self.handle, name.as_ptr())
    }

    pub unsafe fn write(&self, record: &dyn Value) {
        output::write(self.handle, record);
    }

    pub unsafe fn image_made(&self, handle: Handle, info: &ImageCreateInfo) {
        let mut needs = MemoryRequirements { size: 0, alignment: 0, memory_type_bits: 0 };
        // These may not be asked so simply, or not before they are bound.
        let is_external = info.p_next.links().any(|link| link.s_type == EXTERNAL_MEMORY_IMAGE_CREATE_INFO);
        if info.flags & IMAGE_CREATE_DISJOINT == 0 && !is_external {
            call!(self.function(c"vkGetImageMemoryRequirements"), self.handle, handle, &raw mut needs);
        }
        lock(&self.targets).image_made(handle, info);
        self.write(
            &record!("vkCreateImage", handle, size = needs.size, memory_type_bits = needs.memory_type_bits; *info),
        );
    }

    pub unsafe fn swapchain_made(&self, handle: Handle, info: &SwapchainCreateInfoKHR) {
        let (get_images, mut count) = (self.function(c"vkGetSwapchainImagesKHR"), 0u32);
        call!(get_images, self.handle, handle, &raw mut count, std::ptr::null_mut::<Handle>() => Status);
        let mut images: Vec<Handle> = vec![0; count as usize];
        call!(get_images, self.handle, handle, &raw mut count, images.as_mut_ptr() => Status);
        self.write(&record!("vkCreateSwapchain", handle, images = images.as_slice(); *info));
        lock(&self.targets).swapchain_made(handle, info, images);
    }

    pub unsafe fn submitting(&self, record: &dyn Value, mut chains: impl Iterator<Item = Chain>) {
        self.write(record);
        output::flush();
        self.has_submitted_since_wait.store(true, Relaxed);
        if chains.any(|chain| chain.find::<FrameBoundaryEXT>().is_some_and(|it| it.flags & FRAME_END != 0)) {
            self.frame_marked();
        }
    }

    pub fn frame_marked(&self) {
        self.marks_its_frames.store(true, Relaxed);
        lock(&self.targets).frame_ended();
    }

    pub unsafe fn waited(&self, status: Status) -> Status {
        if status == SUCCESS
            && !self.marks_its_frames.load(Relaxed)
            && self.has_submitted_since_wait.swap(false, Relaxed)
        {
            guarded(|| lock(&self.targets).frame_ended());
            self.write(&record!("wait"));
            output::flush();
        }
        status
    }
}
