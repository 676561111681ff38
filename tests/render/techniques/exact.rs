//! The exact techniques match the ray caster within 2% away from silhouettes, in every case.

use tilelight::{
    config::{Brdf, LightMethod, Technique},
    glam::{Vec3, dvec3},
    headless::PixelFormat,
    scene::Material,
};

use super::{
    TECHNIQUES,
    cases::{CASES, CROWDED_LIGHTS, HUNDREDS_OF_LIGHTS},
};
use crate::{caster::Caster, common::Driver, scenes::*, support::*};

/// Lavapipe rounds each blend into half floats towards zero. That loses half a unit in the last place on average, which
/// is at most 2⁻¹¹ of the sum so far, and the sum so far averages half of the whole. SwiftShader rounds to the nearest.
const LOST_TO_TRUNCATION: f64 = CROWDED_LIGHTS as f64 / 2048.0 / 2.0;

fn assert_every_case(driver: Driver, options: &str) {
    let options = format!("{options} light-buffer=rgba16f");
    let config = config(&options).resolved().unwrap();
    let blends_each_light = config.lights != LightMethod::Clustered || config.technique == Technique::ForwardMultipass;
    let mut rig = Rig::on(driver, SIZE, PixelFormat::Radiance);
    rig.configure(&options);
    assert_all(CASES.iter().map(|case| {
        let reference = if config.brdf == Brdf::Ggx { &case.ggx } else { &case.blinn_phong };
        let is_truncated = driver == Driver::Lavapipe && blends_each_light && case.name == HUNDREDS_OF_LIGHTS;
        let bound = if is_truncated { LOST_TO_TRUNCATION } else { 0.02 };
        rig.resize(reference.size);
        let name = format!("{} {driver:?} {options}", case.name);
        check_close(&name, &rig.frame(&case.stage), reference, &case.interior, bound)
    }));
}

macro_rules! exact {
    ($($name:ident: $driver:ident, $options:literal;)*) => {$(
        #[test]
        fn $name() {
            assert_every_case(Driver::$driver, $options);
        }
    )*};
}

exact! {
    deferred_clustered: Lavapipe, "lights=clustered";
    deferred_clustered_split: Lavapipe, "lights=clustered passes=split";
    deferred_fullscreen: Lavapipe, "lights=fullscreen";
    deferred_volumes: Lavapipe, "lights=volumes";
    deferred_stencil: Lavapipe, "lights=stencil";
    deferred_clustered_blinn_phong: Lavapipe, "lights=clustered brdf=blinn-phong";
    deferred_fullscreen_blinn_phong: Lavapipe, "lights=fullscreen brdf=blinn-phong";
    deferred_volumes_blinn_phong: Lavapipe, "lights=volumes brdf=blinn-phong";
    deferred_stencil_blinn_phong: Lavapipe, "lights=stencil brdf=blinn-phong";
    forward: Lavapipe, "technique=forward";
    forward_split: Lavapipe, "technique=forward passes=split";
    forward_blinn_phong: Lavapipe, "technique=forward brdf=blinn-phong";
    multipass: Lavapipe, "technique=forward-multipass";
    multipass_blinn_phong: Lavapipe, "technique=forward-multipass brdf=blinn-phong";
    prepass_clustered: Lavapipe, "technique=prepass lights=clustered";
    prepass_fullscreen: Lavapipe, "technique=prepass lights=fullscreen";
    prepass_volumes: Lavapipe, "technique=prepass lights=volumes";
    prepass_stencil: Lavapipe, "technique=prepass lights=stencil";
    hybrid_clustered: Lavapipe, "technique=hybrid lights=clustered";
    hybrid_fullscreen: Lavapipe, "technique=hybrid lights=fullscreen";
    hybrid_volumes: Lavapipe, "technique=hybrid lights=volumes";
    hybrid_stencil: Lavapipe, "technique=hybrid lights=stencil";
    swiftshader_deferred: SwiftShader, "lights=clustered";
    swiftshader_forward: SwiftShader, "technique=forward";
    swiftshader_prepass_stencil: SwiftShader, "technique=prepass lights=stencil";
    swiftshader_hybrid_volumes_split: SwiftShader, "technique=hybrid lights=volumes passes=split";
}

#[test]
fn hundreds_of_lights_blended_one_by_one_add_up_on_swiftshader() {
    let case = CASES.iter().find(|case| case.name == HUNDREDS_OF_LIGHTS).unwrap();
    let mut rig = Rig::on(Driver::SwiftShader, SIZE, PixelFormat::Radiance);
    let methods = ["lights=fullscreen", "lights=volumes", "lights=stencil", "technique=forward-multipass"];
    assert_all(methods.map(|options| {
        let ours = rig.render(&case.stage, &format!("{options} light-buffer=rgba16f"));
        check_close(&format!("{CROWDED_LIGHTS} lights {options}"), &ours, &case.ggx, &case.interior, 0.02)
    }));
}

