//! `VkRenderPass` and `VkFramebuffer` objects.

use ash::{khr, vk};

use crate::{
    Result,
    description::MergeFeedback,
    gpu::objects::{Context, Device, Owned},
    plan::{AttachmentInfo, AttachmentReference, Dependency, RenderPassInfo, SubpassInfo, format},
};

/// The two generations of Vulkan's structures have the same fields.
macro_rules! attachments {
    ($planned:expr, $kind:ident) => {
        Vec::from_iter($planned.attachments.iter().map(|it: &AttachmentInfo| vk::$kind {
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
    ($planned:expr, $kind:ident) => {
        Vec::from_iter($planned.dependencies.iter().map(|it: &Dependency| {
            vk::$kind::default()
                .src_subpass(it.from.unwrap_or(vk::SUBPASS_EXTERNAL))
                .dst_subpass(it.to.unwrap_or(vk::SUBPASS_EXTERNAL))
                .src_stage_mask(it.source.stages)
                .dst_stage_mask(it.destination.stages)
                .src_access_mask(it.source.flags)
                .dst_access_mask(it.destination.flags)
                .dependency_flags(if it.is_by_region() {
                    $planned.inner_dependency_flags()
                } else {
                    Default::default()
                })
        }))
    };
}

macro_rules! subpasses {
    ($planned:expr, $references:expr, $kind:ident) => {
        Vec::from_iter($planned.subpasses.iter().zip($references).map(|(subpass, [colors, inputs, depth, resolve])| {
            let mut info = vk::$kind::default().color_attachments(colors).input_attachments(inputs);
            info = info.preserve_attachments(&subpass.preserved);
            info = if resolve.is_empty() { info } else { info.resolve_attachments(resolve) };
            depth.first().map_or(info, |depth| info.depth_stencil_attachment(depth))
        }))
    };
}

/// Each subpass's colour, input, depth and resolve references.
fn references<T>(planned: &RenderPassInfo, convert: impl Fn(&AttachmentReference) -> T) -> Vec<[Vec<T>; 4]> {
    let of = |it: &SubpassInfo| {
        [&it.colors, &it.inputs, it.depth.as_slice(), it.resolve.as_slice()]
            .map(|list| list.iter().map(&convert).collect())
    };
    planned.subpasses.iter().map(of).collect()
}

fn read_aspect(planned: &RenderPassInfo, reference: &AttachmentReference) -> vk::ImageAspectFlags {
    format::read_aspect(planned.attachments[reference.attachment as usize].format)
}

pub fn create(device: &Device, name: &str, planned: &RenderPassInfo) -> Result<Owned<vk::RenderPass>> {
    if planned.subpasses.iter().any(|subpass| subpass.depth_resolve.is_some()) {
        let functions = device.render_pass2.as_ref().expect("depth is resolved only where the device can");
        return create2(device, functions, name, planned, &mut []);
    }
    let references = references(planned, |it| vk::AttachmentReference { attachment: it.attachment, layout: it.layout });
    let attachments = attachments!(planned, AttachmentDescription);
    let subpasses = subpasses!(planned, &references, SubpassDescription);
    let dependencies = dependencies!(planned, SubpassDependency);
    // Unless told, a driver must take it that stencil is read as well, while it is being written.
    let aspects = (0..).zip(&planned.subpasses).flat_map(|(subpass, SubpassInfo { inputs, .. })| {
        (0..).zip(inputs).map(move |(input_attachment_index, input)| vk::InputAttachmentAspectReference {
            subpass,
            input_attachment_index,
            aspect_mask: read_aspect(planned, input),
        })
    });
    let aspects: Vec<_> = aspects.collect();
    let mut aspect_info = vk::RenderPassInputAttachmentAspectCreateInfo::default().aspect_references(&aspects);
    let info =
        vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpasses).dependencies(&dependencies);
    let info = if aspects.is_empty() { info } else { info.push_next(&mut aspect_info) };
    // The correlation mask tells the driver that the views are alike, so that it may bin them together.
    let masks = vec![planned.view_mask; subpasses.len()];
    let mut multiview = vk::RenderPassMultiviewCreateInfo::default().view_masks(&masks).correlation_masks(&masks[..1]);
    let info = if planned.view_mask == 0 { info } else { info.push_next(&mut multiview) };
    // SAFETY: the plan was held against the device's capabilities.
    Owned::new(device, name, unsafe { device.raw.create_render_pass(&info, None) })
}

/// Creates it with the second generation of structures, which alone can resolve depth or ask whether subpasses were
/// merged. `answers` is empty, or has an entry for each subpass.
fn create2(
    device: &Device,
    functions: &khr::create_renderpass2::Device,
    name: &str,
    planned: &RenderPassInfo,
    answers: &mut [vk::RenderPassSubpassFeedbackInfoEXT],
) -> Result<Owned<vk::RenderPass>> {
    let reference = |it: &AttachmentReference| {
        let reference = vk::AttachmentReference2::default().attachment(it.attachment).layout(it.layout);
        reference.aspect_mask(read_aspect(planned, it))
    };
    let references = references(planned, reference);
    let resolved = Vec::from_iter(planned.subpasses.iter().map(|it| it.depth_resolve.as_ref().map(reference)));
    let mut resolves = Vec::from_iter(resolved.iter().map(|into| {
        // Every device has this mode, and some need the same one for both aspects.
        let mode = vk::ResolveModeFlags::SAMPLE_ZERO;
        let resolve = vk::SubpassDescriptionDepthStencilResolve::default().depth_resolve_mode(mode);
        Some(resolve.stencil_resolve_mode(mode).depth_stencil_resolve_attachment(into.as_ref()?))
    }));
    let ask = |answer| vk::RenderPassSubpassFeedbackCreateInfoEXT::default().subpass_feedback(answer);
    let mut questions = Vec::from_iter(answers.iter_mut().map(ask));

    let mut subpasses = subpasses!(planned, &references, SubpassDescription2);
    for (subpass, resolve) in subpasses.iter_mut().zip(&mut resolves) {
        *subpass = resolve.iter_mut().fold(subpass.view_mask(planned.view_mask), |it, resolve| it.push_next(resolve));
    }
    subpasses.iter_mut().zip(&mut questions).for_each(|(subpass, question)| *subpass = subpass.push_next(question));
    let (attachments, dependencies) =
        (attachments!(planned, AttachmentDescription2), dependencies!(planned, SubpassDependency2));
    let correlated = Some(planned.view_mask).filter(|mask| *mask != 0);
    let info = vk::RenderPassCreateInfo2::default()
        .attachments(&attachments)
        .subpasses(&subpasses)
        .dependencies(&dependencies)
        .correlated_view_masks(correlated.as_slice());
    // SAFETY: as in `create`, and the extensions are enabled.
    Owned::new(device, name, unsafe { functions.create_render_pass2(&info, None) })
}

/// What `VK_EXT_subpass_merge_feedback` says of a render pass with several subpasses.
pub fn merge_feedback(device: &Device, planned: &RenderPassInfo) -> Result<Option<MergeFeedback>> {
    const UNANSWERED: vk::SubpassMergeStatusEXT = vk::SubpassMergeStatusEXT::from_raw(-1);
    let can_merge = planned.subpasses.len() > 1 && planned.dynamic.is_none();
    let Some(functions) = device.render_pass2.as_ref().filter(|_| device.merge_feedback && can_merge) else {
        return Ok(None);
    };
    let unanswered = vk::RenderPassSubpassFeedbackInfoEXT::default().subpass_merge_status(UNANSWERED);
    let mut answers = vec![unanswered; planned.subpasses.len()];
    drop(create2(device, functions, "merge feedback", planned, &mut answers)?);

    let apart = answers.windows(2).zip(1..).filter(|(pair, _)| pair[0].post_merge_index != pair[1].post_merge_index);
    let unmerged = apart.map(|(pair, index)| (index, format!("{:?}", pair[1].subpass_merge_status))).collect();
    let answered = answers.iter().all(|answer| answer.subpass_merge_status != UNANSWERED);
    Ok(answered.then_some(MergeFeedback { unmerged }))
}

pub fn framebuffer(
    device: &Device,
    name: &str,
    render_pass: vk::RenderPass,
    images: &[(vk::Image, vk::ImageView)],
    area: vk::Extent2D,
) -> Result<Owned<vk::Framebuffer>> {
    let views: Vec<_> = images.iter().map(|(_, view)| *view).collect();
    let info = vk::FramebufferCreateInfo::default().render_pass(render_pass).attachments(&views);
    let info = info.width(area.width).height(area.height).layers(1);
    // SAFETY: the views are those of the plan that the render pass was made from.
    Owned::new(device, name, unsafe { device.raw.create_framebuffer(&info, None) })
}

pub struct Commands {
    render_pass: vk::RenderPass,
    framebuffer: vk::Framebuffer,
    /// One for each attachment up to the last that is cleared.
    clear_values: Vec<vk::ClearValue>,
}

impl Commands {
    pub fn new(planned: &RenderPassInfo, render_pass: vk::RenderPass, framebuffer: vk::Framebuffer) -> Self {
        let is_cleared = |it: &AttachmentInfo| [it.load, it.stencil_load].contains(&vk::AttachmentLoadOp::CLEAR);
        let count = planned.attachments.iter().rposition(is_cleared).map_or(0, |last| last + 1);
        let clear_values = planned.attachments[..count].iter().map(AttachmentInfo::clear_value).collect();
        Self { render_pass, framebuffer, clear_values }
    }

    /// # Safety
    /// As for [`RenderPassCommands::start_subpass`](super::RenderPassCommands::start_subpass).
    pub unsafe fn start_subpass(&self, device: &Context, buffer: vk::CommandBuffer, subpass: u32, area: vk::Rect2D) {
        let info = vk::RenderPassBeginInfo::default().render_pass(self.render_pass).framebuffer(self.framebuffer);
        let info = info.render_area(area).clear_values(&self.clear_values);
        // SAFETY: as the caller promises.
        unsafe {
            match subpass {
                0 => device.raw.cmd_begin_render_pass(buffer, &info, vk::SubpassContents::INLINE),
                _ => device.raw.cmd_next_subpass(buffer, vk::SubpassContents::INLINE),
            }
        }
    }
}
