//! Changes the parts of a plan that one dynamic render pass, or this device's local read, cannot express.

use std::collections::BTreeSet;

use ash::vk::Format;

use crate::{
    plan::{Attachment, DeviceCaps, DynamicInfo, Image, Pass, Plan, RenderPass, Role, SampledImage, Sampling, format},
    shaders::Encoding,
};

pub fn reshape(plan: &mut Plan, caps: &DeviceCaps) {
    plan.passes_mut().for_each(read_other_sample_counts_as_textures);
    if caps.local_read.is_some_and(|local_read| !local_read.depth) {
        copy_depth_into_color(plan);
    }
    let written = std::mem::take(&mut plan.render_passes);
    plan.render_passes = written.into_iter().flat_map(|it| cut(it, caps.max_dynamic_colors())).collect();
    plan.render_passes.iter_mut().for_each(|it| it.info.dynamic = Some(DynamicInfo::default()));
}

/// All attachments of a dynamic render pass have one sample count, so a pass that averages or picks samples into a
/// single-sampled picture cannot have them attached. It fetches them from memory, through the same bindings.
fn read_other_sample_counts_as_textures(pass: &mut Pass) {
    if pass.inputs.iter().all(|input| input.extent.samples == pass.extent().samples) {
        return;
    }
    let texture = |(slot, image)| SampledImage { slot, image: Some(image), sampling: Sampling::Nearest };
    pass.sampled.extend((0..).zip(pass.inputs.drain(..)).map(texture));
    pass.draws.iter_mut().flat_map(|draw| &mut draw.steps).for_each(|step| step.options.inputs_are_textures = true);
}

/// Where a device cannot read depth from the tile, the passes that write depth also write it to a colour attachment,
/// which is read in its place. A shader that runs once a pixel cannot give each sample its own depth, so multisampled
/// depth is left as it is, and the plan is then refused.
fn copy_depth_into_color(plan: &mut Plan) {
    let is_depth_input = |image: &Image| format::is_depth(image.format) && !image.extent.is_multisampled();
    let inputs = plan.passes().flat_map(|pass| &pass.inputs).filter(|input| is_depth_input(input));
    for index in inputs.map(|input| input.index).collect::<BTreeSet<_>>() {
        let depth = plan.attachments[index].image;
        let copy =
            Image { index: plan.attachments.len(), format: Format::R32_SFLOAT, encoding: Encoding::Linear, ..depth };
        let name = if plan.attachments[index].name == "small depth" { "small depth copy" } else { "depth copy" };
        plan.attachments.push(Attachment { name, image: copy, role: Role::DepthCopy, usage: Default::default() });

        for subpass in plan.render_passes.iter_mut().flat_map(|it| &mut it.subpasses) {
            let writes_depth = subpass.iter().any(|pass| pass.writes(depth));
            for pass in subpass {
                pass.colors.extend(writes_depth.then_some(copy));
                pass.inputs.iter_mut().filter(|input| **input == depth).for_each(|input| *input = copy);
            }
        }
    }
}

/// Starts another render pass wherever the next subpass cannot share the bound attachments.
fn cut(mut written: RenderPass, most_colors: usize) -> Vec<RenderPass> {
    let subpasses = std::mem::take(&mut written.subpasses);
    let mut parts = vec![written];
    for subpass in subpasses {
        let current = parts.last_mut().expect("it starts with one");
        if current.subpasses.is_empty() || can_follow(current, &subpass, most_colors) {
            current.subpasses.push(subpass);
        } else {
            parts.push(RenderPass { is_cut: true, ..RenderPass::new(subpass[0].name.clone(), subpass) });
        }
    }
    parts
}

fn can_follow(render_pass: &RenderPass, next: &[Pass], most_colors: usize) -> bool {
    let bound = || render_pass.passes().chain(next).flat_map(|it| it.colors.iter().chain(&it.depth).chain(&it.inputs));
    let count = |is_depth| {
        let images = bound().filter(|image| format::is_depth(image.format) == is_depth);
        images.map(|image| image.index).collect::<BTreeSet<_>>().len()
    };
    // A resolve happens only when the render pass ends.
    render_pass.passes().all(|pass| pass.resolve.is_none())
        && bound().all(|image| image.extent.samples == next[0].extent().samples)
        && count(true) <= 1
        && count(false) <= most_colors
}
