//! Resolving samples of very different brightness.

use tilelight::{
    glam::{DAffine3, DVec3, Vec3, dvec3, vec3},
    headless::PixelFormat,
    scene::{Light, Material, builtin},
};

use super::{METHODS, converged};
use crate::{caster::Caster, common::Driver, scenes::*, support::*};

const SIZE: [u32; 2] = [64, 64];

fn emitter(radiance: Vec3) -> Material {
    with(Material::new(Vec3::ZERO, 0.0, 1.0), |material| material.emissive = radiance)
}

fn card_on_a_wall(card: Vec3, wall: Vec3) -> Stage {
    let mut stage = easel();
    stage.quad(emitter(wall), at(DVec3::ZERO, 2.0));
    stage.quad(emitter(card), at(DVec3::Z, 0.6) * DAffine3::from_rotation_z(0.17));
    stage
}

fn dazzling_card() -> Stage {
    card_on_a_wall(Vec3::splat(30.0), Vec3::splat(0.03))
}

#[test]
fn a_light_1000_times_its_surroundings_has_smooth_edges_unless_the_hardware_resolves() {
    let stage = dazzling_card();
    let (unsmoothed, caster) =
        (Caster::new(&stage).render_through(SIZE, pbr_neutral), Caster::new(&stage).supersampled(6));
    let (reference, edges) = (caster.render_through(SIZE, pbr_neutral), (!&caster.interior(SIZE)).grown());
    let mut rig = Rig::on(Driver::Lavapipe, SIZE, PixelFormat::Srgb8);
    let mut share = |options: &str, bound| {
        let ours = converged(&mut rig, &stage, options);
        let share = ours.error(&reference, &edges) / unsmoothed.error(&reference, &edges);
        check_at_most(&format!("dazzling {options}"), share, bound, [&ours, &reference]).map(|()| share)
    };
    assert!(share("aa=msaa-edge resolve=hardware", f64::INFINITY).unwrap() > 1.0);
    let runs = [
        ("aa=msaa", 0.5),
        ("aa=msaa technique=forward", 0.5),
        ("aa=msaa-edge", 0.5),
        ("aa=msaa-edge edge-method=stencil", 0.5),
        ("aa=msaa-edge color-buffer=rgbm", 0.5),
        ("aa=msaa-edge color-buffer=logluv", 0.5),
        ("aa=ssaa", 0.6),
        ("aa=temporal", 0.6),
        ("aa=msaa-bilateral", 0.75),
        ("aa=msaa-rerender", 0.75),
    ];
    assert_all(runs.map(|(options, bound)| share(options, bound).map(drop)));
}

#[test]
fn a_float_picture_holds_the_linear_mean() {
    let (stage, mut rig) = (dazzling_card(), Rig::new(SIZE));
    // The card is 1.2 wide in a view that is 2 wide.
    let mean = 0.03 + (30.0 - 0.03) * 0.6 * 0.6;
    for options in METHODS.into_iter().chain(["aa=msaa resolve=hardware"]) {
        let ours = converged(&mut rig, &stage, options);
        assert!((ours.mean().x / mean - 1.0).abs() < 0.01, "{options}: {}", ours.mean());
        // A mean of tone-mapped samples would leave no pixel this far between the two.
        assert!(ours.select(|pixel| (5.0..25.0).contains(&pixel.x)).count() > 10, "{options}");
    }
}

