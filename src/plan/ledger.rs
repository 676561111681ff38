//! Counts the bytes that a plan's loads, stores and texture reads move.

use ash::vk::{AttachmentLoadOp as Load, AttachmentStoreOp as Store};

use super::{Dependency, Image, Operations, Pass, Plan, Reference, RenderPass, Slot, Subpass, format, tilers};
use crate::report::{AttachmentReport, Bandwidth, DependencyReport, PlanReport, RenderPassReport, SubpassReport};

fn load_name(load: Load) -> &'static str {
    match load {
        Load::LOAD => "load",
        Load::CLEAR => "clear",
        _ => "dont_care",
    }
}

fn store_name(store: Store) -> &'static str {
    if store == Store::STORE { "store" } else { "dont_care" }
}

fn sum(parts: impl Iterator<Item = Bandwidth>) -> Bandwidth {
    parts.fold(Bandwidth::default(), |sum, part| Bandwidth {
        attachment_load_bytes: sum.attachment_load_bytes + part.attachment_load_bytes,
        attachment_store_bytes: sum.attachment_store_bytes + part.attachment_store_bytes,
        sampled_target_bytes: sum.sampled_target_bytes + part.sampled_target_bytes,
    })
}

fn dependency_report(dependency: &Dependency) -> DependencyReport {
    let Dependency { from, to, source, destination } = *dependency;
    DependencyReport {
        from,
        to,
        src_stages: format!("{:?}", source.stages),
        src_access: format!("{:?}", source.flags),
        dst_stages: format!("{:?}", destination.stages),
        dst_access: format!("{:?}", destination.flags),
        by_region: dependency.is_by_region(),
    }
}

impl Plan {
    /// `separate_lights` is how often the per-light render passes run.
    pub fn report(&self, separate_lights: u32) -> PlanReport {
        let report =
            |pass: &RenderPass| self.render_pass_report(pass, if pass.per_light { separate_lights } else { 1 });
        let render_passes: Vec<_> = self.render_passes.iter().map(report).collect();
        PlanReport { bandwidth: sum(render_passes.iter().map(|pass| pass.bandwidth)), render_passes }
    }

    fn name_of(&self, image: Image) -> String {
        self.attachments[image.index].name.to_owned()
    }

    fn render_pass_report(&self, render_pass: &RenderPass, repeats: u32) -> RenderPassReport {
        let description = &render_pass.description;
        let slots = render_pass.slots.iter().zip(&description.attachments);
        let attachments: Vec<_> = slots.map(|(slot, operations)| self.attachment_report(slot, operations)).collect();
        let subpasses = render_pass.subpasses.iter().zip(&description.subpasses);
        let sampled = render_pass.sampled().into_iter().map(|image| image.extent.bytes(format::bits(image.format)));
        let (color_bits_per_sample, color_bits_per_pixel) = tilers::color_bits(description);
        let runs = u64::from(repeats);
        RenderPassReport {
            name: render_pass.name.clone(),
            size: render_pass.size,
            repeats,
            subpasses: subpasses.map(|(passes, subpass)| self.subpass_report(render_pass, passes, subpass)).collect(),
            dependencies: description.dependencies.iter().map(dependency_report).collect(),
            color_bits_per_pixel,
            color_bits_per_sample,
            tilers: tilers::verdicts(description),
            driver_verdict: None,
            bandwidth: Bandwidth {
                attachment_load_bytes: runs * attachments.iter().map(|it| it.load_bytes).sum::<u64>(),
                attachment_store_bytes: runs * attachments.iter().map(|it| it.store_bytes).sum::<u64>(),
                sampled_target_bytes: runs * sampled.sum::<u64>(),
            },
            attachments,
        }
    }

    fn attachment_report(&self, slot: &Slot, operations: &Operations) -> AttachmentReport {
        let Operations { format, samples, load, store, stencil_load, stencil_store, .. } = *operations;
        let bits = format::bits(format);
        let bytes = |main: bool, stencil: bool| {
            slot.image.extent.bytes(bits * u32::from(main) + format::STENCIL_BITS * u32::from(stencil))
        };
        AttachmentReport {
            name: self.name_of(slot.image),
            format: format!("{format:?}"),
            samples,
            load: load_name(load),
            store: store_name(store),
            stencil_load: format::has_stencil(format).then(|| load_name(stencil_load)),
            stencil_store: format::has_stencil(format).then(|| store_name(stencil_store)),
            transient: self.attachments[slot.image.index].is_transient(),
            bits,
            load_bytes: bytes(load == Load::LOAD, stencil_load == Load::LOAD),
            store_bytes: bytes(store == Store::STORE, stencil_store == Store::STORE),
            stored_for: slot.stored_for.as_ref().map(|reader| reader.name.clone()),
            keep_on_tile: slot.stored_for.as_ref().and_then(|reader| reader.avoided_by),
        }
    }

    fn subpass_report(&self, render_pass: &RenderPass, passes: &[Pass], subpass: &Subpass) -> SubpassReport {
        let name = |reference: &Reference| self.name_of(render_pass.slots[reference.slot as usize].image);
        let read_here = |image: &Image| passes.iter().flat_map(Pass::sampled_images).any(|other| other == *image);
        let mut inputs: Vec<_> = subpass.inputs.iter().map(name).collect();
        inputs.dedup();
        SubpassReport {
            name: passes[0].name.clone(),
            passes: passes.iter().map(|pass| pass.name.clone()).collect(),
            colors: subpass.colors.iter().map(name).collect(),
            inputs,
            sampled: render_pass.sampled().into_iter().filter(read_here).map(|image| self.name_of(image)).collect(),
            resolves: subpass.resolve.iter().map(name).collect(),
            depth: subpass.depth.as_ref().map(name),
            writes_depth: passes.iter().any(Pass::writes_depth),
        }
    }
}
