//! Where in its descriptor sets, and in the data of its templates, a program keeps images.

use std::sync::Arc;

use crate::{
    hash::{Map, Set},
    vk::*,
};

/// A combined image sampler, a sampled or storage image, an input attachment, or one of Qualcomm's image kinds.
pub fn is_image(descriptor_type: u32) -> bool {
    matches!(descriptor_type, 1..=3 | 10 | 1_000_440_000 | 1_000_440_001)
}

#[derive(Default)]
pub struct Layouts {
    /// The set layouts that can hold an image.
    pub with_images: Set<Handle>,
    /// For each pipeline layout, a bit for each set that can hold an image.
    pub image_sets: Map<Handle, u64>,
    pub templates: Map<Handle, Arc<Template>>,
}

pub struct Template {
    pub bind_point: u32,
    /// Those of images.
    pub entries: Vec<DescriptorUpdateTemplateEntry>,
}

/// Image descriptors that follow each other in a set.
pub struct ImageWrite {
    pub set: Handle,
    pub binding: u32,
    pub element: u32,
    count: u32,
    first: *const DescriptorImageInfo,
    stride: usize,
}

impl ImageWrite {
    pub unsafe fn views(&self) -> impl Iterator<Item = Handle> {
        let info = |index| self.first.byte_add(index * self.stride);
        (0..self.count as usize).map(move |index| (&raw const (*info(index)).image_view).read_unaligned())
    }

    pub fn of_writes(writes: &[WriteDescriptorSet]) -> impl Iterator<Item = Self> + Clone {
        writes.iter().filter(|it| is_image(it.descriptor_type) && !it.p_image_info.0.is_null()).map(|it| Self {
            set: it.dst_set,
            binding: it.dst_binding,
            element: it.dst_array_element,
            count: it.descriptor_count,
            first: it.p_image_info.0,
            stride: size_of::<DescriptorImageInfo>(),
        })
    }
}

impl Template {
    pub fn writes(&self, set: Handle, data: Pointer) -> impl Iterator<Item = ImageWrite> + Clone {
        self.entries.iter().map(move |it| ImageWrite {
            set,
            binding: it.dst_binding,
            element: it.dst_array_element,
            count: it.descriptor_count,
            first: data.wrapping_byte_add(it.offset).cast(),
            stride: it.stride,
        })
    }
}
