//! Translates the captured calls that make, name and fill objects, where RenderDoc's form is not the layer's.

use std::collections::HashMap;

use serde_json::{Value, json};
use tilelight::ash::vk::{DescriptorType, ObjectType};

use super::chunks::{descriptor_writes, list, number, written_views};

/// RenderDoc does not say what kind of object it names, but no two objects of any kinds have the same id.
const NAMED: [ObjectType; 6] = [
    ObjectType::IMAGE,
    ObjectType::IMAGE_VIEW,
    ObjectType::BUFFER,
    ObjectType::RENDER_PASS,
    ObjectType::FRAMEBUFFER,
    ObjectType::PIPELINE,
];

/// The calls that made physical devices and swapchains, which later calls need.
#[derive(Default)]
pub struct Objects(HashMap<u64, Value>);

impl Objects {
    pub fn translate(&mut self, mut call: Value) -> Vec<Value> {
        let name = call["call"].as_str().unwrap_or_default().to_owned();
        match &*name {
            "vkEnumeratePhysicalDevices" | "vkCreateSwapchain" => {
                self.0.insert(number(&call, "handle"), call);
                return Vec::new();
            }
            "vkCreateDevice" => {
                let physical = self.0.get(&number(&call, "physical_device")).unwrap_or(&Value::Null);
                ["device_name", "driver_id", "memory_types"]
                    .into_iter()
                    .for_each(|key| call[key] = physical[key].clone());
            }
            "vkGetSwapchainImages" => {
                let (image, swapchain) = (call["handle"].take(), self.0.get(&number(&call, "swapchain")));
                call = swapchain.cloned().unwrap_or(call);
                call["images"] = json!([image]);
            }
            "vkBindImageMemory" | "vkBindBufferMemory" if call["p_bind_infos"].is_array() => {
                let bindings = list(&call, "p_bind_infos").iter().filter(|it| it.is_object()).cloned();
                return bindings.map(|binding| renamed(binding, &name)).collect();
            }
            "vkCreateGraphicsPipelines" | "vkCreateComputePipelines" => return vec![renamed(call, "vkCreatePipeline")],
            "vkSetDebugUtilsObjectName" | "vkDebugMarkerSetObjectName" => {
                let named = |kind: ObjectType| {
                    json!({
                        "call": "vkSetDebugUtilsObjectName",
                        "object_type": kind.as_raw(),
                        "object_handle": call["object"],
                        "p_object_name": call["object_name"],
                    })
                };
                return NAMED.map(named).into();
            }
            "vkCreateDescriptorSetLayout" => {
                // In a set's initial contents, an inline uniform block takes one place, not one for each byte.
                let is_inline =
                    |it: &&mut Value| it["descriptor_type"] == DescriptorType::INLINE_UNIFORM_BLOCK.as_raw();
                let bindings = call["p_bindings"].as_array_mut().into_iter().flatten();
                bindings.filter(is_inline).for_each(|binding| binding["descriptor_count"] = 1.into());
            }
            "vkAllocateDescriptorSets" => call["layout"] = call["p_set_layouts"][0].clone(),
            "Internal::Initial Contents" => {
                // Older versions of RenderDoc have the second form.
                let view = |it: &Value| number(it, "resource") | number(&it["image_info"], "image_view");
                let write = [number(&call, "id"), 0, 0].into_iter().chain(list(&call, "bindings").iter().map(view));
                return vec![json!({"call": "vkUpdateDescriptorSets", "writes": [Vec::from_iter(write)]})];
            }
            "vkUpdateDescriptorSets" | "vkUpdateDescriptorSetWithTemplate" => {
                let write = |it: &Value| {
                    let set = call["descriptor_set"].as_u64().unwrap_or(number(it, "dst_set"));
                    let place = [set, number(it, "dst_binding"), number(it, "dst_array_element")];
                    Value::from_iter(place.into_iter().chain(written_views(it)))
                };
                call["writes"] = descriptor_writes(&call).map(write).collect();
                return vec![renamed(call, "vkUpdateDescriptorSets")];
            }
            // The one present is added at the end.
            "vkQueuePresent" => return Vec::new(),
            _ => {}
        }
        vec![call]
    }
}

fn renamed(mut call: Value, name: &str) -> Value {
    call["call"] = name.into();
    call
}
