//! Descriptor set layouts, and sets that keep their pool alive.

use std::sync::Arc;

use ash::vk::{self, DescriptorType as Type};

use super::{
    Device, Owned, failed,
    owned::{Parent, c_name},
};
use crate::Result;

const SETS_PER_POOL: u32 = 16;

pub struct SetLayout {
    /// A warm-up shares it, since that may outlive the renderer.
    pub raw: Arc<Owned<vk::DescriptorSetLayout>>,
    bindings: Vec<(u32, Type)>,
}

impl SetLayout {
    /// Each binding is seen by fragment shaders, and those of `for_vertices` by vertex shaders too. A binding
    /// that is listed several times in a row is an array.
    pub fn new(device: &Device, name: &str, bindings: Vec<(u32, Type)>, for_vertices: &[u32]) -> Result<Self> {
        let describe = |elements: &[(u32, Type)]| {
            let (binding, kind) = elements[0];
            let vertex =
                if for_vertices.contains(&binding) { vk::ShaderStageFlags::VERTEX } else { Default::default() };
            let info = vk::DescriptorSetLayoutBinding::default().binding(binding).descriptor_type(kind);
            info.descriptor_count(elements.len() as u32).stage_flags(vk::ShaderStageFlags::FRAGMENT | vertex)
        };
        let described: Vec<_> = bindings.chunk_by(PartialEq::eq).map(describe).collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&described);
        // SAFETY: no binding is named twice.
        let created = unsafe { device.raw.create_descriptor_set_layout(&info, None) };
        Ok(Self { raw: Arc::new(Owned::new(device, name, created)?), bindings })
    }
}

/// Makes sets of one layout. A pool goes when the last of its sets does.
pub struct SetAllocator {
    pub layout: SetLayout,
    pool: Option<Arc<Owned<vk::DescriptorPool>>>,
    left: u32,
}

impl SetAllocator {
    pub fn new(layout: SetLayout) -> Self {
        Self { layout, pool: None, left: 0 }
    }

    pub fn allocate(&mut self, name: &str) -> Result<DescriptorSet> {
        let device = self.layout.raw.parent();
        let pool = match self.pool.clone().filter(|_| self.left > 0) {
            Some(pool) => pool,
            None => {
                // A pool must have room for something, even if its sets are empty.
                let kinds = self.layout.bindings.iter().map(|(_, kind)| *kind).chain([Type::SAMPLER]);
                let sizes: Vec<_> =
                    kinds.map(|ty| vk::DescriptorPoolSize { ty, descriptor_count: SETS_PER_POOL }).collect();
                let info = vk::DescriptorPoolCreateInfo::default().max_sets(SETS_PER_POOL).pool_sizes(&sizes);
                // SAFETY: no size is 0.
                let pool =
                    Owned::new(device, "descriptor pool", unsafe { device.raw.create_descriptor_pool(&info, None) })?;
                self.left = SETS_PER_POOL;
                self.pool.insert(Arc::new(pool)).clone()
            }
        };
        let layouts = [**self.layout.raw];
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(**pool).set_layouts(&layouts);
        // SAFETY: the pool has room, and only this allocates from it.
        let raw = unsafe { device.raw.allocate_descriptor_sets(&info) }.map_err(failed("a descriptor set"))?[0];
        self.left -= 1;
        device.set_name(raw, &c_name(name));
        Ok(DescriptorSet { raw, pool })
    }
}

pub struct DescriptorSet {
    pub raw: vk::DescriptorSet,
    pool: Arc<Owned<vk::DescriptorPool>>,
}

#[derive(Clone, Copy)]
pub enum Descriptor {
    /// The first bytes of a buffer, so many.
    Buffer(Type, vk::Buffer, usize),
    Texels(vk::BufferView),
    Texture(vk::ImageView, vk::Sampler, vk::ImageLayout),
    Input(vk::ImageView, vk::ImageLayout),
}

impl DescriptorSet {
    /// No frame in flight may be using the set, and what it is given must outlive those that will.
    pub fn write(&self, binding: u32, descriptor: Descriptor) {
        self.write_element(binding, 0, descriptor);
    }

    /// As [`write`](Self::write), for one element of an array.
    pub fn write_element(&self, binding: u32, element: u32, descriptor: Descriptor) {
        let write = vk::WriteDescriptorSet::default().dst_set(self.raw).dst_binding(binding).dst_array_element(element);
        let (buffer, texels, image);
        let write = match descriptor {
            Descriptor::Buffer(kind, raw, bytes) => {
                buffer = [vk::DescriptorBufferInfo { buffer: raw, offset: 0, range: bytes as u64 }];
                write.descriptor_type(kind).buffer_info(&buffer)
            }
            Descriptor::Texels(view) => {
                texels = [view];
                write.descriptor_type(Type::UNIFORM_TEXEL_BUFFER).texel_buffer_view(&texels)
            }
            Descriptor::Texture(image_view, sampler, image_layout) => {
                image = [vk::DescriptorImageInfo { sampler, image_view, image_layout }];
                write.descriptor_type(Type::COMBINED_IMAGE_SAMPLER).image_info(&image)
            }
            Descriptor::Input(image_view, image_layout) => {
                image = [vk::DescriptorImageInfo { image_view, image_layout, ..Default::default() }];
                write.descriptor_type(Type::INPUT_ATTACHMENT).image_info(&image)
            }
        };
        // SAFETY: sets are written when new, or in a slot whose frame has finished.
        unsafe { self.pool.parent().raw.update_descriptor_sets(&[write], &[]) }
    }
}
