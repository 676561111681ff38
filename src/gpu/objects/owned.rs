//! The one way that an object is named and destroyed.

use std::{
    ffi::{CStr, CString},
    ops::Deref,
};

use ash::{ext, prelude::VkResult, vk};

use super::{failed, loader::searching_lists_if};
use crate::Result;

/// A shared handle that keeps a device's functions at hand.
pub trait Parent: Clone {
    fn raw(&self) -> &ash::Device;
    fn debug_utils(&self) -> Option<&ext::debug_utils::Device>;
    /// Whether naming an object takes the [lock](super::loader) that keeps the loader from crashing.
    fn guards_loader(&self) -> bool;

    fn set_name(&self, object: impl vk::Handle, name: &CStr) {
        if let Some(debug_utils) = self.debug_utils() {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(object).object_name(name);
            // SAFETY: callers name objects of this device. A name that is lost does no harm.
            _ = searching_lists_if(self.guards_loader(), || unsafe { debug_utils.set_debug_utils_object_name(&info) });
        }
    }
}

pub trait Object: vk::Handle + Copy {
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
    BufferView: destroy_buffer_view,
    CommandPool: destroy_command_pool,
    DescriptorPool: destroy_descriptor_pool,
    DescriptorSetLayout: destroy_descriptor_set_layout,
    DeviceMemory: free_memory,
    Fence: destroy_fence,
    Framebuffer: destroy_framebuffer,
    Image: destroy_image,
    ImageView: destroy_image_view,
    Pipeline: destroy_pipeline,
    PipelineLayout: destroy_pipeline_layout,
    QueryPool: destroy_query_pool,
    RenderPass: destroy_render_pass,
    Sampler: destroy_sampler,
    Semaphore: destroy_semaphore,
    ShaderModule: destroy_shader_module,
}

/// Names come from users' files, and may hold anything.
pub fn c_name(name: &str) -> CString {
    CString::new(name.replace('\0', " ")).unwrap_or_default()
}

/// Destroys its object when dropped, so it must outlive the work that uses it.
pub struct Owned<T: Object, P: Parent> {
    raw: T,
    parent: P,
}

impl<T: Object, P: Parent> Owned<T, P> {
    /// Takes and names what a `vkCreate` call on `parent` returned.
    pub fn new(parent: &P, name: &str, made: VkResult<T>) -> Result<Self> {
        let raw = made.map_err(|code| failed(&format!("{name:?}"))(code))?;
        parent.set_name(raw, &c_name(name));
        Ok(Self { raw, parent: parent.clone() })
    }

    pub fn parent(&self) -> &P {
        &self.parent
    }
}

impl<T: Object, P: Parent> Deref for Owned<T, P> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.raw
    }
}

impl<T: Object, P: Parent> Drop for Owned<T, P> {
    fn drop(&mut self) {
        // SAFETY: it was made on this device, and its owner has outlasted its users.
        unsafe { self.raw.destroy(self.parent.raw()) }
    }
}
