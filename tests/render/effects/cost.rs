//! What effects add to the plan, and that they add nothing while they are off.

use tilelight::{
    Scene,
    glam::Vec3,
    headless::PixelFormat,
    report::{PlanReport, RenderPassReport},
    scene::Light,
};

use super::{
    combined::{EVERY_OPTION, everything},
    props::*,
};
use crate::{common::Driver, support::*};

const TARGET: [u32; 2] = [1280, 720];
const PIXELS: u64 = TARGET[0] as u64 * TARGET[1] as u64;

fn plan(scene: &Scene, options: &str) -> PlanReport {
    PlanReport::without_device(&config(options), scene, TARGET).unwrap()
}

fn passes(render_pass: &RenderPassReport) -> impl Iterator<Item = &String> {
    render_pass.subpasses.iter().flat_map(|subpass| &subpass.passes)
}

fn plain() -> Stage {
    let mut stage = Stage::default();
    stage.floor(grey(), 1.0);
    stage.put(Light::directional(-Vec3::Y, Vec3::ONE));
    stage
}

#[test]
fn an_effect_that_is_off_has_no_pass_attachment_or_byte() {
    let bare = plan(&plain(), "");
    assert_eq!(bare.render_passes.iter().flat_map(passes).collect::<Vec<_>>(), ["gbuffer", "lighting", "tonemap"]);
    assert_eq!(bare.bandwidth.total(), 4 * PIXELS);
    let idle =
        "shadow_atlas=8192 cascades=2 cascade_method=stencil particle_scale=0.5 cutout=dither gain=0.9 ambient=sh";
    assert_eq!(plan(&plain(), idle), bare);

    let has_velocity = |plan: &PlanReport| {
        plan.render_passes.iter().flat_map(|it| &it.attachments).any(|it| it.format == "R16G16_SFLOAT")
    };
    for (option, pass) in [("shadows", "shadows"), ("ssao", "ssao"), ("glow", "glow"), ("motion_blur", "motion blur")] {
        let plan = plan(&plain(), &format!("ambient=sh {option}=on"));
        assert!(plan.render_passes.iter().flat_map(passes).any(|name| name == pass), "{option} has no pass");
        assert_eq!(has_velocity(&plan), option == "motion_blur");
        let stored = plan.render_passes.iter().flat_map(|it| &it.attachments).filter(|it| it.store == "store");
        for attachment in stored.filter(|it| it.name != "target") {
            let flag = format!("--{} off", option.replace('_', "-"));
            assert!(attachment.stored_for.is_some() && attachment.keep_on_tile == Some(&flag), "{attachment:?}");
        }
    }
}

#[test]
fn the_main_render_pass_moves_four_bytes_a_pixel() {
    let (stage, _) = everything("");
    for aa in ["none", "msaa-edge", "msaa-edge edge_method=stencil cutout=coverage"] {
        let plan = plan(&stage, &format!("shadows=on ambient=sh ssao=on aa={aa}"));
        let main = plan.render_passes.iter().find(|it| passes(it).any(|name| name == "gbuffer")).unwrap();
        for name in ["environment", "transparent", "particles"] {
            assert!(passes(main).any(|pass| pass == name), "{name} is not in the main render pass with {aa}");
        }
        assert_eq!(
            (main.bandwidth.attachment_load_bytes, main.bandwidth.attachment_store_bytes),
            (0, 4 * PIXELS),
            "{aa}"
        );
    }
}

#[test]
fn every_effect_is_measured_and_gives_its_memory_back() {
    let (stage, _) = everything("");
    let mut rig = Rig::on(Driver::Mock, SIZE, PixelFormat::Srgb8);
    let attachments = |rig: &mut Rig, stage: &Stage, options: &str| {
        rig.render(stage, options);
        rig.offscreen.renderer().memory().attachment_bytes
    };
    let before = attachments(&mut rig, &plain(), "");
    assert!(attachments(&mut rig, &stage, EVERY_OPTION) > before);
    let planned: Vec<_> = rig.plan().render_passes.iter().flat_map(passes).collect();
    let measured = &rig.offscreen.renderer().measurements().unwrap().passes;
    assert_eq!(measured.iter().map(|pass| &pass.name).collect::<Vec<_>>(), planned);
    assert_eq!(attachments(&mut rig, &plain(), ""), before);
}