#[test]
fn rgbm_and_logluv_keep_colour_when_decoded_and_lose_it_on_edges_when_not() {
    let mut stage = easel();
    stage.quad(emitter(vec3(0.02, 0.1, 0.3)), at(DVec3::ZERO, 2.0));
    for index in 0..16 {
        let radiance = (0.1 + spread(index).as_vec3()) * (index as f32 / 2.0 - 3.0).exp2();
        stage.quad(emitter(radiance), cell(index, 4) * at(DVec3::Z, 0.7) * DAffine3::from_rotation_z(0.3));
    }
    let (interior, mut rig) = (Caster::new(&stage).interior(SIZE), Rig::new(SIZE));
    let exact = rig.render(&stage, "technique=forward aa=msaa color-buffer=rgba16f");
    assert_close("half floats", &exact, &Caster::new(&stage).render(SIZE), &interior, 0.002);
    for (technique, encoding) in
        [("forward", "rgbm"), ("forward", "logluv"), ("deferred", "rgbm"), ("deferred", "logluv")]
    {
        let [decoded, encoded] = ["shader", "hardware"].map(|resolve| {
            let ours =
                rig.render(&stage, &format!("technique={technique} aa=msaa color-buffer={encoding} resolve={resolve}"));
            let errors = [&interior, &!&interior].map(|pixels| ours.relative_error(&exact, pixels));
            println!(
                "colour error {technique} | `{encoding}` | `{resolve}` | {:.1}% | {:.1}% |",
                100.0 * errors[0],
                100.0 * errors[1]
            );
            errors
        });
        assert!(decoded[0] < 0.02 && decoded[1] < 0.02 && encoded[0] < 0.02 && encoded[1] > 0.05);
        let mut attachments = rig.plan().render_passes.iter().flat_map(|pass| &pass.attachments);
        assert!(attachments.any(|attachment| attachment.samples == 4 && attachment.format == "R8G8B8A8_UNORM"));
    }
}

#[test]
fn silhouettes_have_no_dark_or_bright_fringe() {
    // Flat and evenly lit, so that every pixel must be the card's radiance times the share that it covers.
    let mut stage = with(easel(), |stage| stage.lights([Light::directional(vec3(0.3, 0.2, -1.0), Vec3::splat(2.0))]));
    stage.quad(
        plastic(vec3(0.9, 0.5, 0.2), 0.8),
        DAffine3::from_rotation_z(0.3) * DAffine3::from_rotation_y(1.0) * at(DVec3::ZERO, 0.7),
    );
    let reference = Caster::new(&stage).supersampled(6).render(SIZE);
    let (card, mut rig) = (reference.at(32, 32), Rig::new(SIZE));
    for options in METHODS {
        let ours = converged(&mut rig, &stage, options);
        let is_a_share_of_the_card =
            |&pixel: &DVec3| pixel.x <= 1.02 * card.x && pixel.abs_diff_eq(card * pixel.x / card.x, 0.01);
        assert!(ours.pixels.iter().all(is_a_share_of_the_card), "{options}");
        assert!((ours.mean().x / reference.mean().x - 1.0).abs() < 0.015, "{options} gains or loses light");
    }
}

#[test]
fn attributes_are_not_extrapolated_past_slivers() {
    // Triangles far smaller than a pixel, whose colours and normals change as fast as they can.
    let mut stage = with(bare_yard(), |stage| stage.lights([Light::directional(vec3(0.0, -0.3, -1.0), Vec3::ONE)]));
    let speckled = with(builtin::sphere(), |mesh| {
        mesh.colors = (0..mesh.positions.len()).map(|index| Vec3::splat((index % 2) as f32).extend(1.0)).collect();
    });
    let (mesh, material) = (stage.put(speckled), stage.put(plastic(Vec3::ONE, 0.7)));
    for index in 0..12 {
        let place = at(dvec3(-2.0, 1.5, 1.0) + spread(index) * dvec3(4.0, 1.5, 1.0), 0.15);
        stage.put(tilelight::scene::Instance::new(mesh, material, place));
    }
    let brightest = |picture: &Image| picture.pixels.iter().map(|pixel| pixel.max_element()).fold(0.0, f64::max);
    let limit = 1.1 * brightest(&Caster::new(&stage).render([256, 256]));
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let mut rig = Rig::on(driver, SIZE, PixelFormat::Radiance);
        for options in ["aa=msaa", "aa=msaa-edge", "aa=msaa technique=forward"] {
            let ours = rig.render(&stage, options);
            assert!(
                brightest(&ours) <= limit && ours.pixels.iter().all(|pixel| pixel.min_element() >= 0.0),
                "{options}"
            );
        }
    }
}