#[test]
fn split_passes_give_the_picture_of_merged_ones() {
    let (stage, mut rig) = (with(yard(), add_boards), Rig::new(SIZE));
    let techniques = TECHNIQUES.map(|technique| format!("technique={technique}"));
    let others = ["lights=stencil", "lights=volumes gbuffer=fat", "aa=msaa", "technique=prepass aa=msaa-edge"];
    assert_all(techniques.iter().map(String::as_str).chain(others).map(|options| {
        let [merged, split] =
            ["merged", "split"].map(|passes| rig.render(&stage, &format!("{options} passes={passes}")));
        check_close(&format!("split {options}"), &split, &merged, &Mask::all(SIZE), 1e-5)
    }));
}

#[test]
fn a_hundred_thousand_lights_are_all_applied() {
    const SIZE: [u32; 2] = [48, 32];
    let stage = yard_lit_by(swarm(100_000, [dvec3(-5.0, 0.15, -5.0), dvec3(5.0, 0.5, 5.0)], 0.002, 0.45));
    let caster = Caster::new(&stage);
    let (reference, interior, mut rig) = (caster.render(SIZE), caster.interior(SIZE), Rig::new(SIZE));
    for options in ["technique=deferred", "technique=forward"] {
        assert_close(&format!("100000 lights {options}"), &rig.render(&stage, options), &reference, &interior, 0.02);
    }
}

#[test]
fn lights_that_move_change_and_go_are_seen_in_the_next_frame() {
    let (mut stage, mut rig) = (bare_yard(), Rig::new(SIZE));
    let [first, second, spot, _] = lamps().map(|light| stage.put(light));
    let changes: [&dyn Fn(&mut Stage); 5] = [
        &|_| {},
        &|stage| stage.update(first, |light| light.position.x += 2.0).unwrap(),
        &|stage| stage.update(second, |light| (light.range, light.intensity) = (9.0, Vec3::X * 30.0)).unwrap(),
        &|stage| _ = stage.remove(spot).unwrap(),
        &|stage| _ = stage.camera(with(camera(perspective(0.1, 40.0)), |camera| camera.position.x -= 1.5)),
    ];
    for (step, change) in changes.into_iter().enumerate() {
        change(&mut stage);
        let caster = Caster::new(&stage);
        assert_close(&format!("change {step}"), &rig.frame(&stage), &caster.render(SIZE), &caster.interior(SIZE), 0.02);
    }
}

/// [`Image`] refuses a picture with a NaN or an infinity.
#[test]
fn extreme_lights_and_materials_stay_finite() {
    use tilelight::scene::{Light, builtin};
    let mut stage = yard();
    stage.object(builtin::sphere(), Material::new(Vec3::ONE, 1.0, 0.0), at(dvec3(0.0, 0.5, 2.0), 0.5));
    stage.object(builtin::sphere(), Material::new(Vec3::ZERO, 0.0, 0.0), at(dvec3(-1.0, 0.3, 3.0), 0.3));
    stage.object(builtin::cube(), Material::default(), at(dvec3(1.0, 1.0, 2.0), 0.0));
    stage.quad(
        with(Material::default(), |material| material.emissive = Vec3::splat(1e30)),
        at(dvec3(3.0, 2.0, -2.0), 0.5),
    );
    stage.lights([
        Light::point(dvec3(1.0, 0.0, 2.5), Vec3::ONE, 2.0),
        Light::point(dvec3(0.0, 1.2, 2.4), Vec3::splat(1e30), 1.0),
        Light::point(dvec3(0.0, 1.3, 2.4), Vec3::splat(1e30), 1.0).with_cone(Vec3::NEG_Y, 0.5, 0.5),
        Light::point(EYE, Vec3::ZERO, 1e-20),
    ]);
    let mut rig = Rig::new(SIZE);
    let techniques = TECHNIQUES.map(|technique| format!("technique={technique}"));
    let others = [
        "lights=volumes",
        "aa=msaa-edge",
        "aa=msaa resolve=hardware lights=volumes",
        "technique=prepass specular=length lights=volumes",
    ];
    for options in techniques.iter().map(String::as_str).chain(others) {
        let picture = rig.render(&stage, options);
        assert!(picture.pixels.iter().all(|pixel| pixel.min_element() >= 0.0), "{options}");
        assert!(picture.select(|pixel| pixel.min_element() > 1e4).count() > 20, "{options} lost the brightest light");
    }
}
