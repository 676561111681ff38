//! A device's memory types and allocators, and the bytes in use by kind.

use std::sync::{
    Arc, Mutex, MutexGuard, PoisonError,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use ash::vk::MemoryPropertyFlags as Properties;
use gpu_allocator::{
    AllocationSizes,
    vulkan::{Allocator, AllocatorCreateDesc},
};

use crate::{
    Error, Result,
    gpu::contract::{HostAllocator, HostDevice},
    report,
};

pub const MAPPABLE: Properties =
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
    pub host: Option<Arc<dyn HostAllocator>>,
    pool: Mutex<Allocator>,
    /// A bit for each lazily allocated memory type.
    pub lazy_types: u32,
    /// A bit for each type that the CPU can write through a mapping.
    mappable_types: u32,
    device_local_types: u32,
    pub uses_lazy: bool,
    pub used: [AtomicU64; 7],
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
    pub fn preferred_mapped_types(&self, kind: Kind, allowed: u32) -> Option<u32> {
        let usable = allowed & self.mappable_types;
        let preferred = usable & if kind == Kind::Staging { !self.device_local_types } else { self.device_local_types };
        (preferred != 0 && preferred != usable).then_some(preferred)
    }

    pub fn pool(&self) -> MutexGuard<'_, Allocator> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
