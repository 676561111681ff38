//! Shadows near the camera, in scenes that reach far beyond it.

use tilelight::{
    glam::{DAffine3, DQuat, DVec3, Vec3, dvec3, vec3},
    scene::{Camera, Light, builtin},
};

use super::{WIDE, perspective};
use crate::{caster::Caster, effects::props::*, support::*};

/// A ground, seen by someone who stands on it.
fn field(half_width: f64) -> Stage {
    let mut stage = Stage::default();
    stage.floor(grey(), half_width);
    stage.camera(Camera::new(dvec3(0.0, 1.7, 4.5), DQuat::from_rotation_x(-0.26), perspective(f64::INFINITY)));
    stage
}

fn add_block(stage: &mut Stage, foot: DVec3, half_size: DVec3) {
    let place = DAffine3::from_translation(foot + half_size.y * DVec3::Y) * DAffine3::from_scale(half_size);
    stage.object(builtin::cube(), grey(), place);
}

fn sunny_field(half_width: f64) -> Stage {
    let mut stage = field(half_width);
    add_block(&mut stage, dvec3(-1.0, 0.0, 0.0), dvec3(0.2, 0.9, 0.15));
    add_block(&mut stage, dvec3(1.0, 0.0, 0.5), DVec3::splat(0.3));
    stage.put(Light::directional(vec3(0.66, -0.64, 0.38), Vec3::splat(3.0)));
    stage
}

/// The share of the light that reaches the pixels of `region` which shadow rays find dark.
fn check_leak(name: &str, ours: &Image, stage: &Stage, region: &Mask, bound: f64) -> Result<(), String> {
    let (unshadowed, truth) = (Caster::new(stage).render(WIDE), Caster::new(stage).with_shadows().render(WIDE));
    let dark = truth.select(|pixel| pixel.x == 0.0).and(&unshadowed.select(|pixel| pixel.x > 0.0)).and(region);
    assert!(dark.count() > 30, "{name}: only {} pixels are in shadow", dark.count());
    check_at_most(name, ours.sum(&dark) / unshadowed.sum(&dark), bound, [ours, &truth])
}

#[test]
fn a_plate_just_under_a_lamp_stops_its_light() {
    let (mut rig, lamp) = (Rig::new(WIDE), Light::point(2.5 * DVec3::Y, Vec3::splat(30.0), f32::INFINITY));
    rig.configure("shadows=on");
    let cases = [("point", lamp, 200.0), ("point", lamp, 2e4), ("spot", lamp.with_cone(-Vec3::Y, 0.8, 1.0), 2e4)];
    assert_all(cases.map(|(kind, light, half_width)| {
        let mut stage = field(half_width);
        stage.quad(grey(), at(2.3 * DVec3::Y, 0.15) * DAffine3::from_rotation_x(1.57));
        stage.put(light);
        check_leak(&format!("{kind} over a ground of {half_width}"), &rig.frame(&stage), &stage, &Mask::all(WIDE), 0.05)
    }));
}

#[test]
fn the_sun_casts_near_shadows_on_kilometres_of_ground() {
    let (mut rig, all) = (Rig::new(WIDE), Mask::all(WIDE));
    let cases = [
        (6.0, "", 0.05),
        (2e3, "", 0.15),
        (2e3, "cascades=1", 0.15),
        (2e3, "cascade_method=stencil", 0.15),
        (2e3, "preset=lean", 0.15),
    ];
    assert_all(cases.map(|(half_width, options, bound)| {
        let stage = sunny_field(half_width);
        let ours = rig.render(&stage, &format!("shadows=on {options}"));
        check_leak(&format!("sun on a ground of {half_width} {options}"), &ours, &stage, &all, bound)
    }));
}

#[test]
fn a_far_tower_keeps_its_shadow_unless_the_shadow_distance_ends_before_it() {
    let (mut stage, mut rig) = (sunny_field(2e3), Rig::new(WIDE));
    // The tower's shadow falls on a wall, since the ground is edge-on at this distance.
    add_block(&mut stage, dvec3(-160.0, 0.0, -500.0), dvec3(30.0, 120.0, 30.0));
    add_block(&mut stage, dvec3(40.0, 0.0, -440.0), dvec3(10.0, 60.0, 60.0));
    let distances = Caster::new(&stage).map(WIDE, |surface| DVec3::splat(surface.distance));
    let (near, far) = (distances.select(|it| it.x < 20.0), distances.select(|it| it.x > 300.0));

    let automatic = rig.render(&stage, "shadows=on");
    let short = rig.render(&stage, "shadows=on shadow_distance=20");
    assert_all([
        check_leak("near, automatic", &automatic, &stage, &near, 0.15),
        check_leak("far, automatic", &automatic, &stage, &far, 0.15),
        check_leak("near, within 20", &short, &stage, &near, 0.05),
    ]);
    assert_close("far, beyond 20", &short, &rig.render(&stage, ""), &far, 1e-3);
}
