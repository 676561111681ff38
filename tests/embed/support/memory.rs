//! A host's allocator: one `VkDeviceMemory` for each block, which starts at an offset so that ignoring that shows.

use std::{
    collections::HashMap,
    ptr::NonNull,
    sync::{Mutex, MutexGuard},
};

use ash::vk::{self, Handle};
use tilelight::embed::{HostAllocator, MemoryBlock, MemoryRequest};

pub struct Allocator {
    device: ash::Device,
    types: vk::PhysicalDeviceMemoryProperties,
    books: Mutex<Books>,
}

#[derive(Default)]
pub struct Books {
    /// The name, size and properties of each block that is out, by its token.
    pub live: HashMap<u64, (String, u64, vk::MemoryPropertyFlags)>,
    pub requests: u64,
    /// The number of the request to refuse.
    pub refuse: Option<u64>,
    /// Requests that would take the blocks past this many bytes are refused.
    pub budget: Option<u64>,
    /// Whether each block is dedicated to the buffer or image that its request names.
    pub dedicates: bool,
}

impl Books {
    pub fn bytes(&self) -> u64 {
        self.live.values().map(|(_, size, _)| size).sum()
    }
}

impl Allocator {
    pub fn new(device: &ash::Device, types: vk::PhysicalDeviceMemoryProperties) -> Self {
        Self { device: device.clone(), types, books: Mutex::default() }
    }

    pub fn books(&self) -> MutexGuard<'_, Books> {
        self.books.lock().unwrap()
    }

    pub fn block(&self, needs: vk::MemoryRequirements, properties: vk::MemoryPropertyFlags) -> MemoryBlock {
        self.block_for(needs, properties, None)
    }

    fn block_for(
        &self,
        needs: vk::MemoryRequirements,
        properties: vk::MemoryPropertyFlags,
        mut dedicated: Option<vk::MemoryDedicatedAllocateInfo>,
    ) -> MemoryBlock {
        let suits = |(index, kind): &(u32, &vk::MemoryType)| {
            needs.memory_type_bits >> index & 1 == 1 && kind.property_flags.contains(properties)
        };
        let (index, _) = (0..).zip(self.types.memory_types_as_slice()).find(suits).expect("a type meets the request");
        let offset = if dedicated.is_some() { 0 } else { needs.alignment.max(4096) };
        let info = vk::MemoryAllocateInfo::default().allocation_size(offset + needs.size).memory_type_index(index);
        let info = dedicated.as_mut().map_or(info, |dedicated| info.push_next(dedicated));
        // SAFETY: the type exists, and is mapped only if it is host-visible.
        unsafe {
            let mut block = MemoryBlock::new(self.device.allocate_memory(&info, None).unwrap(), offset);
            if properties.contains(vk::MemoryPropertyFlags::HOST_VISIBLE) {
                let start = self.device.map_memory(block.memory, 0, offset + needs.size, Default::default()).unwrap();
                block.mapped = NonNull::new(start.cast::<u8>().add(offset as usize));
            }
            block
        }
    }
}

// SAFETY: each block is memory of its own.
unsafe impl HostAllocator for Allocator {
    fn allocate(&self, request: &MemoryRequest) -> Result<MemoryBlock, vk::Result> {
        let mut books = self.books();
        let number = books.requests;
        books.requests += 1;
        if books.refuse == Some(number)
            || books.budget.is_some_and(|most| books.bytes() + request.requirements.size > most)
        {
            return Err(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY);
        }
        let dedicated = vk::MemoryDedicatedAllocateInfo::default().buffer(request.buffer).image(request.image);
        assert_eq!([request.image.is_null(), !request.buffer.is_null()], [request.linear; 2], "{request:?}");
        let mut block = self.block_for(request.requirements, request.properties, books.dedicates.then_some(dedicated));
        block.token = number;
        books.live.insert(number, (request.name.into(), request.requirements.size, request.properties));
        Ok(block)
    }

    fn free(&self, block: MemoryBlock) {
        self.books().live.remove(&block.token).expect("a block is freed once, with its token");
        // SAFETY: the renderer is done with it.
        unsafe { self.device.free_memory(block.memory, None) };
    }
}
