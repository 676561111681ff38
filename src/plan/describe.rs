//! Turns a lowered plan into a frame description, and adds to the ledger's report what only the plan knows.

use ash::vk::{AttachmentLoadOp, AttachmentStoreOp};

use super::{Access, Attachment, AttachmentReference, Image, Pass, Plan, RenderPass, Step, SubpassInfo, format};
use crate::{
    Result,
    description::*,
    drivers::SAMPLE_COUNT_CHANGES,
    ledger::{self, Pricing},
    report::PlanReport,
};

impl Plan {
    /// `separate_lights` is how often the per-light render passes run.
    pub fn describe(&self, separate_lights: u32) -> FrameDescription {
        let work = self.render_passes.iter().map(|render_pass| {
            Work::RenderPass(describe_render_pass(render_pass, if render_pass.per_light { separate_lights } else { 1 }))
        });
        FrameDescription::new(self.attachments.iter().map(describe_image).collect(), work.collect())
    }

    /// The ledger's report of this plan's `description`, with the flags that would keep attachments on the tile.
    pub fn report(&self, description: &FrameDescription, pricing: &Pricing) -> Result<PlanReport> {
        let mut report = ledger::priced(description, pricing)?;
        for (reported, planned) in report.render_passes.iter_mut().zip(&self.render_passes) {
            for (attachment, bound) in reported.attachments.iter_mut().zip(&planned.attachments) {
                attachment.keep_on_tile = bound.stored_for.as_ref().and_then(|reader| reader.avoided_by);
            }
            let reasons = reported.tilers.iter_mut().filter_map(|verdict| verdict.reason.as_mut());
            for reason in reasons.filter(|reason| *reason == SAMPLE_COUNT_CHANGES) {
                reason.push_str(" (see --output-samples and --resolve)");
            }
        }
        Ok(report)
    }
}

fn describe_image(attachment: &Attachment) -> ImageDescription {
    let image = attachment.image;
    ImageDescription {
        samples: image.extent.samples,
        layers: image.extent.views,
        usage: attachment.usage.as_raw(),
        ..ImageDescription::new(image.index as u64, attachment.name, format::info(image.format), image.extent.size)
    }
}

fn all_of(image: Image) -> Subresources {
    Subresources { layers: 0..image.extent.views, ..Subresources::first_of(image.index) }
}

fn describe_render_pass(render_pass: &RenderPass, repeats: u32) -> RenderPassDescription {
    let info = &render_pass.info;
    let attachments = render_pass.attachments.iter().zip(&info.attachments).map(|(bound, it)| AttachmentDescription {
        view: all_of(bound.image),
        operations: operations(it.load, it.store),
        stencil_operations: format::has_stencil(it.format).then(|| operations(it.stencil_load, it.stencil_store)),
        cleared_first: None,
        stored_for: bound.stored_for.as_ref().map(|reader| reader.name.clone()),
    });
    let scope = |access: Access| Scope { stages: access.stages.as_raw().into(), access: access.flags.as_raw().into() };
    let dependencies = info.dependencies.iter().map(|it| DependencyDescription {
        from: it.from,
        to: it.to,
        source: scope(it.source),
        destination: scope(it.destination),
        by_region: it.is_by_region(),
    });
    RenderPassDescription {
        name: render_pass.name.clone(),
        origin: Origin::default(),
        api: info.api(),
        area: RenderArea { offset: [0; 2], size: render_pass.size },
        repeats,
        attachments: attachments.collect(),
        subpasses: render_pass.subpasses.iter().zip(&info.subpasses).map(|it| describe_subpass(it.0, it.1)).collect(),
        dependencies: dependencies.collect(),
        merge_feedback: None,
    }
}

fn operations(load: AttachmentLoadOp, store: AttachmentStoreOp) -> Operations {
    let load = match load {
        AttachmentLoadOp::LOAD => LoadOp::Load,
        AttachmentLoadOp::CLEAR => LoadOp::Clear,
        _ => LoadOp::DontCare,
    };
    Operations { load, store: if store == AttachmentStoreOp::STORE { StoreOp::Store } else { StoreOp::DontCare } }
}

fn describe_subpass(passes: &[Pass], info: &SubpassInfo) -> SubpassDescription {
    let index = |reference: &AttachmentReference| reference.attachment as usize;
    let steps = || passes.iter().flat_map(Pass::steps);
    let mut sampled: Vec<_> = passes.iter().flat_map(Pass::sampled_images).collect();
    sampled.sort_unstable_by_key(|image| image.index);
    sampled.dedup();
    SubpassDescription {
        labels: passes.iter().map(|pass| pass.name.clone()).collect(),
        colors: info.colors.iter().map(index).collect(),
        inputs: info.inputs.iter().map(index).collect(),
        depth_stencil: info.depth.map(|depth| DepthStencilUse {
            attachment: index(&depth),
            writes_depth: passes.iter().any(Pass::writes_depth),
            tests_stencil: steps().any(|step| step.stencil.is_some()),
            writes_stencil: steps().any(Step::writes_stencil),
        }),
        resolves: Vec::from_iter(
            info.resolves().map(|(from, into)| Resolve { from: index(&from), into: index(&into) }),
        ),
        reads: sampled.into_iter().map(|image| Resource::Image(all_of(image))).collect(),
        ..Default::default()
    }
}
