//! Shadow maps against shadow rays.

use std::f64::consts::FRAC_PI_2;

use tilelight::{
    glam::{DAffine3, DQuat, DVec3, Vec3, dvec3, vec3},
    scene::{Camera, Instance, Light, Projection, builtin},
};

use super::props::*;
use crate::{caster::Caster, scenes::transformed, support::*};

/// The most error that shadows may leave, as a share of the error of having none.
const BOUND: f64 = 0.2;
const SLANT: Vec3 = vec3(0.5, -0.8, -0.35);

/// A block, a ball and a floating slab on a floor.
fn yard(lights: impl IntoIterator<Item = Light>) -> Stage {
    let mut stage = Stage::default();
    stage.floor(grey(), 6.0);
    stage.object(builtin::cube(), grey(), at(dvec3(-1.6, 0.6, -0.5), 0.6) * DAffine3::from_rotation_y(0.5));
    stage.object(builtin::sphere(), grey(), at(dvec3(1.3, 0.8, 0.4), 0.8));
    stage.object(builtin::cube(), grey(), at(dvec3(-0.6, 1.3, 1.6), 0.7) * DAffine3::from_scale(dvec3(1.0, 0.05, 0.6)));
    stage.lights(lights);
    stage.camera(Camera::look_at(dvec3(1.5, 6.0, 6.5), DVec3::ZERO));
    stage
}

