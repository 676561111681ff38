//! The memory of one buffer or image, from the host's allocator or from gpu-allocator.

use std::{ptr::NonNull, sync::atomic::Ordering::Relaxed};

use ash::vk::{self, MemoryPropertyFlags as Properties};
use gpu_allocator::{
    AllocationError, MemoryLocation,
    vulkan::{Allocation, AllocationCreateDesc, AllocationScheme},
};

use super::{
    Device, Owned, failed,
    heaps::{Kind, MAPPABLE},
    owned::Parent,
};
use crate::{
    Error, Result,
    gpu::contract::{HostAllocator, MemoryBlock, MemoryRequest},
};

/// Who gave a block, and so who takes it back.
enum Source {
    Host,
    Pool(Allocation),
    /// Lazily allocated memory, which gpu-allocator cannot provide.
    Dedicated {
        _memory: Owned<vk::DeviceMemory>,
    },
}

/// The memory of one buffer or image.
pub struct Memory {
    pub block: MemoryBlock,
    source: Source,
    kind: Kind,
    size: u64,
    device: Device,
}

// SAFETY: nothing else refers to the mapping, and any thread may use it.
unsafe impl Send for Memory {}
// SAFETY: the mapping is reached only through an exclusive reference to its buffer.
unsafe impl Sync for Memory {}

/// The object that memory will be bound to.
#[derive(Clone, Copy)]
pub enum MemoryUser {
    Buffer(vk::Buffer),
    Image(vk::Image),
}

/// What a buffer or an image asks of its memory.
pub struct Wanted<'a> {
    pub name: &'a str,
    pub kind: Kind,
    pub requirements: vk::MemoryRequirements,
    pub object: MemoryUser,
    pub mapped: bool,
}

impl Memory {
    pub fn new(device: &Device, Wanted { name, kind, mut requirements, object, mapped }: Wanted) -> Result<Self> {
        let heaps = &device.heaps;
        let is_lazy =
            kind == Kind::Transient && heaps.uses_lazy && requirements.memory_type_bits & heaps.lazy_types != 0;
        requirements.memory_type_bits &= if is_lazy { heaps.lazy_types } else { !heaps.lazy_types };
        let (kind, properties) = match (is_lazy, mapped) {
            (true, _) => (Kind::Lazy, Properties::LAZILY_ALLOCATED),
            (_, true) => (kind, MAPPABLE),
            _ => (kind, Properties::DEVICE_LOCAL),
        };
        let (linear, buffer, image) = match object {
            MemoryUser::Buffer(buffer) => (true, buffer, vk::Image::null()),
            MemoryUser::Image(image) => (false, vk::Buffer::null(), image),
        };
        let allocate = |memory_type_bits| {
            let requirements = vk::MemoryRequirements { memory_type_bits, ..requirements };
            let request = MemoryRequest { name, requirements, properties, linear, buffer, image };
            match &heaps.host {
                Some(host) => from_host(host.as_ref(), &request),
                None if is_lazy => dedicated(device, &request),
                None => pooled(device, &request, mapped),
            }
        };
        let allowed = requirements.memory_type_bits;
        let (block, source) = match heaps.preferred_mapped_types(kind, allowed).filter(|_| mapped).map(allocate) {
            // When the preferred heap is full, a slower one is better than no frame.
            None | Some(Err(Error::OutOfMemory(_))) => allocate(allowed)?,
            Some(preferred) => preferred?,
        };
        heaps.used[kind as usize].fetch_add(requirements.size, Relaxed);
        let memory = Self { block, source, kind, size: requirements.size, device: device.clone() };
        match mapped && block.mapped.is_none() {
            true => Err(Error::InvalidInput(format!("the host's allocator did not map {name:?}"))),
            false => Ok(memory),
        }
    }
}

fn from_host(host: &dyn HostAllocator, request: &MemoryRequest) -> Result<(MemoryBlock, Source)> {
    let block = host.allocate(request).map_err(|code| failed(&format!("{:?}", request.name))(code))?;
    Ok((block, Source::Host))
}

fn dedicated(device: &Device, request: &MemoryRequest) -> Result<(MemoryBlock, Source)> {
    let vk::MemoryRequirements { size, memory_type_bits, .. } = request.requirements;
    let info =
        vk::MemoryAllocateInfo::default().allocation_size(size).memory_type_index(memory_type_bits.trailing_zeros());
    // SAFETY: the type is one of the device's.
    let memory = Owned::new(device, request.name, unsafe { device.raw.allocate_memory(&info, None) })?;
    Ok((MemoryBlock::new(*memory, 0), Source::Dedicated { _memory: memory }))
}

fn pooled(device: &Device, request: &MemoryRequest, mapped: bool) -> Result<(MemoryBlock, Source)> {
    let MemoryRequest { name, requirements, linear, .. } = *request;
    let location = if mapped { MemoryLocation::CpuToGpu } else { MemoryLocation::GpuOnly };
    let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
    let allocation =
        device.heaps.pool().allocate(&AllocationCreateDesc { name, requirements, location, linear, allocation_scheme });
    let allocation = allocation.map_err(|error| match error {
        AllocationError::OutOfMemory | AllocationError::FailedToMap(_) => Error::OutOfMemory(format!("{name:?}")),
        other => {
            Error::Vulkan { what: format!("memory for {name:?} ({other})"), code: vk::Result::ERROR_UNKNOWN.as_raw() }
        }
    })?;
    // SAFETY: the memory is only bound to, at the allocation's offset, and gpu-allocator frees it.
    let block = MemoryBlock::new(unsafe { allocation.memory() }, allocation.offset());
    device.set_name(block.memory, c"tilelight memory");
    Ok((MemoryBlock { mapped: allocation.mapped_ptr().map(NonNull::cast), ..block }, Source::Pool(allocation)))
}

impl Drop for Memory {
    fn drop(&mut self) {
        let heaps = &self.device.heaps;
        heaps.used[self.kind as usize].fetch_sub(self.size, Relaxed);
        match (&mut self.source, &heaps.host) {
            (Source::Pool(allocation), _) => _ = heaps.pool().free(std::mem::take(allocation)),
            (Source::Host, Some(host)) => host.free(self.block),
            _ => {}
        }
    }
}
