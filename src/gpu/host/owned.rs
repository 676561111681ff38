//! Owners of the few Vulkan objects that a host needs.

use std::{ffi::CStr, ops::Deref};

use ash::{prelude::VkResult, vk};

use super::{Gpu, failed};
use crate::{Error, Result};

pub(in crate::gpu) trait Object: vk::Handle + Copy {
    /// # Safety
    /// It is of `device`, and no longer in use.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! objects {
    ($($kind:ident: $destroy:ident,)*) => {$(
        impl Object for vk::$kind {
            unsafe fn destroy(self, device: &ash::Device) {
                // SAFETY: as the caller promises.
                unsafe { device.$destroy(self, None) }
            }
        }
    )*};
}

objects! {
    Buffer: destroy_buffer,
    CommandPool: destroy_command_pool,
    DeviceMemory: free_memory,
    Fence: destroy_fence,
    Framebuffer: destroy_framebuffer,
    Image: destroy_image,
    ImageView: destroy_image_view,
    RenderPass: destroy_render_pass,
    Semaphore: destroy_semaphore,
}

/// Destroys its object when dropped. Whatever submits work that uses it must wait for that first.
pub(in crate::gpu) struct Owned<T: Object> {
    raw: T,
    gpu: Gpu,
}

impl<T: Object> Owned<T> {
    /// Takes and names what a `vkCreate` call on `gpu` returned.
    pub fn new(gpu: &Gpu, name: &CStr, made: VkResult<T>) -> Result<Self> {
        let raw = made.map_err(|code| failed(&format!("the {}", name.to_string_lossy()))(code))?;
        gpu.name(raw, name);
        Ok(Self { raw, gpu: gpu.clone() })
    }
}

impl Owned<vk::DeviceMemory> {
    /// Memory of its own for one object, of a type that has the first of `choices` that any has.
    pub fn allocate(
        gpu: &Gpu,
        name: &CStr,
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
            return Err(Error::OutOfMemory(format!("the {}", name.to_string_lossy())));
        };
        let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index as u32);
        // SAFETY: the type exists, and its heap is large enough.
        Self::new(gpu, name, unsafe { gpu.device().allocate_memory(&info, None) })
    }
}

impl<T: Object> Deref for Owned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.raw
    }
}

impl<T: Object> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: it was made on this device, and its users have been waited for.
        unsafe { self.raw.destroy(self.gpu.device()) }
    }
}
