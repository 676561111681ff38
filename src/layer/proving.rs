//! Whether this run is part of a proof, and the Vulkan objects that the layer then makes for itself.

use std::{env, ffi::CStr, hash::Hasher, ptr, slice, sync::LazyLock};

use crate::{device::Device, hash::QuickHasher, json::record, targets::Instance, vk::*};

pub const MEMORY_WRITE: u32 = 0x1_0000;
/// `MEMORY_READ` and `MEMORY_WRITE`.
pub const ANY_ACCESS: u32 = 0x1_8000;

const BUFFER_USAGE_TRANSFER_DST: u32 = 2;
/// `HOST_VISIBLE` and `HOST_COHERENT`.
const READABLE_MEMORY: u32 = 6;

/// The layer has no table of formats, so it leaves room for `R32G32B32A32`, the widest that can be rendered to.
const MOST_TEXEL_BYTES: u64 = 16;

/// The site, attachment, aspects and moment of each, as [`crate::poison`] describes.
pub static POISONS: LazyLock<Option<Vec<[u64; 4]>>> = LazyLock::new(|| {
    let parse = |poison: &str| poison.split(',').flat_map(str::parse).collect::<Vec<u64>>().try_into().ok();
    Some(env::var("TILELIGHT_PROVE").ok()?.split(' ').filter_map(parse).collect())
});

pub fn is_proving() -> bool {
    POISONS.is_some()
}

/// What proving adds to a command buffer.
#[derive(Default)]
pub struct Proving {
    pub instance: Option<Instance>,
    /// The objects that its commands use, each with the function that destroys it.
    pub objects: Vec<(&'static CStr, Handle)>,
    pub readbacks: Vec<Readback>,
}

impl Proving {
    pub unsafe fn clear(&mut self, device: &Device) {
        self.objects.drain(..).rev().for_each(|(destroy, handle)| device.destroy(destroy, handle));
        self.readbacks.drain(..).for_each(|readback| readback.destroy(device));
    }
}

impl Device {
    pub unsafe fn create<T>(&self, name: &CStr, info: &T) -> Option<Handle> {
        let mut made: Handle = 0;
        let status =
            call!(self.function(name), self.handle, ptr::from_ref(info), ptr::null::<u8>(), &raw mut made => Status);
        (status == SUCCESS).then_some(made)
    }

    pub unsafe fn destroy(&self, name: &CStr, handle: Handle) {
        call!(self.function(name), self.handle, handle, ptr::null::<u8>());
    }

    /// Everything before it finishes, and becomes visible to the device and the host, before anything after it starts.
    pub unsafe fn full_barrier(&self, commands: Dispatchable, images: &[ImageMemoryBarrier]) {
        let (all_commands, host_stage) = (0x1_0000u32, 0x4000);
        let memory = MemoryBarrier { src_access_mask: MEMORY_WRITE, dst_access_mask: ANY_ACCESS, ..Tagged::empty() };
        call!(
            self.function(c"vkCmdPipelineBarrier"),
            commands,
            all_commands,
            all_commands | host_stage,
            0u32,
            1u32,
            &raw const memory,
            0u32,
            ptr::null::<u8>(),
            images.len() as u32,
            images.as_ptr()
        );
    }
}

/// A buffer that the host can read.
#[derive(Clone, Copy)]
pub struct Readback {
    buffer: Handle,
    memory: Handle,
    bytes: *mut u8,
    size: u64,
}

impl Readback {
    pub unsafe fn new(device: &Device, extent: Extent3D, layers: u32) -> Option<Self> {
        let size = [extent.width, extent.height, extent.depth, layers].map(u64::from).iter().product::<u64>();
        let info =
            BufferCreateInfo { size: size * MOST_TEXEL_BYTES, usage: BUFFER_USAGE_TRANSFER_DST, ..Tagged::empty() };
        let buffer = device.create(c"vkCreateBuffer", &info)?;
        let mut readback = Self { buffer, memory: 0, bytes: ptr::null_mut(), size: info.size };
        readback.allocate(device).map(|()| readback).or_else(|| {
            readback.destroy(device);
            None
        })
    }

    unsafe fn allocate(&mut self, device: &Device) -> Option<()> {
        let mut needs: MemoryRequirements = std::mem::zeroed();
        call!(device.function(c"vkGetBufferMemoryRequirements"), device.handle, self.buffer, &raw mut needs);
        let suits = |(index, it): &(u32, &MemoryType)| {
            needs.memory_type_bits >> index & 1 != 0 && it.property_flags & READABLE_MEMORY == READABLE_MEMORY
        };
        let memory_type_index = (0..).zip(&device.memory_types).find(suits)?.0;
        let info = MemoryAllocateInfo { allocation_size: needs.size, memory_type_index, ..Tagged::empty() };
        self.memory = device.create(c"vkAllocateMemory", &info)?;
        let (bind, map) = (device.function(c"vkBindBufferMemory"), device.function(c"vkMapMemory"));
        let is_ready = call!(bind, device.handle, self.buffer, self.memory, 0u64 => Status) == SUCCESS
            && call!(map, device.handle, self.memory, 0u64, self.size, 0u32, &raw mut self.bytes => Status) == SUCCESS;
        is_ready.then(|| self.bytes.write_bytes(0, self.size as usize))
    }

    pub unsafe fn destroy(self, device: &Device) {
        device.destroy(c"vkDestroyBuffer", self.buffer);
        device.destroy(c"vkFreeMemory", self.memory);
    }

    pub unsafe fn copy(
        &self,
        device: &Device,
        commands: Dispatchable,
        image: Handle,
        layout: u32,
        region: BufferImageCopy,
    ) {
        let region = BufferImageCopy { buffer_offset: 0, buffer_row_length: 0, buffer_image_height: 0, ..region };
        call!(
            device.function(c"vkCmdCopyImageToBuffer"),
            commands,
            image,
            layout,
            self.buffer,
            1u32,
            &raw const region
        );
    }

    pub unsafe fn record_hash(&self, device: &Device) {
        let mut hasher = QuickHasher::default();
        hasher.write(slice::from_raw_parts(self.bytes, self.size as usize));
        device.write(&record!("picture", hash = hasher.finish()));
    }
}
