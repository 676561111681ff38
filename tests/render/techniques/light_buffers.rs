//! The published claims about light buffers and about specular light in one channel.

use tilelight::{
    config::Brdf,
    glam::{DVec3, Vec3, dvec3, vec3},
    scene::{Light, Material},
};

use crate::{caster::Caster, scenes::*, support::*};

/// The relative error of each variant of `options` against the caster, which is printed under `claim`.
fn errors<const N: usize>(claim: &str, stage: &Stage, options: &str, variants: [&str; N]) -> [f64; N] {
    let caster = Caster::new(stage).brdf(Brdf::BlinnPhong);
    let (reference, interior, mut rig) = (caster.render(SIZE), caster.interior(SIZE), Rig::new(SIZE));
    variants.map(|variant| {
        let ours = rig.render(stage, &format!("brdf=blinn-phong {options} {variant}"));
        let error = ours.relative_error(&reference, &interior);
        println!("claim | {claim} | `{options} {variant}` | {:.2}% |", 100.0 * error);
        error
    })
}

/// A wall under a dozen lamps that give it an illuminance of about `lux`.
fn wall(material: Material, lux: f32) -> Stage {
    let mut stage = easel();
    stage.quad(material, at(DVec3::ZERO, 2.0));
    stage.lights(swarm(12, [dvec3(-1.5, -1.0, 0.7), dvec3(1.5, 1.0, 1.0)], 0.4 * lux, 2.0));
    stage
}

fn matte() -> Material {
    plastic(Vec3::splat(0.8), 1.0)
}

const IN_ALPHA: [&str; 3] = ["specular=luminance", "specular=length", "specular=mono"];

#[test]
fn luminance_and_length_are_exact_for_one_coloured_light_and_mono_is_not() {
    let stage = yard_lit_by([Light::point(dvec3(0.5, 2.5, 3.0), vec3(2.0, 8.0, 20.0), 9.0)]);
    for technique in ["technique=prepass", "technique=hybrid"] {
        let [luminance, length, mono] = errors("one coloured light", &stage, technique, IN_ALPHA);
        assert!(luminance <= 0.01 && length <= 0.01 && mono > 0.03);
    }
}

#[test]
fn under_lights_of_two_colours_only_a_second_target_is_exact() {
    let lamp = |x: f64, color: Vec3| Light::point(dvec3(x, 2.5, 3.0), 20.0 * color, 9.0);
    let stage = yard_lit_by([lamp(-2.0, Vec3::X), lamp(3.0, vec3(0.0, 0.3, 1.0))]);
    let [luminance, length, mono] = errors("two coloured lights", &stage, "technique=prepass", IN_ALPHA);
    let in_rgb = ["specular=rgb", "specular=rgb-two-pass", "specular=rgb-two-pass lights=stencil"];
    let exact = errors("two coloured lights", &stage, "technique=prepass", in_rgb);
    assert!(exact.iter().all(|&error| error <= 0.01));
    assert!(luminance > 0.02 && length > 0.02 && mono > luminance.min(length));
}

/// [`Image`] refuses a picture with a NaN.
#[test]
fn specular_in_alpha_is_black_where_diffuse_is_zero() {
    let stage = yard_lit_by([Light::point(dvec3(0.0, 0.6, 2.0), Vec3::X, 1.5)]);
    let caster = Caster::new(&stage);
    let lit = caster.render(SIZE).select(|pixel| pixel != DVec3::ZERO).grown();
    let unlit = caster.interior(SIZE).and(&!&lit);
    let mut rig = Rig::new(SIZE);
    for variant in ["specular=luminance", "specular=length light-buffer=log8", "specular=length light-buffer=srgb8"] {
        let ours = rig.render(&stage, &format!("technique=prepass {variant}"));
        assert!(ours.sum(&unlit) == 0.0 && ours.sum(&!&unlit) > 0.0, "{variant}");
    }
}

#[test]
fn srgb8_at_least_halves_the_error_of_rgba8_on_dim_lights() {
    for options in ["technique=prepass lights=volumes", "technique=prepass lights=clustered"] {
        let [linear, srgb] =
            errors("dim lights", &wall(matte(), 0.05), options, ["light-buffer=rgba8", "light-buffer=srgb8"]);
        assert!(srgb <= linear / 2.0);
    }
}

#[test]
fn srgb8_does_nothing_for_specular_in_alpha() {
    // A metal shows the specular sum alone, and white lights take the tint out of the question.
    let mut stage = wall(Material::new(Vec3::ONE, 1.0, 0.5), 0.1);
    for (handle, _) in stage.clone().iter::<Light>() {
        stage.update(handle, |light| light.intensity = Vec3::splat(light.intensity.y)).unwrap();
    }
    let formats = ["light-buffer=rgba8", "light-buffer=srgb8"];
    let [linear, srgb] = errors("dim highlights", &stage, "technique=prepass lights=volumes specular=mono", formats);
    assert!((srgb / linear - 1.0).abs() < 0.05);
    let [linear, srgb] = errors("dim highlights", &stage, "technique=prepass lights=volumes specular=rgb", formats);
    assert!(srgb <= linear / 2.0);
}

#[test]
fn log8_keeps_detail_where_rgba8_clips() {
    let formats = ["light-buffer=rgba8", "light-buffer=log8"];
    let [linear, log] = errors("bright lights", &wall(matte(), 3.5), "technique=prepass lights=volumes", formats);
    assert!(linear > 0.15 && log < 0.05);
}

#[test]
fn log8_is_poor_for_classic_deferred() {
    // There the buffer holds light times a dark surface colour, which is little of its range.
    let stage = wall(plastic(Vec3::splat(0.1), 1.0), 1.0);
    let variants = ["technique=prepass light-buffer=log8", "light-buffer=log8", "light-buffer=srgb8"];
    let [prepass, deferred, srgb] = errors("a dark surface", &stage, "lights=volumes", variants);
    assert!(deferred > 4.0 * prepass && deferred > 2.0 * srgb);
}

#[test]
fn every_format_holds_light_within_its_range() {
    let formats = ["rgba16f", "r11g11b10", "rgba8", "srgb8", "log8"].map(|format| format!("light-buffer={format}"));
    let mut stage = wall(with(matte(), |material| material.emissive = vec3(0.1, 0.2, 0.05)), 1.0);
    stage.quad(unlit(vec3(0.9, 0.5, 0.1)), at(dvec3(1.0, 0.5, 0.1), 0.4));
    for options in ["technique=deferred", "technique=hybrid"] {
        let errors = errors("light within range", &stage, options, formats.each_ref().map(String::as_str));
        assert!(errors.iter().all(|&error| error <= 0.02));
    }
}

/// The two are read by the same shader, and SwiftShader caches a compiled shader with the formats of its inputs.
#[test]
fn one_8_bit_buffer_after_the_other_is_read_in_its_own_format_on_swiftshader() {
    let (stage, mut rig) =
        (yard(), Rig::on(crate::common::Driver::SwiftShader, SIZE, tilelight::headless::PixelFormat::Radiance));
    let [srgb, linear] =
        ["srgb8", "rgba8"].map(|buffer| rig.render(&stage, &format!("passes=split light-buffer={buffer}")));
    assert_close("rgba8 after srgb8", &linear, &srgb, &Mask::all(SIZE), 0.05);
}
