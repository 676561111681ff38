//! Custom passes, and the two that ship as an example.

#[path = "../../../examples/custom_passes/finishes.rs"]
mod finishes;

use tilelight::{
    glam::{DVec3, Vec3, dvec3, vec3, vec4},
    report::PlanReport,
    scene::{Camera, CustomBlend, CustomPass, CustomTarget, Handle, Instance, Light, Material, builtin},
};

use super::props::*;
use crate::{caster::Caster, support::*};

const PALETTE: &str = "gbuffer=palette normals=oct12";
const FROM_PLACE: &str = r#"#version 450
#include "custom.glsl"
vec4 shade(Surface surface) {
    return vec4(parameter(3).rgb * abs(world_position(surface) + world_direction(surface.normal)), parameter(3).a);
}"#;

/// Two balls of one material, and a post of another that stands in front of the first.
fn still_life() -> (Stage, Handle<Instance>, Handle<Material>) {
    let mut stage = Stage::default();
    let (mesh, material) = (stage.put(builtin::sphere()), stage.put(grey()));
    stage.object(builtin::cube(), grey(), at(dvec3(-0.9, -0.4, 1.4), 0.3));
    let [left, _] = [-1.1, 1.1].map(|x| stage.put(Instance::new(mesh, material, at(x * DVec3::X, 1.0))));
    stage.put(Light::directional(vec3(0.1, -0.3, -1.0), Vec3::splat(3.0)));
    stage.camera(Camera::look_at(dvec3(0.0, 0.5, 5.0), DVec3::ZERO));
    (stage, left, material)
}

#[test]
fn a_shader_compiled_for_one_view_draws_both_eyes() {
    let ((mut stage, ball, _), shader) = (still_life(), finishes::compile(FROM_PLACE).unwrap());
    let pass = CustomPass::new("place", shader, CustomTarget::Instance(ball));
    stage.put(with(pass, |pass| pass.parameters[3] = vec4(0.1, 0.2, 0.3, 0.4)));
    let eyes = [-1.0, 1.0].map(|x| stage.put(Camera::look_at(dvec3(x, 0.5, 5.0), x * DVec3::X)));
    stage.use_eyes(Some(eyes)).unwrap();
    let mut rig = Rig::on(crate::common::Driver::SwiftShader, SIZE, tilelight::headless::PixelFormat::Radiance);
    let both = crate::stereo::halves(&rig.render(&stage, &format!("{PALETTE} views=2")));
    for (ours, eye) in both.iter().zip(eyes) {
        stage.use_camera(eye).unwrap();
        assert_close("custom pass in stereo", ours, &rig.render(&stage, PALETTE), &Mask::all(SIZE), 1e-4);
    }
}

#[test]
fn a_shader_is_blended_onto_its_object_or_material_alone() {
    let ((mut stage, left, material), shader) = (still_life(), finishes::compile(FROM_PLACE).unwrap());
    let pass = stage.put(CustomPass::new("place", shader, CustomTarget::Instance(left)));
    let mut rig = Rig::new(SIZE);
    for (target, blend, options) in [
        (CustomTarget::Instance(left), CustomBlend::Add, ""),
        (CustomTarget::Material(material), CustomBlend::Multiply, ""),
        (CustomTarget::Instance(left), CustomBlend::Over, "aa=msaa-edge"),
        (CustomTarget::Material(material), CustomBlend::Add, "technique=hybrid passes=split"),
        (CustomTarget::Material(material), CustomBlend::Multiply, "aa=ssaa light_buffer=srgb8"),
    ] {
        stage
            .update(pass, |it| (it.target, it.blend, it.parameters[3]) = (target, blend, vec4(0.1, 0.2, 0.3, 0.4)))
            .unwrap();
        let brdf = config(options).resolved().unwrap().brdf;
        let caster = Caster::new(&stage).brdf(brdf);
        let expected = caster.map(SIZE, |surface| {
            let (lit, own) =
                (caster.reflected(surface).total(), dvec3(0.1, 0.2, 0.3) * (surface.position + surface.normal).abs());
            match blend {
                _ if ![CustomTarget::Instance(surface.instance), CustomTarget::Material(surface.material)]
                    .contains(&target) =>
                {
                    lit
                }
                CustomBlend::Add => lit + own,
                CustomBlend::Multiply => lit * own,
                _ => 0.6 * lit + own,
            }
        });
        let ours = rig.render(&stage, &format!("{PALETTE} {options}"));
        assert_close(&format!("custom {blend:?} {options}"), &ours, &expected, &caster.interior(SIZE), 0.02);
    }
}

