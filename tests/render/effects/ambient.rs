//! Environments as background, diffuse light and reflections.

use std::f64::consts::PI;

use tilelight::{
    glam::{DVec3, Vec3, dvec3},
    scene::{Camera, Light, Material, builtin},
};

use super::props::*;
use crate::{caster::Caster, support::*};

/// A Fresnel curve of zeros leaves the diffuse term alone.
fn lambertian() -> Material {
    with(matte(Vec3::ONE), |it| it.fresnel = Some([0.0; 4]))
}

/// A ball under an environment, seen from a slant so that view and world axes differ.
fn ball(material: Material, radiance: impl Fn(DVec3) -> DVec3) -> Stage {
    let mut stage = Stage::default();
    stage.object(builtin::sphere(), material, at(DVec3::ZERO, 1.0));
    stage.set_environment(environment(radiance));
    stage.camera(Camera::look_at(dvec3(1.3, 1.0, 2.0), DVec3::ZERO));
    stage
}

fn covered(stage: &Stage) -> Mask {
    let caster = Caster::new(stage);
    caster.map(SIZE, |_| DVec3::ONE).select(|hit| hit.x > 0.0).and(&caster.interior(SIZE))
}

/// What a white Lambertian surface reflects of the sky, by brute force.
fn integrated(normal: DVec3) -> DVec3 {
    directions(32).map(|(from, solid_angle)| sky(from) * from.dot(normal).max(0.0) * solid_angle / PI).sum()
}

#[test]
fn diffuse_light_matches_integration() {
    let (stage, mut rig) = (ball(lambertian(), sky), Rig::new(SIZE));
    let expected = Caster::new(&stage).map(SIZE, |surface| integrated(surface.normal));
    for (options, bound) in [("ambient=sh", 0.02), ("ambient=cube", 0.1)] {
        assert_close(options, &rig.render(&stage, options), &expected, &covered(&stage), bound);
    }
}

#[test]
fn the_ambient_cube_is_exact_along_the_axes() {
    let mut stage = ball(lambertian(), sky);
    stage.object(builtin::cube(), lambertian(), at(DVec3::ZERO, 1.1));
    let mut rig = Rig::new(SIZE);
    for side in [3.0, -3.0] {
        stage.camera(Camera::look_at(DVec3::splat(side), DVec3::ZERO));
        let expected = Caster::new(&stage).map(SIZE, |surface| integrated(surface.normal));
        assert_close("cube axes", &rig.render(&stage, "ambient=cube"), &expected, &covered(&stage), 0.01);
    }
}

#[test]
fn white_surfaces_vanish_in_a_furnace() {
    let (mut stage, mut rig) = (ball(grey(), |_| DVec3::splat(2.0)), Rig::new(SIZE));
    let ((material, _), even) = (stage.iter::<Material>().next().unwrap(), drawn(|_| DVec3::splat(2.0)));
    for ambient in ["ambient=sh", "ambient=cube"] {
        rig.configure(ambient);
        for (metallic, roughness) in
            [(0.0, 0.0), (0.0, 0.5), (0.0, 1.0), (0.5, 0.7), (1.0, 0.0), (1.0, 0.5), (1.0, 1.0)]
        {
            stage.set(material, Material::new(Vec3::ONE, metallic, roughness)).unwrap();
            let (ours, name) = (rig.frame(&stage), format!("furnace {ambient} {metallic} {roughness}"));
            assert_at_most(&name, ours.worst_error(&even, &Mask::all(SIZE)) / 2.0, 0.01, [&ours, &even]);
        }
    }
}

