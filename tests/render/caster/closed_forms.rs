//! The caster itself, held against values worked out on paper.

use std::f64::consts::{FRAC_PI_3, FRAC_PI_4, PI};

use tilelight::{
    config::Brdf,
    glam::{DAffine3, DQuat, DVec3, Vec3, Vec4, dvec3},
    scene::{AlphaMode, Camera, Light, Material, Projection},
};

use super::Caster;
use crate::support::{Stage, at, unlit};

/// A wall at z = 0, seen head-on by a camera whose view is 2 units high.
fn wall(material: Material, lights: &[Light]) -> Stage {
    let mut stage = Stage::default();
    stage.quad(material, at(DVec3::ZERO, 9.0));
    stage.lights(lights.iter().copied());
    let projection = Projection::Orthographic { half_height: 1.0, near: 0.0, far: 10.0 };
    stage.camera(Camera::new(5.0 * DVec3::Z, DQuat::IDENTITY, projection));
    stage
}

fn grey(metallic: f32, roughness: f32) -> Material {
    Material::new(Vec3::splat(0.5), metallic, roughness)
}

#[track_caller]
fn assert_middle(caster: Caster, expected: f64) {
    let found = caster.render([1, 1]).pixels[0];
    assert!(found.abs_diff_eq(DVec3::splat(expected), 1e-6), "{found} is not {expected}");
}

#[test]
fn head_on_light_gives_the_peak_of_each_brdf() {
    // With every cosine 1: D = 1 / πα², V = 1/4, F = f0 and, as α = 1/4, m = 30.
    let sun = [Light::directional(Vec3::NEG_Z, Vec3::splat(2.0))];
    let (plastic, metal) = (wall(grey(0.0, 0.5), &sun), wall(grey(1.0, 0.5), &sun));
    assert_middle(Caster::new(&plastic), 2.0 * (0.96 * 0.5 + 0.04 * 4.0) / PI);
    assert_middle(Caster::new(&metal), 2.0 * 0.5 * 4.0 / PI);
    assert_middle(Caster::new(&plastic).brdf(Brdf::BlinnPhong), 2.0 * (0.5 + 0.04 * 38.0 / 8.0) / PI);
    assert_middle(Caster::new(&metal).brdf(Brdf::BlinnPhong), 2.0 * (0.5 * 38.0 / 8.0) / PI);
}

#[test]
fn a_rough_white_metal_reflects_one_minus_ln_2() {
    // With α = 1 and F = 1, f = 1 / 2π(μ + 1) for a viewer overhead, and ∫ μ / (μ + 1) dμ = 1 − ln 2.
    const RINGS: usize = 2000;
    let ring = |index: usize| {
        let cosine = (index as f32 + 0.5) / RINGS as f32;
        let solid_angle = std::f32::consts::TAU / RINGS as f32;
        Light::directional(-Vec3::new((1.0 - cosine * cosine).sqrt(), 0.0, cosine), Vec3::splat(solid_angle))
    };
    let sky: Vec<_> = (0..RINGS).map(ring).collect();
    assert_middle(Caster::new(&wall(Material::new(Vec3::ONE, 1.0, 1.0), &sky)), 1.0 - 2f64.ln());
}

#[test]
fn range_and_cone_scale_the_inverse_square() {
    let peak = 0.5 * 4.0 / PI;
    let lamp = |range| Light::point(2.0 * DVec3::Z, Vec3::ONE, range);
    // The wall is 45° off the axis of a cone that fades from 0° to 60°.
    let spot = lamp(f32::INFINITY).with_cone(Vec3::new(1.0, 0.0, -1.0), 0.0, FRAC_PI_3 as f32);
    let ramp = (FRAC_PI_4.cos() - 0.5) / 0.5;
    for (light, share) in [(lamp(f32::INFINITY), 1.0), (lamp(4.0), 15.0 / 16.0), (lamp(1.9), 0.0), (spot, ramp * ramp)]
    {
        assert_middle(Caster::new(&wall(grey(1.0, 0.5), &[light])), peak * share / 4.0);
    }
}

#[test]
fn supersampling_finds_the_area_of_a_turned_square() {
    let mut stage = wall(unlit(Vec3::ZERO), &[]);
    stage.quad(unlit(Vec3::ONE), at(dvec3(0.1, 0.2, 1.0), 0.5) * DAffine3::from_rotation_z(0.4));
    let caster = Caster::new(&stage).supersampled(8);
    let (picture, interior) = (caster.render([32, 32]), caster.interior([32, 32]));
    assert!((picture.mean().x - 0.25).abs() < 1e-3);
    assert!(picture.at(17, 6).x > picture.at(17, 25).x, "+Y is up");
    assert!(picture.within(&interior).all(|pixel| pixel.x < 0.1 || pixel.x > 0.9));
}

#[test]
fn a_blocker_casts_a_shadow_unless_it_is_cut_away() {
    for (alpha, is_lit) in [(1.0, false), (0.2, true)] {
        let mut stage = wall(grey(0.0, 1.0), &[Light::directional(Vec3::new(-1.0, 0.0, -1.0), Vec3::ONE)]);
        let mut blocker = grey(0.0, 1.0);
        (blocker.alpha, blocker.base_color.w) = (AlphaMode::Mask(0.5), alpha);
        stage.quad(blocker, at(dvec3(2.0, 0.0, 2.0), 0.5));
        let unshadowed = Caster::new(&stage).render([1, 1]).pixels[0].x;
        assert!(unshadowed > 0.1);
        assert_middle(Caster::new(&stage).with_shadows(), if is_lit { unshadowed } else { 0.0 });
    }
}

#[test]
fn a_blended_surface_lets_the_rest_through() {
    let mut stage = wall(unlit(Vec3::ONE), &[]);
    let mut glass = unlit(Vec3::ZERO);
    (glass.alpha, glass.base_color) = (AlphaMode::Blend, Vec4::new(0.5, 0.5, 0.5, 0.25));
    stage.quad(glass, at(DVec3::Z, 1.0));
    assert_middle(Caster::new(&stage), 0.75 + 0.25 * 0.5);
}