#[test]
fn a_pass_is_named_counted_and_refused_without_the_palette() {
    let ((mut stage, left, _), mut rig) = (still_life(), Rig::new(SIZE));
    stage.put(finishes::dirt(CustomTarget::Instance(left)).unwrap());
    let draws = |rig: &mut Rig, stage: &Stage| {
        let pass = rig.count(stage, PALETTE).passes.into_iter().find(|pass| pass.name == "custom: dirt").unwrap();
        (pass.draws, pass.samples_passed.unwrap())
    };
    let pixels =
        Caster::new(&stage).map(SIZE, |it| DVec3::splat(f64::from(it.instance == left))).select(|it| it.x > 0.0);
    let (count, samples) = draws(&mut rig, &stage);
    assert!(count == 1 && samples.abs_diff(pixels.count() as u64) < 10, "{samples} samples for {}", pixels.count());
    assert_eq!(rig.plan().bandwidth.attachment_load_bytes, 0);
    stage.update(left, |it| it.world_from_object.translation.x = -50.0).unwrap();
    assert_eq!(draws(&mut rig, &stage), (0, 0), "its bounds are off the screen");
    let refusal = rig.configure("").try_frame(&stage).unwrap_err();
    assert!(refusal.contains("--gbuffer palette"), "{refusal}");
}

#[test]
fn the_showcase_has_both_finishes_with_the_palette_and_is_not_refused_without() {
    let scene = builtin::load("showcase").unwrap().scene;
    for (options, count) in [(PALETTE, 2), ("technique=forward", 0)] {
        let plan = PlanReport::without_device(&config(options), &scene, SIZE).unwrap();
        let passes = plan.render_passes.iter().flat_map(|it| &it.subpasses).flat_map(|it| &it.passes);
        assert_eq!(passes.filter(|name| name.starts_with("custom")).count(), count);
    }
}

#[test]
fn dirt_stays_put_on_the_surface_and_gathers_near_the_ground() {
    let (mut stage, mut rig) = (Stage::default(), Rig::new(SIZE));
    let bare = with(builtin::quad(), |it| it.uvs[0].clear());
    let wall = stage.object(bare, unlit(Vec3::ONE), at(DVec3::ZERO, 4.0));
    stage.put(with(finishes::dirt(CustomTarget::Instance(wall)).unwrap(), |it| it.parameters[1].y = -1.0));
    stage.camera(head_on());
    let first = rig.render(&stage, PALETTE);
    assert!(first.pixels.iter().all(|pixel| pixel.max_element() <= 1.001 && pixel.x >= pixel.z));
    let (low, high) = (first.sum(&region(|place| place.y < -0.75)), first.sum(&region(|place| place.y > 0.75)));
    assert!(low < 0.75 * high, "{low} near the ground and {high} above");
    assert!(first.select(|pixel| pixel.z > 0.95).count() > 500, "nothing is clean");

    stage.camera(with(head_on(), |it| it.rotation = tilelight::glam::DQuat::from_rotation_z(std::f64::consts::PI)));
    let upside_down = Image::new(SIZE, rig.frame(&stage).pixels.into_iter().rev().collect());
    assert_same("dirt", &upside_down, &first);
}

#[test]
fn car_paint_adds_a_clear_coat_and_a_tint_towards_the_outline() {
    let (mut stage, mut rig) = (Stage::default(), Rig::new(SIZE));
    let ball = stage.object(builtin::sphere(), unlit(Vec3::ZERO), at(DVec3::ZERO, 1.0));
    let paint = finishes::car_paint(CustomTarget::Instance(ball), Vec3::X).unwrap();
    stage.put(with(paint, |it| it.parameters[1].w = 0.05));
    stage.set_environment(environment(sky));
    stage.camera(head_on());
    let (ours, caster) = (rig.render(&stage, &format!("{PALETTE} ambient=sh")), Caster::new(&stage));
    let coat =
        caster.map(SIZE, |it| sky((-it.to_eye).reflect(it.normal)) * (0.04 + 0.96 * (1.0 - it.normal.z).powi(5)));
    let (untinted, inside) =
        (|image: &Image| image.map(|color| color.with_x(0.0)), region(|place| place.length() < 0.95));
    assert_close("clear coat", &untinted(&ours), &untinted(&coat), &inside, 0.02);
    let tint = ours.difference(&coat).map(|color| color.x * DVec3::X);
    let mean = |ring: Mask| tint.sum(&ring) / ring.count() as f64;
    assert!(mean(region(|it| (0.85..0.95).contains(&it.length()))) > 10.0 * mean(region(|it| it.length() < 0.3)));
}
