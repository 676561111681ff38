//! The images, framebuffers and descriptor sets of one plan.

use std::{ffi::CStr, sync::Arc};

use ash::vk::{self, ImageUsageFlags as Usage};

use super::programs::Programs;
use crate::{
    Result,
    gpu::objects::{
        self, Command, Descriptor, DescriptorSet, Device, Image, ImageInfo, Kind, Owned, Transition, owned::c_name,
        pipeline::Place, render_pass,
    },
    plan::{self, Access, Attachment, Pass, Plan, RenderPass, Role, SampledImage, Sampling, format},
    shaders::Encoding,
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
    pub raw: vk::RenderPass,
    pub label: Arc<CStr>,
    pub cleared_to_one: u32,
    pub first_pass: usize,
    /// By target, then by turn; only one of each where it makes no difference.
    framebuffers: Vec<Vec<Owned<vk::Framebuffer>>>,
}

pub struct BoundPass {
    pub label: Arc<CStr>,
    pub place: Place,
    pub set_layout: vk::DescriptorSetLayout,
    pub color_formats: Vec<vk::Format>,
    /// By turn.
    sets: Vec<DescriptorSet>,
}

pub struct Images {
    /// By attachment, with a view of every aspect; `None` for the target.
    attachments: Vec<Option<(Owned<vk::ImageView>, Image)>>,
    targets: Vec<Owned<vk::ImageView>>,
    /// The two attachments that trade places from one turn to the next.
    history: Option<[usize; 2]>,
    /// Depth and colour, for the slots that shaders declare and do not read.
    unread: [Image; 2],
}

fn create_attachment(device: &Device, attachment: &Attachment) -> Result<(Owned<vk::ImageView>, Image)> {
    let Attachment { name, image: plan::Image { format, extent, .. }, usage, .. } = *attachment;
    let info = ImageInfo { samples: extent.samples, ..ImageInfo::flat(format, extent.size, usage) };
    let image =
        Image::new(device, name, if attachment.is_transient() { Kind::Transient } else { Kind::Attachment }, info)?;
    Ok((objects::view(device, name, *image.raw, &info, format::all_aspects(format))?, image))
}

impl Images {
    fn new(device: &Device, plan: &Plan, targets: &[vk::Image]) -> Result<Self> {
        let target = plan.with_role(Role::Target).expect("every plan has a target");
        let info = ImageInfo::flat(target.format, target.extent.size, Default::default());
        let target_view =
            |image: &vk::Image| objects::view(device, "target", *image, &info, vk::ImageAspectFlags::COLOR);
        let attachment = |it: &Attachment| (it.role != Role::Target).then(|| create_attachment(device, it)).transpose();
        let unread = |format, usage| {
            Image::new(device, "unread", Kind::Texture, ImageInfo::flat(format, [1; 2], usage | Usage::SAMPLED))
        };
        Ok(Self {
            attachments: plan.attachments.iter().map(attachment).collect::<Result<_>>()?,
            targets: targets.iter().map(target_view).collect::<Result<_>>()?,
            history: plan
                .with_role(Role::History)
                .zip(plan.with_role(Role::PreviousHistory))
                .map(|(a, b)| [a.index, b.index]),
            unread: [
                unread(vk::Format::D16_UNORM, Usage::DEPTH_STENCIL_ATTACHMENT)?,
                unread(vk::Format::R8G8B8A8_UNORM, Usage::empty())?,
            ],
        })
    }

    fn turns(&self) -> usize {
        if self.history.is_some() { 2 } else { 1 }
    }

    fn at(&self, image: plan::Image, turn: usize) -> Option<&(Owned<vk::ImageView>, Image)> {
        let traded =
            self.history.and_then(|pair| Some(pair[(pair.iter().position(|&index| index == image.index)? + turn) % 2]));
        self.attachments[traded.unwrap_or(image.index)].as_ref()
    }

    pub fn get(&self, image: plan::Image, turn: usize) -> &Image {
        &self.at(image, turn).expect("the target is only ever drawn into").1
    }

