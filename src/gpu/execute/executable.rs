//! The images, framebuffers and descriptor sets of one plan.

use std::{ffi::CStr, sync::Arc};

use ash::vk::{self, ImageUsageFlags as Usage};

use super::{hooks::BoundHook, programs::Programs};
use crate::{
    Result,
    gpu::objects::{
        self, Command, Descriptor, DescriptorSet, Device, DeviceImage, ImageInfo, Kind, Owned, Transition,
        owned::c_name,
        pipeline::Place,
        render_pass::{self, AttachedImage, Framebuffer},
    },
    plan::{self, Access, Attachment, Pass, Plan, RenderPass, Role, SampledImage, Sampling, SubpassInfo, format},
};

pub struct Executable {
    pub generation: u64,
    pub render_passes: Vec<BoundRenderPass>,
    /// In the order of [`Plan::passes`].
    pub passes: Vec<BoundPass>,
    /// How many frames have been recorded with it.
    pub frames: usize,
    pub images: Images,
}

pub struct BoundRenderPass {
    pub label: Arc<CStr>,
    pub first_pass: usize,
    /// One for each of the host's targets and each turn of the history, or only one where that makes no difference.
    framebuffers: Vec<Vec<Framebuffer>>,
}

pub struct BoundPass {
    pub label: Arc<CStr>,
    pub place: Place,
    pub hook: Option<BoundHook>,
    /// One for each turn of the history.
    sets: Vec<DescriptorSet>,
}

pub struct Images {
    /// Each of the plan's attachments with a view of all its aspects, or `None` for the target.
    attachments: Vec<Option<(Owned<vk::ImageView>, DeviceImage)>>,
    targets: Vec<(vk::Image, Owned<vk::ImageView>)>,
    /// The two attachments that trade places from one turn to the next.
    history: Option<[usize; 2]>,
    /// The attachments that keep maps from frame to frame.
    kept: Vec<usize>,
    /// Depth and colour, for the slots that shaders declare and do not read.
    unread: [DeviceImage; 2],
}

fn create_attachment(device: &Device, attachment: &Attachment) -> Result<(Owned<vk::ImageView>, DeviceImage)> {
    let Attachment { name, image: plan::Image { format, extent, .. }, usage, .. } = *attachment;
    let info =
        ImageInfo { samples: extent.samples, layers: extent.views, ..ImageInfo::flat(format, extent.size, usage) };
    let image = DeviceImage::new(
        device,
        name,
        if attachment.is_transient() { Kind::Transient } else { Kind::Attachment },
        info,
    )?;
    Ok((objects::view(device, name, *image.raw, &info, format::all_aspects(format))?, image))
}

impl Images {
    fn new(device: &Device, plan: &Plan, targets: &[vk::Image]) -> Result<Self> {
        let target = plan.with_role(Role::Target).expect("every plan has a target");
        let info = ImageInfo {
            layers: target.extent.views,
            ..ImageInfo::flat(target.format, target.extent.size, Default::default())
        };
        let target_view =
            |image: &vk::Image| objects::view(device, "target", *image, &info, vk::ImageAspectFlags::COLOR);
        let attachment = |it: &Attachment| (it.role != Role::Target).then(|| create_attachment(device, it)).transpose();
        let unread = |format, usage| {
            DeviceImage::new(device, "unread", Kind::Texture, ImageInfo::flat(format, [1; 2], usage | Usage::SAMPLED))
        };
        Ok(Self {
            attachments: plan.attachments.iter().map(attachment).collect::<Result<_>>()?,
            targets: targets.iter().map(|image| Ok((*image, target_view(image)?))).collect::<Result<_>>()?,
            history: plan
                .with_role(Role::History)
                .zip(plan.with_role(Role::PreviousHistory))
                .map(|(a, b)| [a.index, b.index]),
            kept: plan.attachments.iter().filter_map(|it| it.kept_maps().map(|_| it.image.index)).collect(),
            unread: [
                unread(vk::Format::D16_UNORM, Usage::DEPTH_STENCIL_ATTACHMENT)?,
                unread(vk::Format::R8G8B8A8_UNORM, Usage::empty())?,
            ],
        })
    }

    fn turns(&self) -> usize {
        if self.history.is_some() { 2 } else { 1 }
    }

    fn at(&self, image: plan::Image, turn: usize) -> Option<&(Owned<vk::ImageView>, DeviceImage)> {
        let traded =
            self.history.and_then(|pair| Some(pair[(pair.iter().position(|&index| index == image.index)? + turn) % 2]));
        self.attachments[traded.unwrap_or(image.index)].as_ref()
    }

    pub fn get(&self, image: plan::Image, turn: usize) -> &DeviceImage {
        &self.at(image, turn).expect("the target is only ever drawn into").1
    }

