//! Device memory: from the host's allocator or gpu-allocator, and counted by kind.

use std::{
    ptr::NonNull,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use ash::vk::{self, MemoryPropertyFlags as Properties};
use gpu_allocator::{
    AllocationError, AllocationSizes, MemoryLocation,
    vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc},
};

use super::{Device, Owned, failed, owned::Parent};
use crate::{
    Error, Result,
    gpu::contract::{HostAllocator, HostDevice, MemoryBlock, MemoryRequest},
    report,
};

const MAPPABLE: Properties =
    Properties::from_raw(Properties::HOST_VISIBLE.as_raw() | Properties::HOST_COHERENT.as_raw());

/// What memory is used for. There is one kind for each field of [`report::Memory`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Attachment,
    Transient,
    Lazy,
    Mesh,
    Texture,
    Buffer,
    Staging,
}

/// The sources of memory on one device, and how many bytes of each kind are in use.
pub struct Heaps {
    host: Option<Arc<dyn HostAllocator>>,
    pool: Mutex<Allocator>,
    /// A bit for each lazily allocated memory type.
    pub lazy_types: u32,
    /// A bit for each type that the CPU can write through a mapping.
    mappable_types: u32,
    device_local_types: u32,
    uses_lazy: bool,
    used: [AtomicU64; 7],
}

impl Heaps {
    /// # Safety
    /// The host's physical device is of `instance`.
    pub unsafe fn new(instance: &ash::Instance, device: &ash::Device, host: &HostDevice) -> Result<Self> {
        const MIB: u64 = 1 << 20;
        // SAFETY: as the caller promises.
        let properties = unsafe { instance.get_physical_device_memory_properties(host.physical_device) };
        let types_with = |wanted| {
            let types = (0..).zip(properties.memory_types_as_slice());
            types.map(|(bit, kind)| u32::from(kind.property_flags.contains(wanted)) << bit).sum()
        };
        let pool = Allocator::new(&AllocatorCreateDesc {
            instance: instance.clone(),
            device: device.clone(),
            physical_device: host.physical_device,
            debug_settings: Default::default(),
            buffer_device_address: false,
            // The first blocks are small, since the host owns most of the memory.
            allocation_sizes: AllocationSizes::new(16 * MIB, 8 * MIB)
                .with_max_device_memblock_size(256 * MIB)
                .with_max_host_memblock_size(64 * MIB),
        });
        Ok(Self {
            host: host.allocator.clone(),
            pool: Mutex::new(pool.map_err(|error| Error::InvalidInput(error.to_string()))?),
            lazy_types: types_with(Properties::LAZILY_ALLOCATED),
            mappable_types: types_with(MAPPABLE),
            device_local_types: types_with(Properties::DEVICE_LOCAL),
            uses_lazy: host.lazy_memory,
            used: Default::default(),
        })
    }

    pub fn report(&self) -> report::Memory {
        let [attachment_bytes, transient_bytes, lazy_bytes, mesh_bytes, texture_bytes, buffer_bytes, staging_bytes] =
            self.used.each_ref().map(|bytes| bytes.load(Relaxed));
        report::Memory {
            attachment_bytes,
            transient_bytes,
            lazy_bytes,
            mesh_bytes,
            texture_bytes,
            buffer_bytes,
            staging_bytes,
        }
    }

    /// The best of the `allowed` types for a mapped buffer, unless all of them are equally good.
    ///
    /// A discrete GPU may map only 256 MiB of its own memory. Buffers that shaders read at every pixel, such as the
    /// light lists, belong there. Staging is large and is read once, so it belongs in system memory.
    fn preferred_mapped_types(&self, kind: Kind, allowed: u32) -> Option<u32> {
        let usable = allowed & self.mappable_types;
        let preferred = usable & if kind == Kind::Staging { !self.device_local_types } else { self.device_local_types };
        (preferred != 0 && preferred != usable).then_some(preferred)
    }

    fn pool(&self) -> MutexGuard<'_, Allocator> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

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

/// What a buffer or an image asks of its memory.
pub struct Wanted<'a> {
    pub name: &'a str,
    pub kind: Kind,
    pub requirements: vk::MemoryRequirements,
    pub linear: bool,
    pub mapped: bool,
}

impl Memory {
    pub fn new(device: &Device, Wanted { name, kind, mut requirements, linear, mapped }: Wanted) -> Result<Self> {
        let heaps = &device.heaps;
        let is_lazy =
            kind == Kind::Transient && heaps.uses_lazy && requirements.memory_type_bits & heaps.lazy_types != 0;
        requirements.memory_type_bits &= if is_lazy { heaps.lazy_types } else { !heaps.lazy_types };
        let (kind, properties) = match (is_lazy, mapped) {
            (true, _) => (Kind::Lazy, Properties::LAZILY_ALLOCATED),
            (_, true) => (kind, MAPPABLE),
            _ => (kind, Properties::DEVICE_LOCAL),
        };
        let allocate = |memory_type_bits| {
            let requirements = vk::MemoryRequirements { memory_type_bits, ..requirements };
            let request = MemoryRequest { name, requirements, properties, linear };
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
