//! The report of one render pass.

use ash::vk;

use super::bandwidth;
use crate::{
    description::{DependencyDescription, LoadOp, MergeFeedback, RenderPassApi, StoreOp, SubpassDescription},
    drivers::{DriverFacts, Subpasses, Verdict, family_verdicts},
    report::{AttachmentReport, DependencyReport, DriverReport, RenderPassReport, SubpassReport, Traffic},
};

pub fn report(subpasses: &Subpasses, driver: Option<&DriverFacts>, traffic: Traffic) -> RenderPassReport {
    let (render_pass, bits) = (subpasses.render_pass, subpasses.color_bits());
    RenderPassReport {
        name: render_pass.name.clone(),
        size: render_pass.area.size,
        layers: render_pass.attachments.iter().map(|it| it.view.layers.len() as u32).max().unwrap_or(1),
        repeats: render_pass.repeats,
        api: match render_pass.api {
            RenderPassApi::Subpasses => "subpasses",
            RenderPassApi::Dynamic => "dynamic",
        },
        subpasses: subpasses.list().iter().map(|subpass| subpass_report(subpasses, subpass)).collect(),
        attachments: (0..render_pass.attachments.len()).map(|index| attachment_report(subpasses, index)).collect(),
        dependencies: render_pass.dependencies.iter().map(dependency_report).collect(),
        color_bits_per_pixel: bits.per_pixel,
        color_bits_per_sample: bits.per_sample,
        tilers: family_verdicts(subpasses),
        driver_verdict: render_pass.merge_feedback.as_ref().map(feedback_text),
        bandwidth: bandwidth::bandwidth(subpasses, std::slice::from_ref(&subpasses.range)),
        on_this_driver: driver.map(|driver| driver_report(subpasses, driver)),
        traffic,
    }
}

fn driver_report(subpasses: &Subpasses, driver: &DriverFacts) -> DriverReport {
    let Verdict { merges, reason, groups } = Verdict::of(driver, subpasses);
    let each_alone: Vec<_> = subpasses.range.clone().map(|subpass| subpass..subpass + 1).collect();
    DriverReport {
        driver: driver.name.into(),
        is_tiler: driver.is_tiler,
        merges,
        reason,
        source: driver.source.into(),
        bandwidth: bandwidth::bandwidth(subpasses, &groups),
        unmerged_bandwidth: bandwidth::bandwidth(subpasses, &each_alone),
    }
}

fn feedback_text(MergeFeedback { unmerged }: &MergeFeedback) -> String {
    let reasons: Vec<_> = unmerged.iter().map(|(subpass, reason)| format!("subpass {subpass}: {reason}")).collect();
    if reasons.is_empty() { "merged".into() } else { format!("not merged ({})", reasons.join("; ")) }
}

fn attachment_report(subpasses: &Subpasses, index: usize) -> AttachmentReport {
    let (attachment, image) = (&subpasses.render_pass.attachments[index], subpasses.image(index));
    let moved = bandwidth::loads_and_stores(subpasses, std::slice::from_ref(&subpasses.range), index);
    AttachmentReport {
        name: image.name.clone(),
        format: format!("{:?}", image.format.format),
        samples: image.samples,
        load: load_name(attachment.operations.load),
        store: store_name(attachment.operations.store),
        stencil_load: attachment.stencil_operations.map(|it| load_name(it.load)),
        stencil_store: attachment.stencil_operations.map(|it| store_name(it.store)),
        transient: image.is_transient(),
        bits: image.format.block_bits,
        load_bytes: moved.attachment_load_bytes,
        store_bytes: moved.attachment_store_bytes,
        stored_for: attachment.stored_for.clone(),
        keep_on_tile: None,
    }
}

fn load_name(load: LoadOp) -> &'static str {
    match load {
        LoadOp::Load => "load",
        LoadOp::Clear => "clear",
        LoadOp::DontCare => "dont_care",
        LoadOp::None => "none",
    }
}

fn store_name(store: StoreOp) -> &'static str {
    match store {
        StoreOp::Store => "store",
        StoreOp::DontCare => "dont_care",
        StoreOp::None => "none",
    }
}

fn subpass_report(subpasses: &Subpasses, subpass: &SubpassDescription) -> SubpassReport {
    let name = |attachment: &usize| subpasses.image(*attachment).name.clone();
    // A shader may see one attachment under two indices.
    let mut inputs: Vec<_> = subpass.inputs.iter().map(name).collect();
    inputs.dedup();
    SubpassReport {
        name: subpass.labels.first().cloned().unwrap_or_default(),
        passes: subpass.labels.clone(),
        colors: subpass.colors.iter().map(name).collect(),
        inputs,
        sampled: subpass.read_images().map(|part| subpasses.frame.images[part.image].name.clone()).collect(),
        resolves: subpass.resolves.iter().map(|resolve| name(&resolve.into)).collect(),
        depth: subpass.depth_stencil.map(|depth| name(&depth.attachment)),
        writes_depth: subpass.depth_stencil.is_some_and(|depth| depth.writes_depth),
    }
}

fn dependency_report(dependency: &DependencyDescription) -> DependencyReport {
    let DependencyDescription { from, to, source, destination, by_region } = *dependency;
    // Masks that fit the first generation of flags are printed by its names.
    let stages = |bits: u64| match u32::try_from(bits) {
        Ok(bits) => format!("{:?}", vk::PipelineStageFlags::from_raw(bits)),
        Err(_) => format!("{:?}", vk::PipelineStageFlags2::from_raw(bits)),
    };
    let access = |bits: u64| match u32::try_from(bits) {
        Ok(bits) => format!("{:?}", vk::AccessFlags::from_raw(bits)),
        Err(_) => format!("{:?}", vk::AccessFlags2::from_raw(bits)),
    };
    DependencyReport {
        from,
        to,
        src_stages: stages(source.stages),
        src_access: access(source.access),
        dst_stages: stages(destination.stages),
        dst_access: access(destination.access),
        by_region,
    }
}
