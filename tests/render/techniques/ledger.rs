//! The bytes and bits of frames that really ran.

use tilelight::{
    headless::PixelFormat,
    report::{AttachmentReport, PlanReport},
};

use crate::{common::Driver, scenes::*, support::*};

const PIXELS: u64 = SIZE[0] as u64 * SIZE[1] as u64;

fn plan_of(driver: Driver, options: &str) -> PlanReport {
    let mut rig = Rig::on(driver, SIZE, PixelFormat::Srgb8);
    let stage = with(yard(), add_boards);
    rig.render(&stage, options);
    rig.plan().clone()
}

fn stored(plan: &PlanReport) -> Vec<&str> {
    let attachments = plan.render_passes.iter().flat_map(|pass| &pass.attachments);
    attachments.filter(|attachment| !attachment.transient).map(|kept: &AttachmentReport| kept.name.as_str()).collect()
}

#[test]
fn the_default_frame_moves_4_bytes_a_pixel_and_holds_128_bits() {
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let plan = plan_of(driver, "");
        let [pass] = &plan.render_passes[..] else { panic!("{plan:#?}") };
        assert_eq!((plan.bandwidth.total(), plan.bandwidth.attachment_store_bytes), (4 * PIXELS, 4 * PIXELS));
        assert!(pass.color_bits_per_pixel <= 128, "{pass:#?}");
        assert_eq!(stored(&plan), ["target"]);
        let mut inner = pass.dependencies.iter().filter(|link| link.from.is_some() && link.to.is_some()).peekable();
        assert!(inner.peek().is_some() && inner.all(|link| link.by_region), "{pass:#?}");
    }
}

#[test]
fn merged_frames_store_only_the_target_and_split_ones_store_more() {
    let on_tile = [
        "lights=stencil gbuffer=fat",
        "technique=forward",
        "technique=forward aa=msaa",
        "technique=forward-multipass",
        "technique=prepass",
        "technique=prepass-thin specular=mono",
        "technique=hybrid",
        "aa=msaa",
        "aa=msaa-edge",
        "aa=msaa-edge edge-method=stencil lights=volumes",
        "aa=msaa-edge technique=prepass",
    ];
    for options in on_tile {
        let [merged, split] =
            ["merged", "split"].map(|passes| plan_of(Driver::Lavapipe, &format!("{options} passes={passes}")));
        assert_eq!((merged.render_passes.len(), merged.bandwidth.total()), (1, 4 * PIXELS), "{options}");
        assert_eq!(stored(&merged), ["target"], "{options}");
        assert!(split.render_passes.iter().all(|pass| pass.subpasses.len() == 1), "{options}");
        assert!(split.bandwidth.total() >= 12 * PIXELS, "{options}");
    }
}

#[test]
fn msaa_edge_keeps_one_sample_count_and_resolves_into_the_target() {
    for method in ["branch", "stencil"] {
        let plan = plan_of(Driver::Mock, &format!("aa=msaa-edge edge-method={method}"));
        let pass = &plan.render_passes[0];
        assert!(pass.attachments.iter().all(|attachment| attachment.samples == 4 || attachment.name == "target"));
        assert_eq!(pass.subpasses.last().unwrap().resolves, ["target"]);
        assert!(pass.subpasses.iter().all(|subpass| !subpass.colors.contains(&"target".into())));
    }
}