    fn framebuffers(
        &self,
        device: &Device,
        planned: &RenderPass,
        render_pass: &render_pass::RenderPass,
    ) -> Result<Vec<Vec<Framebuffer>>> {
        let has_target = planned.attachments.iter().any(|bound| self.at(bound.image, 0).is_none());
        let framebuffer = |(target, target_view): &(vk::Image, Owned<vk::ImageView>), turn| {
            let own = |(view, image): &(Owned<vk::ImageView>, DeviceImage)| (*image.raw, **view);
            let attached = |image| self.at(image, turn).map_or((*target, **target_view), own);
            let images: Vec<AttachedImage> = planned.attachments.iter().map(|bound| attached(bound.image)).collect();
            render_pass.framebuffer(device, &planned.name, &images, planned.size)
        };
        let targets = if has_target { &self.targets[..] } else { &self.targets[..1] };
        targets.iter().map(|target| (0..self.turns()).map(|turn| framebuffer(target, turn)).collect()).collect()
    }

    fn bind(&self, programs: &mut Programs, pass: &Pass, subpass: &SubpassInfo, turn: usize) -> Result<DescriptorSet> {
        let set = programs.layout_of(pass)?.sets.allocate(&pass.name)?;
        for ((binding, input), reference) in (0..).zip(&pass.inputs).zip(&subpass.inputs) {
            set.write(binding, Descriptor::Input(*self.get(*input, turn).view, reference.layout));
        }
        for &SampledImage { slot, image, sampling } in &pass.sampled {
            let ([unread_depth, unread_color], samplers) = (&self.unread, &programs.samplers);
            let (sampler, unread) = match sampling {
                Sampling::Nearest => (&samplers.nearest, unread_color),
                Sampling::Linear => (&samplers.linear, unread_color),
                Sampling::Compared => (&samplers.shadow, unread_depth),
            };
            let DeviceImage { view, info, .. } = image.map_or(unread, |image| self.get(image, turn));
            set.write(slot, Descriptor::Texture(**view, **sampler, format::sampled_layout(info.format)));
        }
        Ok(set)
    }

    /// Some images are bound as textures before anything has drawn into them, and must be in that layout.
    pub fn first_transitions(&self) -> impl Iterator<Item = Command> {
        let lasting = self.history.map(|[_, previous]| previous).into_iter().chain(self.kept.iter().copied());
        let lasting = lasting.filter_map(|index| self.attachments[index].as_ref());
        self.unread.iter().chain(lasting.map(|(_, image)| image)).map(|DeviceImage { raw, info, .. }| {
            let (from, to) = (Default::default(), (format::sampled_layout(info.format), Access::SAMPLE));
            Command::Transition(Transition {
                image: **raw,
                aspects: format::all_aspects(info.format),
                levels: 0..1,
                layers: info.layers,
                from,
                to,
            })
        })
    }
}

impl Executable {
    pub fn new(device: &Device, programs: &mut Programs, plan: &Plan, targets: &[vk::Image]) -> Result<Self> {
        let (images, mut render_passes, mut passes) = (Images::new(device, plan, targets)?, Vec::new(), Vec::new());
        for planned in &plan.render_passes {
            let render_pass = programs.render_pass(planned)?;
            render_passes.push(BoundRenderPass {
                label: c_name(&planned.name).into(),
                first_pass: passes.len(),
                framebuffers: images.framebuffers(device, planned, render_pass)?,
            });
            let subpasses = (0..).zip(&planned.subpasses).zip(&planned.info.subpasses);
            let placed = subpasses.flat_map(|((index, passes), info)| {
                passes.iter().map(move |pass| (render_pass.subpass(index), info, pass))
            });
            for (subpass, info, pass) in Vec::from_iter(placed) {
                let place = programs.place_of(pass, subpass)?;
                passes.push(BoundPass {
                    label: c_name(&pass.name).into(),
                    place,
                    hook: BoundHook::new(pass, place, **programs.layout_of(pass)?.sets.layout.raw),
                    sets: (0..images.turns())
                        .map(|turn| images.bind(programs, pass, info, turn))
                        .collect::<Result<_>>()?,
                });
                programs.place_hook(pass, place, planned);
            }
        }
        Ok(Self { generation: programs.generation, render_passes, passes, frames: 0, images })
    }

    pub fn framebuffer(&self, render_pass: usize, target: usize) -> &Framebuffer {
        let framebuffers = &self.render_passes[render_pass].framebuffers;
        &framebuffers[target % framebuffers.len()][self.frames % self.images.turns()]
    }

    pub fn set(&self, pass: usize) -> vk::DescriptorSet {
        self.passes[pass].sets[self.frames % self.images.turns()].raw
    }
}
