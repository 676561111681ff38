//! Which pixels `msaa-edge` takes for edges, and how much it lights.

use tilelight::{
    config::Brdf,
    glam::{DAffine3, DVec3, Vec3, dvec3},
    headless::PixelFormat,
    scene::{AlphaMode, Camera, Light, Material, builtin},
};

use crate::{caster::Caster, common::Driver, scenes::*, support::*};

const SIZE: [u32; 2] = [192, 128];

fn shown_edges(stage: &Stage, options: &str) -> Mask {
    let shown = Rig::new(SIZE).render(stage, &format!("{options} show=edges"));
    assert!(shown.pixels.iter().all(|&pixel| pixel == DVec3::ZERO || pixel == DVec3::ONE), "{options}");
    shown.select(|pixel| pixel.x == 1.0)
}

#[test]
fn show_edges_marks_the_silhouettes_and_little_else() {
    let stage = yard();
    let caster = Caster::new(&stage).supersampled(4);
    let near_silhouettes = (!&caster.interior(SIZE)).grown().grown();
    let covered = caster.map(SIZE, |_| DVec3::ONE);
    let half_sky = covered.select(|share| (0.3..0.7).contains(&share.x));
    assert!(half_sky.count() > 30);
    let methods = [
        "aa=msaa-edge",
        "aa=msaa-edge edge-method=stencil gbuffer=palette",
        "aa=msaa-edge technique=prepass",
        "aa=msaa-bilateral",
        "aa=edge-blur",
        "aa=edge-noise technique=forward",
    ];
    for options in methods {
        let edges = shown_edges(&stage, options);
        assert!(10 * edges.and(&half_sky).count() >= 9 * half_sky.count(), "{options} misses silhouettes");
        assert!(20 * edges.and(&!&near_silhouettes).count() <= edges.count(), "{options} marks smooth surfaces");
    }
}

#[test]
fn a_floor_at_a_grazing_angle_has_no_edges() {
    let mut stage = Stage::default();
    stage.floor(Material::default(), 1000.0);
    stage.camera(Camera::look_at(dvec3(0.0, 1.0, 0.0), dvec3(0.3, 0.0, -8.0)));
    let near_horizon = (!&Caster::new(&stage).interior(SIZE)).grown().grown();
    for options in ["aa=msaa-edge", "aa=msaa-bilateral", "aa=edge-blur"] {
        assert_eq!(shown_edges(&stage, options).and(&!&near_horizon).count(), 0, "{options}");
    }
}

#[test]
fn a_step_in_depth_colour_or_material_alone_is_an_edge() {
    let grey = || plastic(Vec3::splat(0.5), 0.5);
    let cards = [
        ("depth", grey(), 0.5),
        ("colour", plastic(Vec3::new(0.5, 0.3, 0.5), 0.5), 1e-3),
        ("roughness", plastic(Vec3::splat(0.5), 0.25), 1e-3),
        ("metallic", Material::new(Vec3::splat(0.5), 1.0, 0.5), 1e-3),
    ];
    for (step, material, height) in cards {
        let mut stage = easel();
        stage.quad(grey(), at(DVec3::ZERO, 2.0));
        stage.quad(material, at(height * DVec3::Z, 0.5) * DAffine3::from_rotation_z(0.3));
        // The outline is 256 pixels long.
        assert!((150..350).contains(&shown_edges(&stage, "aa=msaa-edge").count()), "{step}");
    }
}

#[test]
fn the_outline_of_a_cut_out_is_an_edge() {
    let mut stage = with(easel(), |stage| stage.lights([Light::directional(Vec3::NEG_Z, Vec3::ONE)]));
    let fading =
        with(builtin::quad(), |mesh| mesh.colors = [0.0, 0.9, 0.1, 1.0].map(|alpha| Vec3::ONE.extend(alpha)).into());
    stage.object(
        fading,
        with(Material::default(), |material| material.alpha = AlphaMode::Mask(0.5)),
        at(DVec3::ZERO, 2.0),
    );
    let caster = Caster::new(&stage).brdf(Brdf::BlinnPhong);
    let (unsmoothed, outline) = (caster.render(SIZE), !&caster.interior(SIZE));
    let reference = caster.supersampled(6).render(SIZE);
    assert_all(["aa=msaa-edge", "aa=msaa-edge edge-method=stencil", "aa=msaa-edge technique=prepass"].map(|options| {
        let ours = Rig::new(SIZE).render(&stage, &format!("{options} cutout=coverage brdf=blinn-phong"));
        let share = ours.error(&reference, &outline) / unsmoothed.error(&reference, &outline);
        check_at_most(&format!("cut-out {options}"), share, 0.5, [&ours, &reference])
    }));
}

#[test]
fn msaa_lights_every_sample_and_msaa_edge_little_more_than_one() {
    let stage = yard();
    // lavapipe runs a multisampled subpass that reads an input attachment once for each sample, whatever it asks for.
    let shaded = |options| {
        Rig::on(Driver::SwiftShader, SIZE, PixelFormat::Srgb8).count(&stage, options).lighting.unwrap().shaded_per_pixel
    };
    let once = shaded("aa=none");
    for (options, least, most) in [
        ("aa=msaa", 3.95, 4.05),
        ("aa=ssaa", 3.95, 4.05),
        ("aa=msaa-edge", 1.01, 1.1),
        ("aa=msaa-edge output-samples=all", 1.01, 1.1),
        ("aa=msaa-edge technique=prepass", 1.01, 1.1),
        ("aa=msaa-edge edge-method=stencil", 1.03, 1.2),
        ("aa=msaa-bilateral", 0.98, 1.02),
        ("aa=msaa-rerender", 0.98, 1.02),
    ] {
        let ratio = shaded(options) / once;
        assert!((least..=most).contains(&ratio), "{options} lights {ratio} times as much as no anti-aliasing");
    }
}
