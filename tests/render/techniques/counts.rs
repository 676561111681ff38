//! Occlusion queries and the lighting counters.

use tilelight::{
    glam::{DVec3, dvec3},
    headless::PixelFormat,
    report::Measurements,
};

use crate::{caster::Caster, common::Driver, scenes::*, support::*};

fn samples_lit(measurements: &Measurements) -> u64 {
    let lighting = measurements.passes.iter().filter(|pass| pass.name.starts_with("lighting"));
    lighting.map(|pass| pass.samples_passed.expect("both drivers count precisely")).sum()
}

fn yard_with_small_lights() -> Stage {
    yard_lit_by(swarm(40, [dvec3(-3.0, 0.2, -4.0), dvec3(3.0, 1.5, 2.5)], 0.6, 1.2))
}

/// The mean over the pixels of a count made at each surface.
fn per_pixel(caster: &Caster, count: impl Fn(&crate::caster::Surface) -> usize + Sync) -> f64 {
    caster.map(SIZE, |surface| DVec3::splat(count(surface) as f64)).mean().x
}

#[test]
fn stencil_lights_fewer_samples_than_volumes_and_volumes_fewer_than_fullscreen() {
    let stage = yard_with_small_lights();
    let caster = Caster::new(&stage);
    let needed = per_pixel(&caster, |surface| caster.lights_reaching(surface)) * f64::from(SIZE[0] * SIZE[1]);
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let mut rig = Rig::on(driver, SIZE, PixelFormat::Srgb8);
        let [stencil, volumes, fullscreen] = ["stencil", "volumes", "fullscreen"]
            .map(|method| samples_lit(&rig.count(&stage, &format!("lights={method}"))));
        println!("{driver:?}: {needed:.0} needed; stencil {stencil}, volumes {volumes}, fullscreen {fullscreen}");
        assert!(stencil < volumes && volumes < fullscreen);
        assert!((needed..1.5 * needed).contains(&(stencil as f64)), "the stencil keeps close to the lights' spheres");
    }
}

#[test]
fn the_lighting_counters_agree_with_the_caster() {
    let stage = with(yard_with_small_lights(), |stage| stage.lights(lamps()));
    let caster = Caster::new(&stage);
    let (covered, reaching) =
        (per_pixel(&caster, |_| 1), per_pixel(&caster, |surface| caster.lights_reaching(surface)));
    let is_near = |counted: f64, expected: f64| (counted / expected - 1.0).abs() < 0.01;
    let in_one_draw = ["technique=deferred", "technique=forward", "technique=prepass", "technique=hybrid"];
    let one_by_one = ["lights=fullscreen", "lights=volumes", "lights=stencil", "technique=forward-multipass"];
    let runs = in_one_draw.into_iter().chain(one_by_one).map(|options| (Driver::Lavapipe, options));
    for (driver, options) in runs.chain([(Driver::SwiftShader, in_one_draw[0])]) {
        let counts = Rig::on(driver, SIZE, PixelFormat::Srgb8).count(&stage, options).lighting.unwrap();
        let context = format!("{driver:?} {options}: {counts:?}; the caster has {covered} and {reaching}");
        assert!(is_near(counts.lights_reaching_per_pixel, reaching), "{context}");
        assert!(counts.lights_evaluated_per_pixel >= counts.lights_reaching_per_pixel, "{context}");
        let shaded = if in_one_draw.contains(&options) { covered } else { counts.lights_evaluated_per_pixel };
        assert!(is_near(counts.shaded_per_pixel, shaded), "{context}");
    }
}

#[test]
fn msaa_edge_counts_each_lit_sample_once_however_many_draws_share_them() {
    let stage = yard();
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let mut rig = Rig::on(driver, SIZE, PixelFormat::Srgb8);
        // With a hardware resolve the lit samples are kept, and each takes a repeat of the draw.
        let [each_sample, repeated] =
            ["aa=msaa", "aa=msaa-edge"].map(|aa| rig.count(&stage, &format!("{aa} resolve=hardware")));
        assert_eq!(samples_lit(&repeated), samples_lit(&each_sample), "{driver:?}");
        let draws = repeated.passes.iter().find(|pass| pass.name == "lighting").unwrap().draws;
        assert_eq!(draws, 4, "{driver:?}");
    }
}

#[test]
fn a_resolving_shader_is_charged_with_every_sample_that_it_reads() {
    let mut rig = Rig::on(Driver::Lavapipe, SIZE, PixelFormat::Srgb8);
    let counted = rig.count(&yard(), "aa=msaa-edge output-samples=one light-buffer=r11g11b10");
    let [gbuffer, lighting] = [0, 1].map(|pass| counted.passes[pass].samples_passed.unwrap());
    assert_eq!(lighting, u64::from(SIZE[0] * SIZE[1]));
    // A G-buffer sample tests and writes depth and writes three colours. A pixel reads four samples of all four.
    assert_eq!(counted.immediate_mode_bytes, Some(gbuffer * (8 + 12) + lighting * (4 * 16 + 4)));
}
