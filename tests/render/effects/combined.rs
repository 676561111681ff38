//! Every effect at once, under each technique and anti-aliasing method.

use tilelight::{
    glam::{DVec3, Vec3, dvec3, vec3, vec4},
    headless::PixelFormat,
    scene::{Bounds, Camera, Handle, Instance, Light, MaterialMask, Particle, Particles, Probe, builtin},
};

use super::props::*;
use crate::{common::Driver, support::*};

const SIZE: [u32; 2] = [160, 120];
pub const EVERY_OPTION: &str = "ambient=sh shadows=on shadow_atlas=512 ssao=on glow=on motion_blur=on";
const ITEMS: [&str; 7] = ["probe", "field", "glass", "particles", "cut-out", "mask", "Fresnel curve"];

/// A scene with one of each of the [`ITEMS`] but `left_out`, and the object that is to move.
pub fn everything(left_out: &str) -> (Stage, Handle<Instance>) {
    let (mut stage, has) = (Stage::default(), |item: &str| item != left_out);
    let mask = MaterialMask::new(checks(&mut stage), stage.put(matte(vec3(0.7, 0.3, 0.2))));
    stage.floor(with(grey(), |it| it.mask = has("mask").then_some(mask)), 6.0);
    let probe = stage.put(Probe::new(DVec3::Y, Bounds::new(DVec3::splat(-3.0), DVec3::splat(3.0))));
    let ball = stage.object(builtin::sphere(), with(mirror(), |it| it.roughness = 0.5), at(DVec3::Y, 1.0));
    stage.update(ball, |it| it.probe = has("probe").then_some(probe)).unwrap();
    let pearl = with(matte(Vec3::splat(0.1)), |it| it.fresnel = has("Fresnel curve").then_some([0.9; 4]));
    stage.object(builtin::cube(), pearl, at(dvec3(2.6, 0.7, -1.0), 0.7));
    if has("field") {
        let field = stage.put(ball_field(Vec3::ZERO, 0.8, Vec3::Y));
        stage.object(
            builtin::cube(),
            with(grey(), |it| it.distance_field = Some(field)),
            at(dvec3(-2.4, 0.7, 0.0), 1.1),
        );
    }
    if has("glass") {
        stage.quad(blended(matte(Vec3::Z), 0.6), at(dvec3(2.0, 0.7, 2.0), 0.7));
    }
    if has("particles") {
        stage.put(Particles::from(vec![Particle::new(dvec3(-2.0, 0.5, 2.4), 0.8, vec4(0.0, 0.8, 0.8, 0.8))]));
    }
    let sieve = if has("cut-out") { perforated(&mut stage, matte(Vec3::X)) } else { matte(Vec3::X) };
    stage.quad(sieve, at(dvec3(-2.0, 1.7, -3.0), 1.7));
    stage.quad(with(grey(), |it| it.emissive = vec3(9.0, 6.0, 2.0)), at(dvec3(1.5, 1.6, -3.0), 0.3));
    let runner = stage.object(builtin::cube(), matte(Vec3::splat(0.02)), at(dvec3(0.0, 0.4, 2.6), 0.4));
    stage.put(Light::directional(vec3(0.7, -0.7, 0.3), Vec3::splat(2.0)));
    stage.put(Light::point(dvec3(1.0, 3.5, 2.0), Vec3::splat(9.0), 12.0));
    stage.set_environment(environment(|direction| 0.7 * sky(direction)));
    stage.camera(Camera::look_at(dvec3(0.0, 4.5, 7.0), dvec3(0.0, 0.3, 0.0)));
    (stage, runner)
}

/// The frame in which the runner has just moved.
fn picture(rig: &mut Rig, left_out: &str, options: &str) -> Result<Image, String> {
    let (mut stage, runner) = everything(left_out);
    stage.update(runner, |it| it.world_from_object.translation.x -= 0.9).unwrap();
    rig.configure(&format!("{EVERY_OPTION} brdf=blinn-phong {options}")).try_frame(&stage)?;
    stage.update(runner, |it| it.world_from_object.translation.x += 0.9).unwrap();
    rig.try_frame(&stage)
}

/// The other tests hold each effect to the truth in plain deferred frames. Here, wherever an effect changes that
/// frame, every other way of rendering must be much nearer to the frame with it than to the frame without.
fn assert_keep_every_effect(driver: Driver, ways: &[&str]) {
    let mut rig = Rig::on(driver, SIZE, PixelFormat::Radiance);
    let full = picture(&mut rig, "", "").unwrap();
    let items = ITEMS.map(|item| (item, picture(&mut rig, item, "").unwrap()));
    let options = ["shadows=off", "ssao=off", "glow=off", "motion_blur=off", "ambient=none ssao=off"];
    let options = options.map(|off| (off, picture(&mut rig, "", off).unwrap()));
    // Anti-aliasing rightly changes the pixels on edges.
    let (albedo, normals) =
        (picture(&mut rig, "", "show=albedo").unwrap(), picture(&mut rig, "", "show=normals").unwrap());
    let smooth = !&edges(&albedo).grown();
    let smooth = smooth.and(&!&edges(&normals).grown());

    let mut results = Vec::new();
    for way in ways {
        let ours = picture(&mut rig, "", way).unwrap_or_else(|error| panic!("{way}: {error}"));
        results.push(check_close(way, &ours, &full, &smooth, 0.04));
        for (effect, without) in items.iter().chain(&options) {
            let changed = full.difference(without).select(|change| change.max_element() > 0.03).and(&smooth);
            assert!(changed.count() >= 20, "{effect} changes only {} pixels", changed.count());
            let lost = ours.error(&full, &changed) / without.error(&full, &changed);
            results.push(check_at_most(&format!("{way}: {effect}"), lost, 0.3, [&ours, &full]));
        }
    }
    assert_all(results);
}

/// The pixels that differ much from the next one across or down.
fn edges(image: &Image) -> Mask {
    let [width, height] = image.size;
    let differs = |index: u32| {
        let (x, y) = (index % width, index / width);
        let next = [image.at((x + 1).min(width - 1), y), image.at(x, (y + 1).min(height - 1))];
        next.iter().any(|next| !next.abs_diff_eq(image.at(x, y), 0.15))
    };
    Mask::new(image.size, (0..width * height).map(differs).collect())
}

#[test]
fn every_technique_and_anti_aliasing_method_keeps_every_effect() {
    let ways = [
        "technique=forward aa=msaa",
        "technique=forward-multipass aa=edge-blur",
        "technique=prepass aa=msaa-edge edge_method=stencil",
        "technique=prepass-thin aa=msaa-rerender",
        "technique=hybrid aa=edge-noise lights=volumes",
        "technique=inferred aa=ssaa particle_scale=0.5",
        "aa=msaa-edge",
        "aa=msaa-edge preset=lean",
        "aa=msaa-bilateral gbuffer=fat",
        "aa=temporal gbuffer=palette passes=split",
    ];
    assert_keep_every_effect(Driver::Lavapipe, &ways);
}

#[test]
fn swiftshader_draws_every_effect_as_lavapipe_does() {
    let [first, second] = [Driver::Lavapipe, Driver::SwiftShader]
        .map(|driver| picture(&mut Rig::on(driver, SIZE, PixelFormat::Radiance), "", "").unwrap());
    assert_close("SwiftShader's effects", &second, &first, &Mask::all(SIZE), 0.02);
}
