//! Render passes and framebuffers, made from what the plan derived.

use ash::vk;

use super::{Device, Owned};
use crate::{
    Result,
    plan::{Dependency, Description, Operations, Reference, Subpass, format},
};

/// The two generations of Vulkan's structures have the same fields.
macro_rules! attachments {
    ($description:expr, $kind:ident) => {
        Vec::from_iter($description.attachments.iter().map(|it: &Operations| vk::$kind {
            format: it.format,
            samples: vk::SampleCountFlags::from_raw(it.samples),
            load_op: it.load,
            store_op: it.store,
            stencil_load_op: it.stencil_load,
            stencil_store_op: it.stencil_store,
            initial_layout: it.initial_layout,
            final_layout: it.final_layout,
            ..Default::default()
        }))
    };
}

macro_rules! dependencies {
    ($description:expr, $kind:ident) => {
        Vec::from_iter($description.dependencies.iter().map(|it: &Dependency| {
            vk::$kind::default()
                .src_subpass(it.from.unwrap_or(vk::SUBPASS_EXTERNAL))
                .dst_subpass(it.to.unwrap_or(vk::SUBPASS_EXTERNAL))
                .src_stage_mask(it.source.stages)
                .dst_stage_mask(it.destination.stages)
                .src_access_mask(it.source.flags)
                .dst_access_mask(it.destination.flags)
                .dependency_flags(if it.is_by_region() { vk::DependencyFlags::BY_REGION } else { Default::default() })
        }))
    };
}

macro_rules! subpasses {
    ($description:expr, $references:expr, $kind:ident) => {
        Vec::from_iter($description.subpasses.iter().zip($references).map(
            |(subpass, [colors, inputs, depth, resolve])| {
                let mut info = vk::$kind::default().color_attachments(colors).input_attachments(inputs);
                info = info.preserve_attachments(&subpass.preserved);
                info = if resolve.is_empty() { info } else { info.resolve_attachments(resolve) };
                depth.first().map_or(info, |depth| info.depth_stencil_attachment(depth))
            },
        ))
    };
}

/// Each subpass's colour, input, depth and resolve references.
fn references<T>(description: &Description, convert: impl Fn(&Reference) -> T) -> Vec<[Vec<T>; 4]> {
    let of = |it: &Subpass| {
        [&it.colors, &it.inputs, it.depth.as_slice(), it.resolve.as_slice()]
            .map(|list| list.iter().map(&convert).collect())
    };
    description.subpasses.iter().map(of).collect()
}

fn read_aspect(description: &Description, reference: &Reference) -> vk::ImageAspectFlags {
    format::read_aspect(description.attachments[reference.slot as usize].format)
}

pub fn create(device: &Device, name: &str, description: &Description) -> Result<Owned<vk::RenderPass>> {
    let references = references(description, |it| vk::AttachmentReference { attachment: it.slot, layout: it.layout });
    let attachments = attachments!(description, AttachmentDescription);
    let subpasses = subpasses!(description, &references, SubpassDescription);
    let dependencies = dependencies!(description, SubpassDependency);
    // Unless told, a driver must take it that stencil is read as well, while it is being written.
    let aspects = (0..).zip(&description.subpasses).flat_map(|(subpass, Subpass { inputs, .. })| {
        (0..).zip(inputs).map(move |(input_attachment_index, input)| vk::InputAttachmentAspectReference {
            subpass,
            input_attachment_index,
            aspect_mask: read_aspect(description, input),
        })
    });
    let aspects: Vec<_> = aspects.collect();
    let mut aspect_info = vk::RenderPassInputAttachmentAspectCreateInfo::default().aspect_references(&aspects);
    let info =
        vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpasses).dependencies(&dependencies);
    let info = if aspects.is_empty() { info } else { info.push_next(&mut aspect_info) };
    // SAFETY: the plan was held against the device's capabilities.
    Owned::new(device, name, unsafe { device.raw.create_render_pass(&info, None) })
}

/// What `VK_EXT_subpass_merge_feedback` says of a render pass with several subpasses.
pub fn merge_verdict(device: &Device, description: &Description) -> Result<Option<String>> {
    const UNANSWERED: vk::SubpassMergeStatusEXT = vk::SubpassMergeStatusEXT::from_raw(-1);
    let Some(functions) = device.merge_feedback.as_ref().filter(|_| description.subpasses.len() > 1) else {
        return Ok(None);
    };
    let references = references(description, |it| {
        vk::AttachmentReference2::default()
            .attachment(it.slot)
            .layout(it.layout)
            .aspect_mask(read_aspect(description, it))
    });
    let mut answers =
        vec![vk::RenderPassSubpassFeedbackInfoEXT::default().subpass_merge_status(UNANSWERED); references.len()];
    let mut questions: Vec<_> = answers
        .iter_mut()
        .map(|answer| vk::RenderPassSubpassFeedbackCreateInfoEXT::default().subpass_feedback(answer))
        .collect();
    let subpasses = subpasses!(description, &references, SubpassDescription2).into_iter().zip(&mut questions);
    let subpasses: Vec<_> = subpasses.map(|(subpass, question)| subpass.push_next(question)).collect();
    let (attachments, dependencies) =
        (attachments!(description, AttachmentDescription2), dependencies!(description, SubpassDependency2));
    let info = vk::RenderPassCreateInfo2::default()
        .attachments(&attachments)
        .subpasses(&subpasses)
        .dependencies(&dependencies);
    // SAFETY: as in `create`, and the extension is enabled.
    drop(Owned::new(device, "merge feedback", unsafe { functions.create_render_pass2(&info, None) })?);

    let apart = answers.windows(2).zip(1..).filter(|(pair, _)| pair[0].post_merge_index != pair[1].post_merge_index);
    let apart: Vec<_> =
        apart.map(|(pair, index)| format!("subpass {index}: {:?}", pair[1].subpass_merge_status)).collect();
    let answered = answers.iter().all(|answer| answer.subpass_merge_status != UNANSWERED);
    Ok(answered.then(|| if apart.is_empty() { "merged".into() } else { format!("not merged ({})", apart.join("; ")) }))
}

pub fn framebuffer(
    device: &Device,
    name: &str,
    render_pass: vk::RenderPass,
    views: &[vk::ImageView],
    [width, height]: [u32; 2],
) -> Result<Owned<vk::Framebuffer>> {
    let info = vk::FramebufferCreateInfo::default()
        .render_pass(render_pass)
        .attachments(views)
        .width(width)
        .height(height)
        .layers(1);
    // SAFETY: the views are those of the plan that the render pass was made from.
    Owned::new(device, name, unsafe { device.raw.create_framebuffer(&info, None) })
}