fn kinds() -> [(&'static str, Light); 4] {
    let lamp = |position, range| Light::point(position, Vec3::splat(30.0), range);
    [
        ("sun", Light::directional(SLANT, Vec3::splat(3.0))),
        ("spot", lamp(dvec3(-2.5, 4.5, 2.0), 14.0).with_cone(SLANT, 0.6, 0.8)),
        ("widest spot", lamp(dvec3(0.0, 2.4, 0.3), 12.0).with_cone(-Vec3::Y, 1.4, 1.57)),
        ("point", lamp(dvec3(0.0, 2.4, 0.3), 25.0)),
    ]
}

/// What the ray caster says of a scene.
struct Truth {
    shadowed: Image,
    unshadowed: Image,
    interior: Mask,
    /// On the share of the shadows that is wrong, and on the share of fully lit pixels that are darkened.
    bounds: [f64; 2],
}

impl Truth {
    fn of(stage: &Stage) -> Self {
        let caster = Caster::new(stage);
        let (unshadowed, interior) = (caster.render(SIZE), caster.interior(SIZE));
        Self { shadowed: caster.with_shadows().render(SIZE), unshadowed, interior, bounds: [BOUND, 0.001] }
    }

    fn check(&self, name: &str, ours: &Image) -> [Result<(), String>; 2] {
        let without = self.unshadowed.error(&self.shadowed, &self.interior);
        assert!(without > 0.02 * self.shadowed.sum(&self.interior), "{name}: the scene has too little shadow");
        let left = ours.error(&self.shadowed, &self.interior) / without;

        // Acne darkens pixels that are in full light and far from any shadow.
        let in_shadow = self.shadowed.difference(&self.unshadowed).select(|lost| lost.max_element() > 0.0);
        let bright = self.shadowed.select(|pixel| pixel.x > 0.2 * self.shadowed.mean().x);
        let clear = (!&in_shadow.grown().grown()).and(&self.interior).and(&bright);
        let kept = ours.within(&clear).zip(self.shadowed.within(&clear)).map(|(ours, truth)| ours.x / truth.x);
        let darkened = kept.filter(|&share| share < 0.95).count() as f64 / clear.count() as f64;
        let (pictures, [bound, acne]) = ([ours, &self.shadowed], self.bounds);
        [check_at_most(name, left, bound, pictures), check_at_most(&format!("{name}: acne"), darkened, acne, pictures)]
    }
}

fn assert_matches_rays(name: &str, stage: &Stage, options: &[&str]) {
    let (truth, mut rig) = (Truth::of(stage), Rig::new(SIZE));
    assert_all(options.iter().flat_map(|options| {
        truth.check(&format!("{name} {options}"), &rig.render(stage, &format!("shadows=on {options}")))
    }));
}

#[test]
fn each_kind_of_light_matches_shadow_rays_at_any_scale() {
    let (mut rig, mut results) = (Rig::new(SIZE), Vec::new());
    rig.configure("shadows=on");
    for (kind, light) in kinds() {
        let truth = Truth::of(&yard([light]));
        for (scale, origin) in [(1.0, 0.0), (1e-4, 0.0), (1e4, 0.0), (1.0, 6e6)] {
            let ours = rig.frame(&transformed(&yard([light]), scale, DVec3::splat(origin)));
            results.extend(truth.check(&format!("{kind} shadow, scale {scale} at {origin}"), &ours));
        }
    }
    assert_all(results);
}

#[test]
fn each_kind_of_light_matches_shadow_rays_in_16_bits_and_a_fitted_atlas() {
    let (mut rig, mut results) = (Rig::new(SIZE), Vec::new());
    rig.configure("shadows=on shadow_depth=d16 shadow_sizing=fit");
    for (kind, light) in kinds() {
        let truth = Truth::of(&yard([light]));
        for scale in [1.0, 1e-4, 1e4] {
            let ours = rig.frame(&transformed(&yard([light]), scale, DVec3::ZERO));
            results.extend(truth.check(&format!("lean {kind} shadow, scale {scale}"), &ours));
        }
    }
    assert_all(results);
}

#[test]
fn grazing_light_leaves_no_acne() {
    let low_lamp = Light::point(dvec3(-9.0, 1.5, 2.0), Vec3::splat(200.0), f32::INFINITY);
    let low_sun = Light::directional(vec3(1.0, -0.1, -0.3), Vec3::ONE);
    assert_matches_rays("low sun", &yard([low_sun]), &["", "preset=lean"]);
    let stage = yard([low_lamp]);
    assert_matches_rays("low lamp", &stage, &["", "shadow_depth=d16"]);
    // A fitted atlas gives the lamp 384 texels a face in place of 1,024. The lamp meets the cube's top at two degrees, so
    // the one texel that holds the cube's edge is stretched over a corner of that top, and dims it.
    let truth = Truth { bounds: [0.3, 0.01], ..Truth::of(&stage) };
    assert_all(truth.check("low lamp preset=lean", &Rig::new(SIZE).render(&stage, "shadows=on preset=lean")));
}

#[test]
fn every_way_of_applying_the_maps_matches() {
    let options = [
        "cascades=1",
        "cascade_method=stencil",
        "cascade_method=stencil cascades=2 lights=volumes",
        "shadow_maps=reuse passes=split",
        "shadow_maps=reuse passes=split lights=stencil cascade_method=stencil",
        "lights=fullscreen gbuffer=fat",
    ];
    assert_matches_rays("all lights", &yard(kinds().map(|(_, light)| light)), &options);
}

#[test]
fn lamps_with_and_without_shadows_each_count_once_in_any_order() {
    let lamp = |index: u32, casts_shadow| {
        let place = dvec3(1.3 * f64::from(index) - 2.6, 2.4, 0.8 * f64::from(index % 2));
        with(Light::point(place, Vec3::splat(10.0), 5.0), |it| it.casts_shadow = casts_shadow)
    };
    let mut rig = Rig::new(SIZE);
    for shadowed in [0b10000, 0b01010, 0b10101, 0b11111] {
        let stage = yard((0..5).map(|index| lamp(index, shadowed >> index & 1 == 1)));
        // With a draw for each light, no list is read.
        let options = |method| format!("shadows=on shadow_atlas=1024 light_buffer=rgba16f lights={method}");
        let [listed, drawn] = ["clustered", "fullscreen"].map(|method| rig.render(&stage, &options(method)));
        assert_close(&format!("lamps {shadowed:05b}"), &listed, &drawn, &Mask::all(SIZE), 3e-3);
    }
}

#[test]
fn cascades_serve_near_and_far_in_a_long_street() {
    let mut stage = Stage::default();
    stage.floor(grey(), 150.0);
    for step in 0..9 {
        let distance = 1.8_f64.powi(step);
        stage.object(builtin::cube(), grey(), at(dvec3(-0.25, 0.1, -1.0) * distance, 0.1 * distance));
    }
    stage.put(Light::directional(vec3(1.0, -0.35, 0.2), Vec3::splat(3.0)));
    stage.camera(Camera::look_at(dvec3(0.0, 1.0, 1.5), dvec3(0.0, 0.0, -4.0)));
    assert_matches_rays("street", &stage, &["", "cascade_method=stencil", "preset=lean"]);
}

#[test]
fn a_point_lights_faces_meet_without_seams() {
    let mut stage = Stage::default();
    stage.object(builtin::cube(), with(grey(), |it| it.double_sided = true), at(DVec3::ZERO, 3.0));
    stage.put(Light::point(dvec3(0.3, -0.2, 0.1), Vec3::splat(20.0), 20.0));
    let mut caged = stage.clone();
    caged.object(builtin::sphere(), with(grey(), |it| it.double_sided = true), at(dvec3(0.3, -0.2, 0.1), 0.5));
    let (mut plain, mut shadowed) = (Rig::new(SIZE), Rig::new(SIZE));
    shadowed.configure("shadows=on shadow_atlas=512");
    // Three faces meet towards each corner, and these four corners see all twelve seams.
    for corner in [dvec3(1.0, 1.0, 1.0), dvec3(1.0, -1.0, -1.0), dvec3(-1.0, 1.0, -1.0), dvec3(-1.0, -1.0, 1.0)] {
        for stage in [&mut stage, &mut caged] {
            stage.camera(Camera::look_at(0.7 * corner, 3.0 * corner));
        }
        let (lit, open, shut) = (plain.frame(&stage), shadowed.frame(&stage), shadowed.frame(&caged));
        let dark_seam = open.worst_error(&lit, &Caster::new(&stage).interior(SIZE)) / lit.mean().x;
        assert_at_most("dark seams", dark_seam, 0.02, [&open, &lit]);
        assert_at_most("bright seams", shut.mean().x, 0.0, [&shut, &lit]);
    }
}

/// Looks straight down at a floor from a height of 4, and sees 4 units of it. The caster is above the camera.
fn under_a_blade() -> (Stage, Camera) {
    let mut stage = Stage::default();
    stage.floor(grey(), 20.0);
    let blade = at(dvec3(-3.0, 6.0, 0.0), 1.0) * DAffine3::from_rotation_y(0.4) * DAffine3::from_rotation_x(FRAC_PI_2);
    stage.quad(grey(), blade);
    stage.put(Light::directional(vec3(0.5, -1.0, 0.0), Vec3::splat(3.0)));
    let projection = Projection::Perspective { yfov: 2.0 * 0.5_f64.atan(), near: 0.1, far: 50.0 };
    let camera = Camera::new(4.0 * DVec3::Y, DQuat::from_rotation_x(-FRAC_PI_2), projection);
    stage.camera(camera.clone());
    (stage, camera)
}

#[test]
fn casters_outside_the_view_count_whichever_way_they_face() {
    let (mut stage, _) = under_a_blade();
    assert_matches_rays("unseen caster", &stage, &[""]);
    let (sun, _) = stage.iter::<Light>().next().unwrap();
    stage.set(sun, Light::point(dvec3(-6.0, 12.0, 0.0), Vec3::splat(300.0), 40.0)).unwrap();
    assert_matches_rays("unseen caster of a lamp", &stage, &[""]);
}

#[test]
fn cascades_do_not_shimmer_as_the_camera_moves_and_turns() {
    let (mut stage, camera) = under_a_blade();
    let [mut plain, mut shadowed] = [Rig::new(SIZE), Rig::new(SIZE)];
    // Texels much larger than pixels make any shift of their grid plain.
    shadowed.configure("shadows=on shadow_atlas=256");
    let mut visibility = |camera: Camera| {
        stage.camera(camera);
        let (with, without) = (shadowed.frame(&stage), plain.frame(&stage));
        Image::new(SIZE, with.pixels.iter().zip(&without.pixels).map(|(with, without)| with / without).collect())
    };
    let (first, side) = (visibility(camera.clone()), SIZE[0]);
    assert!(first.select(|seen| (0.1..0.9).contains(&seen.x)).count() > 100, "the shadow has no soft edge to watch");
    let moved = |from: &dyn Fn(u32, u32) -> DVec3| {
        Image::new(SIZE, (0..side * side).map(|i| from(i % side, i / side)).collect())
    };
    // Further left a coarser cascade takes over, at a line that rightly moves with the camera.
    let middle = region(|place| (-0.15..0.8).contains(&place.x));
    for pixels in [1, 3, 7] {
        let ours = visibility(with(camera.clone(), |it| it.position.x += f64::from(pixels) * 4.0 / f64::from(side)));
        let expected = moved(&|x, y| first.at((x + pixels).min(side - 1), y));
        assert_at_most("shimmer", ours.worst_error(&expected, &middle), 0.03, [&ours, &expected]);
    }
    let ours = visibility(with(camera, |it| it.rotation *= DQuat::from_rotation_z(FRAC_PI_2)));
    let expected = moved(&|x, y| first.at(y, side - 1 - x));
    assert_at_most("shimmer on turning", ours.worst_error(&expected, &middle), 0.03, [&ours, &expected]);
}

#[test]
fn cut_outs_cast_their_pattern_and_flags_turn_shadows_off() {
    let fill = with(Light::point(dvec3(3.0, 3.0, 3.0), Vec3::splat(8.0), 20.0), |it| it.casts_shadow = false);
    let mut stage = yard([Light::directional(SLANT, Vec3::splat(3.0)), fill]);
    let sieve = perforated(&mut stage, grey());
    stage.quad(sieve, at(dvec3(-2.5, 7.0, 2.0), 2.5) * DAffine3::from_rotation_x(-FRAC_PI_2));
    let (block, _) = stage.iter::<Instance>().nth(1).unwrap();
    stage.update(block, |it| it.casts_shadow = false).unwrap();
    assert_matches_rays("cut-out", &stage, &[""]);
}

#[test]
fn shadows_follow_a_moving_caster_and_light() {
    let (mut stage, mut rig) = (yard([kinds()[1].1]), Rig::new(SIZE));
    rig.render(&stage, "shadows=on");
    let (ball, _) = stage.iter::<Instance>().nth(2).unwrap();
    stage.update(ball, |it| it.world_from_object.translation.z -= 2.0).unwrap();
    assert_all(Truth::of(&stage).check("moved caster", &rig.frame(&stage)));
    let (spot, _) = stage.iter::<Light>().next().unwrap();
    stage.update(spot, |it| it.position.z -= 2.0).unwrap();
    assert_all(Truth::of(&stage).check("moved light", &rig.frame(&stage)));
}

#[test]
fn past_the_budget_the_brightest_light_keeps_its_shadow_and_the_user_is_told() {
    let faint = |index: u32| Light::point(dvec3(f64::from(index) / 20.0 - 2.5, 3.0, 0.0), Vec3::splat(1e-4), 14.0);
    let mut rig = Rig::new(SIZE);
    rig.render(&yard([kinds()[1].1]), "shadows=on shadow_atlas=512");
    assert_eq!(rig.offscreen.take_warnings(), [""; 0]);

    let stage = yard((0..50).map(faint).chain([kinds()[1].1]).chain((50..100).map(faint)));
    let [kept, _] = Truth::of(&yard([kinds()[1].1])).check("over budget", &rig.frame(&stage));
    assert_all([kept]);
    let warnings = rig.offscreen.take_warnings();
    assert!(matches!(&warnings[..], [warning] if warning.contains("shadow")), "{warnings:?}");
    rig.frame(&stage);
    assert_eq!(rig.offscreen.take_warnings(), [""; 0], "it is said once");
}
