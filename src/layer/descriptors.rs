//! Descriptors. Only those of images are recorded, so a program that binds a set of uniforms for each draw costs
//! next to nothing.

use std::sync::Arc;

use crate::{
    device::Device,
    json::{Json, With, record},
    layouts::{ImageWrite, Template, is_image},
    output::lock,
    vk::*,
};

const DESCRIPTOR_TYPE_MUTABLE: u32 = 1_000_351_000;

impl Device {
    pub unsafe fn set_layout_made(&self, handle: Handle, info: &DescriptorSetLayoutCreateInfo) {
        let mut types = array(info.p_bindings, info.binding_count).iter().map(|binding| binding.descriptor_type);
        if types.any(|it| is_image(it) || it == DESCRIPTOR_TYPE_MUTABLE) {
            lock(&self.layouts).with_images.insert(handle);
            self.write(&record!("vkCreateDescriptorSetLayout", handle; *info));
        }
    }

    pub unsafe fn pipeline_layout_made(&self, handle: Handle, info: &PipelineLayoutCreateInfo) {
        let mut layouts = lock(&self.layouts);
        let sets = array(info.p_set_layouts, info.set_layout_count).iter().take(64).enumerate();
        let bits = sets.filter(|(_, set)| layouts.with_images.contains(set)).map(|(index, _)| 1u64 << index).sum();
        layouts.image_sets.insert(handle, bits);
    }

    pub unsafe fn template_made(&self, handle: Handle, info: &DescriptorUpdateTemplateCreateInfo) {
        let entries = array(info.p_descriptor_update_entries, info.descriptor_update_entry_count).iter();
        let entries = entries.filter(|entry| is_image(entry.descriptor_type)).copied().collect();
        lock(&self.layouts)
            .templates
            .insert(handle, Arc::new(Template { bind_point: info.pipeline_bind_point, entries }));
    }

    pub fn template(&self, handle: Handle) -> Option<Arc<Template>> {
        lock(&self.layouts).templates.get(&handle).filter(|template| !template.entries.is_empty()).cloned()
    }

    pub unsafe fn sets_allocated(&self, info: &DescriptorSetAllocateInfo, sets: *const Handle) {
        let count = info.descriptor_set_count;
        for (layout, handle) in array(info.p_set_layouts, count).iter().zip(array(sets, count)) {
            if lock(&self.layouts).with_images.contains(layout) {
                self.write(&record!(
                    "vkAllocateDescriptorSets",
                    handle,
                    layout,
                    descriptor_pool = info.descriptor_pool
                ));
            }
        }
    }

    /// Each write is a list: the set, the binding, the first element, and then the views.
    pub unsafe fn sets_updated(&self, writes: impl Iterator<Item = ImageWrite> + Clone, copies: &[CopyDescriptorSet]) {
        if writes.clone().next().is_none() && copies.is_empty() {
            return;
        }
        let write_one = |json: &mut Json, it: ImageWrite| {
            let numbers = [it.set, it.binding.into(), it.element.into()].into_iter().chain(it.views());
            json.list(|json| numbers.for_each(|number| json.number(number)));
        };
        let writes = With(|json: &mut Json| json.list(|json| writes.clone().for_each(|it| write_one(json, it))));
        self.write(&record!("vkUpdateDescriptorSets", writes, p_descriptor_copies = copies));
    }
}
