//! Gives each subpass's shaders the output locations and input indices that a `VkRenderPass` would.

use ash::vk::{ATTACHMENT_UNUSED, AttachmentLoadOp};

use crate::plan::{
    AttachmentReference, ColorWrite, DynamicInfo, InputIndices, MOST_COLORS, Mapping, Pass, RenderPass, SubpassInfo,
};

/// `depth_copy` is the place among the bound colour attachments of the one that carries depth.
pub(super) fn mappings(render_pass: &RenderPass, bound: &DynamicInfo, depth_copy: Option<usize>) -> Vec<Mapping> {
    let mut mappings: Vec<Mapping> = Vec::new();
    for (subpass, passes) in render_pass.info.subpasses.iter().zip(&render_pass.subpasses) {
        let previous = mappings.last().copied().unwrap_or(Mapping::INITIAL);
        // Turnip stops writing its low-resolution depth (LRZ) once a draw writes depth and only some of the colour
        // attachments. So the first subpass writes them all, where that loses no contents.
        let writes_all = mappings.is_empty() && !subpass.colors.is_empty() && passes.iter().any(Pass::writes_depth);
        let mut mapping = Mapping { inputs: input_indices(subpass, bound).or(previous.inputs), ..Mapping::INITIAL };
        let mut spare_locations = subpass.colors.len() as u32..;
        for (index, color) in bound.colors.iter().enumerate() {
            let info = &render_pass.info.attachments[color.attachment as usize];
            let own_location = position(&subpass.colors, color);
            mapping.locations[index] = own_location.or_else(|| spare_locations.next()).unwrap_or_default();
            mapping.writes[index] = match own_location {
                Some(_) if depth_copy == Some(index) => ColorWrite::Depth,
                Some(_) => ColorWrite::Shader,
                None if writes_all && info.load != AttachmentLoadOp::LOAD => {
                    ColorWrite::ClearValue { one: info.clears_to_one }
                }
                None => ColorWrite::Nothing,
            };
        }
        mappings.push(mapping);
    }
    mappings
}

fn input_indices(subpass: &SubpassInfo, bound: &DynamicInfo) -> Option<InputIndices> {
    let index = |reference: Option<&AttachmentReference>| {
        reference.and_then(|it| position(&subpass.inputs, it)).unwrap_or(ATTACHMENT_UNUSED)
    };
    let colors: [u32; MOST_COLORS] = std::array::from_fn(|color| index(bound.colors.get(color)));
    (!subpass.inputs.is_empty()).then_some(InputIndices { colors, depth: index(bound.depth.as_ref()) })
}

fn position(references: &[AttachmentReference], wanted: &AttachmentReference) -> Option<u32> {
    references.iter().position(|reference| reference == wanted).map(|index| index as u32)
}