    fn framebuffers(
        &self,
        device: &Device,
        planned: &RenderPass,
        raw: vk::RenderPass,
    ) -> Result<Vec<Vec<Owned<vk::Framebuffer>>>> {
        let has_target = planned.slots.iter().any(|slot| self.at(slot.image, 0).is_none());
        let framebuffer = |target: &Owned<vk::ImageView>, turn| {
            let views = planned.slots.iter().map(|slot| self.at(slot.image, turn).map_or(**target, |(view, _)| **view));
            render_pass::framebuffer(device, &planned.name, raw, &views.collect::<Vec<_>>(), planned.size)
        };
        let targets = if has_target { &self.targets[..] } else { &self.targets[..1] };
        targets.iter().map(|target| (0..self.turns()).map(|turn| framebuffer(target, turn)).collect()).collect()
    }

    fn bind(&self, programs: &mut Programs, pass: &Pass, turn: usize) -> Result<DescriptorSet> {
        let set = programs.layout_of(pass)?.sets.allocate(&pass.name)?;
        for (binding, input) in (0..).zip(&pass.inputs) {
            set.write(binding, Descriptor::Input(*self.get(*input, turn).view, format::input_layout(input.format)));
        }
        for &SampledImage { slot, image, sampling } in &pass.sampled {
            let ([unread_depth, unread_color], samplers) = (&self.unread, &programs.samplers);
            let (sampler, unread) = match sampling {
                Sampling::Nearest => (&samplers.nearest, unread_color),
                Sampling::Linear => (&samplers.linear, unread_color),
                Sampling::Compared => (&samplers.shadow, unread_depth),
            };
            let Image { view, info, .. } = image.map_or(unread, |image| self.get(image, turn));
            set.write(slot, Descriptor::Texture(**view, **sampler, format::sampled_layout(info.format)));
        }
        Ok(set)
    }

    /// Some images are bound as textures before anything has drawn into them, and must be in that layout.
    pub fn first_transitions(&self) -> impl Iterator<Item = Command> {
        let previous_history = self.history.and_then(|[_, previous]| self.attachments[previous].as_ref());
        self.unread.iter().chain(previous_history.map(|(_, image)| image)).map(|Image { raw, info, .. }| {
            let (from, to) = (Default::default(), (format::sampled_layout(info.format), Access::SAMPLE));
            Command::Transition(Transition {
                image: **raw,
                aspects: format::all_aspects(info.format),
                levels: 0..1,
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
            let raw = programs.render_pass(planned)?;
            render_passes.push(BoundRenderPass {
                raw,
                label: c_name(&planned.name).into(),
                cleared_to_one: (0..)
                    .zip(&planned.slots)
                    .map(|(bit, slot)| u32::from(slot.image.encoding == Encoding::Log) << bit)
                    .sum(),
                first_pass: passes.len(),
                framebuffers: images.framebuffers(device, planned, raw)?,
            });
            for (subpass, pass) in
                (0..).zip(&planned.subpasses).flat_map(|(index, passes)| passes.iter().map(move |pass| (index, pass)))
            {
                let layout = programs.layout_of(pass)?;
                let (samples, colors) = (pass.extent().samples, pass.colors.len());
                let place = Place { render_pass: raw, subpass, samples, colors, layout: *layout.pipeline };
                passes.push(BoundPass {
                    label: c_name(&pass.name).into(),
                    place,
                    set_layout: *layout.sets.layout.raw,
                    color_formats: pass.colors.iter().map(|image| image.format).collect(),
                    sets: (0..images.turns()).map(|turn| images.bind(programs, pass, turn)).collect::<Result<_>>()?,
                });
                programs.place_hook(pass, place, planned);
            }
        }
        Ok(Self { generation: programs.generation, render_passes, passes, frames: 0, images })
    }

    pub fn framebuffer(&self, render_pass: usize, target: usize) -> vk::Framebuffer {
        let framebuffers = &self.render_passes[render_pass].framebuffers;
        *framebuffers[target % framebuffers.len()][self.frames % self.images.turns()]
    }

    pub fn set(&self, pass: usize) -> vk::DescriptorSet {
        self.passes[pass].sets[self.frames % self.images.turns()].raw
    }
}