#[test]
fn the_background_and_a_mirror_show_the_panorama() {
    let (stage, mut rig) = (ball(mirror(), sky), Rig::new(SIZE));
    let ours = rig.render(&stage, "ambient=sh exposure=0.25");
    let reflected = Caster::new(&stage).map(SIZE, |surface| sky((-surface.to_eye).reflect(surface.normal)));
    assert_close("mirror", &ours, &reflected, &covered(&stage), 0.01);

    let mut enclosed = stage.clone();
    enclosed.object(builtin::cube(), with(grey(), |it| it.double_sided = true), at(DVec3::ZERO, 9.0));
    let behind = Caster::new(&enclosed).map(SIZE, |surface| sky(-surface.to_eye));
    assert_close("background", &ours, &behind, &!&covered(&stage).grown().grown(), 0.01);
}

#[test]
fn a_rough_reflection_matches_integration_where_the_surface_faces_the_eye() {
    let (stage, mut rig) = (ball(with(mirror(), |it| it.roughness = 0.6), sky), Rig::new(SIZE));
    let alpha2 = 0.6_f64.powi(4);
    let lobe = |axis: DVec3| {
        let weighted = directions(48).map(|(from, solid_angle)| {
            let spread = (from + axis).normalize().dot(axis).powi(2) * (alpha2 - 1.0) + 1.0;
            sky(from).extend(1.0) * solid_angle * from.dot(axis).max(0.0) / spread.powi(2)
        });
        let sum: tilelight::glam::DVec4 = weighted.sum();
        sum.truncate() / sum.w
    };
    let caster = Caster::new(&stage);
    let facing = caster.map(SIZE, |surface| DVec3::splat(surface.normal.dot(surface.to_eye))).select(|it| it.x > 0.8);
    let expected = caster.map(SIZE, |surface| lobe((-surface.to_eye).reflect(surface.normal)));
    assert_close("rough mirror", &rig.render(&stage, "ambient=sh"), &expected, &facing, 0.03);
}

#[test]
fn rough_reflections_have_no_pinch_at_the_pole() {
    let mut stage = Stage::default();
    stage.floor(with(mirror(), |it| it.roughness = 1.0), 4.0);
    stage.set_environment(environment(|direction| DVec3::splat(1.0 + direction.x)));
    stage.camera(Camera::look_at(DVec3::Y, DVec3::ZERO));
    let expected = Caster::new(&stage).map(SIZE, |surface| DVec3::splat(1.0 - surface.to_eye.x * 2.0 / 3.0));
    let ours = Rig::new(SIZE).render(&stage, "ambient=sh");
    assert_at_most("pole", ours.worst_error(&expected, &Mask::all(SIZE)), 0.04, [&ours, &expected]);
}

#[test]
fn a_fresnel_curve_is_its_bezier() {
    let [a, b, c, d] = [0.1, 0.9, 0.0, 0.7];
    let material = with(matte(Vec3::ZERO), |it| it.fresnel = Some([a, b, c, d].map(|value| value as f32)));
    let stage = ball(material, |_| DVec3::ONE);
    let expected = Caster::new(&stage).map(SIZE, |surface| {
        let facing = surface.normal.dot(surface.to_eye);
        let t = 1.0 - facing;
        DVec3::splat(a * facing.powi(3) + 3.0 * b * facing.powi(2) * t + 3.0 * c * facing * t * t + d * t.powi(3))
    });
    assert_close("Fresnel curve", &Rig::new(SIZE).render(&stage, "ambient=sh"), &expected, &covered(&stage), 0.01);
}

#[test]
fn the_studio_lights_only_a_scene_that_has_no_light_of_its_own() {
    let (mut stage, mut rig) = (ball(grey(), sky), Rig::new(SIZE));
    stage.set_environment(None);
    let studio = rig.render(&stage, "ambient=auto");
    assert!(
        studio.within(&covered(&stage)).all(|pixel| pixel.x > 0.1 && pixel.max_element() < 1.01 * pixel.min_element())
    );
    assert_eq!(studio.at(0, 0), DVec3::ZERO, "the background stays black");
    stage.put(Light::directional(Vec3::NEG_Y, Vec3::ONE));
    assert_close("no studio", &rig.frame(&stage), &Caster::new(&stage).render(SIZE), &covered(&stage), 0.02);
}
