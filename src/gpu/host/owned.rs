//! Objects that keep a [`Gpu`] alive.

use ash::vk;

use super::Gpu;
use crate::{Error, Result, gpu::objects::owned};

pub(in crate::gpu) type Owned<T> = owned::Owned<T, Gpu>;

impl Owned<vk::DeviceMemory> {
    /// Memory of its own for one object, of a type that has the first of `choices` that any has.
    pub(super) fn allocate(
        gpu: &Gpu,
        name: &str,
        needs: vk::MemoryRequirements,
        choices: &[vk::MemoryPropertyFlags],
    ) -> Result<Self> {
        let kinds = gpu.physical().memory.memory_types_as_slice();
        let with = |&flags: &vk::MemoryPropertyFlags| {
            (0..kinds.len())
                .find(|&index| needs.memory_type_bits & 1 << index != 0 && kinds[index].property_flags.contains(flags))
        };
        let fits =
            |&index: &usize| needs.size <= gpu.physical().memory.memory_heaps[kinds[index].heap_index as usize].size;
        let Some(index) = choices.iter().filter_map(with).find(fits) else {
            return Err(Error::OutOfMemory(format!("{name:?}")));
        };
        let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index as u32);
        // SAFETY: the type exists, and its heap is large enough.
        Self::new(gpu, name, unsafe { gpu.device().allocate_memory(&info, None) })
    }
}
