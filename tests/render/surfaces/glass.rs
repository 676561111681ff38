//! Thin glass tints what is behind it, keeps its reflections and stays on the tile.

use std::sync::Arc;

use tilelight::{
    glam::{DVec3, Vec3, dvec3, vec3},
    scene::{AlphaMode, Camera, Environment, Light, Material, Texture, TextureFormat, builtin},
};

use super::{SIZE, every_technique_and};
use crate::{caster::Caster, support::*};

const WALL: DVec3 = dvec3(0.8, 0.6, 0.4);
const TINT: Vec3 = vec3(1.0, 0.5, 0.25);
/// What a dielectric does not reflect when it is seen head on.
const PASSES: f64 = 0.96;

fn glass(color: Vec3) -> Material {
    with(Material::new(color, 0.0, 0.0), |it| it.transmission = 1.0)
}

fn before_a_wall() -> Stage {
    let mut stage = Stage::default();
    stage.quad(unlit(WALL.as_vec3()), at(-DVec3::Z, 9.0));
    stage.camera(Camera::look_at(5.0 * DVec3::Z, DVec3::ZERO));
    stage
}

#[track_caller]
fn assert_pixel(name: &str, found: DVec3, expected: DVec3) {
    assert!(found.abs_diff_eq(expected, 0.01), "{name}: {found} for {expected}");
}

#[test]
fn glass_tints_the_wall_on_the_tile_under_every_technique() {
    let (mut stage, mut rig) = (before_a_wall(), Rig::new(SIZE));
    let mut blended = stage.clone();
    stage.quad(glass(TINT), at(DVec3::ZERO, 1.0));
    blended.quad(with(Material::default(), |it| it.alpha = AlphaMode::Blend), at(DVec3::ZERO, 1.0));
    for options in every_technique_and(&["aa=msaa-edge", "aa=msaa-rerender", "light-buffer=log8 lights=volumes"]) {
        let picture = rig.render(&stage, &options);
        assert_pixel(&options, picture.at(16, 16), PASSES * WALL * TINT.as_dvec3());
        assert_pixel(&options, picture.at(1, 1), WALL);
        // Blending reads nothing back from memory, so the same traffic means that glass does not either.
        let traffic = rig.plan().bandwidth;
        rig.frame(&blended);
        assert_eq!(traffic, rig.plan().bandwidth, "{options}");
    }
}

#[test]
fn each_factor_of_glass_does_what_gltf_says() {
    let mut rig = Rig::new(SIZE);
    let edited = |change: fn(&mut Material)| with(glass(Vec3::ONE), change);
    let half = DVec3::splat(0.5);
    for (name, material, expected) in [
        ("transmission", edited(|it| it.transmission = 0.5), PASSES * half),
        ("metal", edited(|it| it.metallic = 0.5), PASSES * half),
        ("ignored alpha", edited(|it| it.base_color.w = 0.1), DVec3::splat(PASSES)),
        ("blended", edited(|it| (it.base_color, it.alpha) = (Vec3::ZERO.extend(0.5), AlphaMode::Blend)), half),
        (
            "cut away",
            edited(|it| (it.base_color, it.alpha) = (Vec3::ZERO.extend(0.4), AlphaMode::Mask(0.5))),
            DVec3::ONE,
        ),
        // The cube's scale is 2, and a ray crosses both of its sides.
        ("volume", edited(|it| it.absorption = vec3(0.0, 0.25, 1.0)), PASSES * dvec3(0.0, -0.5, -2.0).exp()),
        ("both sides", edited(|it| it.double_sided = true), DVec3::splat(PASSES * PASSES)),
    ] {
        let mut stage = Stage::default();
        stage.quad(unlit(Vec3::ONE), at(-3.0 * DVec3::Z, 9.0));
        stage.camera(Camera::look_at(9.0 * DVec3::Z, DVec3::ZERO));
        stage.object(builtin::cube(), material, at(DVec3::ZERO, 2.0));
        assert_pixel(name, rig.render(&stage, "").at(16, 16), expected);
    }
}

#[test]
fn clear_glass_reflects_lights_as_a_black_surface_does() {
    let ball = |material| {
        let mut stage = Stage::default();
        stage.put(Light::point(dvec3(1.0, 1.0, 3.0), vec3(90.0, 60.0, 30.0), 10.0));
        stage.camera(Camera::look_at(3.0 * DVec3::Z, DVec3::ZERO));
        stage.object(builtin::sphere(), with(material, |it: &mut Material| it.roughness = 0.5), at(DVec3::ZERO, 1.0));
        stage
    };
    let (black, ours) = (ball(Material::new(Vec3::ZERO, 0.0, 0.0)), Rig::new(SIZE).render(&ball(glass(Vec3::ONE)), ""));
    let caster = Caster::new(&black);
    assert_close("glass highlight", &ours, &caster.render(SIZE), &caster.interior(SIZE), 0.02);
}

#[test]
fn clear_glass_vanishes_under_a_uniform_sky() {
    let mut stage = Stage::default();
    stage.set_environment(Some(Arc::new(Environment::new(1, 1, vec![Vec3::ONE]).unwrap())));
    stage.camera(Camera::look_at(3.0 * DVec3::Z, DVec3::ZERO));
    stage.object(builtin::sphere(), glass(Vec3::ONE), at(DVec3::ZERO, 1.0));
    let picture = Rig::new(SIZE).render(&stage, "ambient=sh");
    assert_close("glass furnace", &picture, &picture.map(|_| DVec3::ONE), &Mask::all(SIZE), 0.005);
}

#[test]
fn the_solid_parts_of_glass_hide_what_is_behind_them() {
    let (mut stage, mut rig) = (before_a_wall(), Rig::new(SIZE));
    let solid_then_clear = [[0; 4], [0; 4], [255; 4], [255; 4]].concat();
    let texture = stage.put(Texture::new(4, 1, TextureFormat::Linear8, solid_then_clear)).into();
    let framed = with(glass(Vec3::ONE), |it| (it.transmission_texture, it.emissive) = (Some(texture), 0.125 * Vec3::Z));
    stage.quad(framed, at(DVec3::ZERO, 2.0));
    // This pane is behind the other where they overlap, but its middle is nearer, so it is drawn later.
    let slope = tilelight::glam::DAffine3::from_rotation_x(-1.2) * at(-4.0 * DVec3::Y, 5.0);
    let red = with(glass(Vec3::ONE), |it| it.emissive = 0.1 * Vec3::X);
    stage.quad(red, at(dvec3(-5.5, 0.0, -0.5), 1.0) * slope);
    for options in every_technique_and(&["aa=msaa-edge cutout=coverage", "cutout=dither"]) {
        let picture = rig.render(&stage, &options);
        assert_pixel(&options, picture.at(9, 16), 0.125 * DVec3::Z);
        assert_pixel(&options, picture.at(23, 16), PASSES * WALL + 0.125 * DVec3::Z);
    }
}
