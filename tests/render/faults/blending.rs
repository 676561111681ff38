//! Formats must not show in the picture, and blended outlines must be as smooth as opaque ones.

use tilelight::{
    glam::{DAffine3, DVec3, Vec3, dvec3, vec4},
    headless::PixelFormat,
    report::PlanReport,
    scene::{Light, Particle, Particles},
};

use super::{check_within, from_the_front};
use crate::{caster::Caster, common::Driver, effects::props::*, support::*};

fn in_levels(image: &Image) -> Image {
    image.map(|color| 255.0 * color.map(srgb_from_linear))
}

#[test]
fn many_faint_grey_layers_stay_grey() {
    const LAYERS: i32 = 40;
    let mut wall = Stage::default();
    wall.quad(unlit(Vec3::splat(0.3)), at(-2.0 * DVec3::Z, 9.0));
    wall.camera(head_on());
    let (mut panes, mut smoke) = (wall.clone(), wall);
    for layer in 0..LAYERS {
        panes.quad(blended(unlit(Vec3::splat(0.6)), 0.02), at(0.01 * f64::from(layer) * DVec3::Z, 1.0));
    }
    smoke.put(Particles::from(vec![Particle::new(DVec3::ZERO, 1.0, vec4(0.6, 0.6, 0.6, 0.02)); LAYERS as usize]));
    let expected = 255.0 * srgb_from_linear(0.6 - 0.3 * 0.98_f64.powi(LAYERS));

    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let mut rig = Rig::on(driver, [33, 33], PixelFormat::Srgb8);
        assert_all([("panes", &panes), ("particles", &smoke)].map(|(name, stage)| {
            let middle = in_levels(&rig.render(stage, "tonemap=none")).at(16, 16);
            check_within(&format!("{driver:?} {name} {middle}"), (middle - expected).abs().max_element(), 0.0..=3.0)
        }));
    }
}

#[test]
fn only_a_frame_that_blends_takes_more_than_128_bits() {
    let mut stage = Stage::default();
    stage.floor(grey(), 1.0);
    let light_format = |stage: &Stage| {
        let plan = PlanReport::without_device(&config(""), stage, [64, 64]).unwrap();
        let [main] = &plan.render_passes[..] else { panic!("the frame is not one render pass") };
        assert_eq!(plan.bandwidth.total(), 4 * 64 * 64);
        main.attachments.iter().find(|it| it.name == "light").unwrap().format.clone()
    };
    assert_eq!(light_format(&stage), "B10G11R11_UFLOAT_PACK32");
    stage.quad(blended(grey(), 0.5), DAffine3::IDENTITY);
    assert_eq!(light_format(&stage), "R16G16B16A16_SFLOAT");
}

/// The eye averages neighbouring pixels, so a band or a tint is an error in the mean of a small block.
#[test]
fn a_grey_gradient_has_no_tint_or_band() {
    const SIZE: [u32; 2] = [512, 8];
    // Nothing moves, so the blur only has the picture stored in packed floats and read back.
    let stored = ["aa=msaa-edge output_samples=all", "technique=forward"].map(|it| format!("motion_blur=on {it}"));
    for (emission, driver, options) in [
        (0.0, Driver::Lavapipe, ""),
        (0.21, Driver::Lavapipe, ""),
        (0.21, Driver::SwiftShader, ""),
        (0.21, Driver::Lavapipe, &stored[0]),
        (0.21, Driver::SwiftShader, &stored[0]),
        (0.21, Driver::Lavapipe, &stored[1]),
    ] {
        let mut stage = Stage::default();
        stage.quad(with(matte(Vec3::ONE), |it| it.emissive = Vec3::splat(emission)), at(DVec3::ZERO, 99.0));
        stage.put(Light::point(dvec3(-64.0, 0.0, 150.0), Vec3::splat(5e4), f32::INFINITY));
        stage.camera(head_on());
        let ours = Rig::on(driver, SIZE, PixelFormat::Srgb8).render(&stage, &format!("tonemap=none {options}"));
        let [ours, truth] = [ours, Caster::new(&stage).render(SIZE)].map(|image| in_levels(&image));
        let block_error = |block: u32| {
            let pixels = (0..16).map(|index| (4 * block + index % 4, index / 4));
            pixels.map(|(x, y)| ours.at(x, y) - truth.at(x, y)).sum::<DVec3>() / 16.0
        };
        let tints = (0..SIZE[0] / 4).map(block_error).map(|error| error.max_element() - error.min_element());
        let name = format!("{driver:?} {options} tint in levels, over an emission of {emission}");
        assert_all([check_within(&name, tints.fold(0.0, f64::max), 0.0..=1.5)]);
    }
}

#[test]
fn every_msaa_method_smooths_a_blended_outline() {
    const SIZE: [u32; 2] = [128, 72];
    let mut stage = Stage::default();
    stage.quad(unlit(Vec3::splat(0.02)), at(-3.0 * DVec3::Z, 9.0));
    stage.quad(blended(unlit(Vec3::ONE), 0.9), DAffine3::from_rotation_x(0.4) * DAffine3::from_rotation_z(0.3));
    // An opaque card hides one corner, which needs the samples' own depths.
    stage.quad(unlit(Vec3::splat(0.02)), at(dvec3(0.7, 0.5, 1.0), 0.4) * DAffine3::from_rotation_z(-0.2));
    stage.camera(from_the_front());
    let mut rig = Rig::new(SIZE);
    let forward = rig.render(&stage, "technique=forward aa=msaa");
    let partly_covered = |image: &Image| image.select(|pixel| (0.1..0.8).contains(&pixel.x)).count() as f64;
    assert!(partly_covered(&forward) > 80.0);
    let methods = ["aa=msaa-edge", "aa=msaa-rerender", "aa=msaa-bilateral", "aa=msaa-bilateral passes=split"];
    assert_all(methods.into_iter().flat_map(|options| {
        let ours = rig.render(&stage, options);
        let share = partly_covered(&ours) / partly_covered(&forward);
        [check_within(options, share, 0.9..=1.1), check_close(options, &ours, &forward, &Mask::all(SIZE), 0.005)]
    }));
}
