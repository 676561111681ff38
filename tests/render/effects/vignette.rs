//! The vignette against the cos⁴ law, and what a post effect that reads only its own pixel costs.

use tilelight::{
    glam::{DVec3, dvec3},
    report::PlanReport,
    scene::{Camera, Projection},
};

use super::props::*;
use crate::support::*;

const WALL: DVec3 = dvec3(0.5, 0.25, 1.0);

/// An evenly bright wall that fills a view of 90°, so that a place from -1 to 1 is the tangent of its ray's angle.
fn wall() -> Stage {
    let mut stage = Stage::default();
    stage.quad(unlit(WALL.as_vec3()), at(DVec3::ZERO, 10.0));
    let projection = Projection::Perspective { yfov: 90_f64.to_radians(), near: 0.1, far: 10.0 };
    stage.camera(with(Camera::look_at(DVec3::Z, DVec3::ZERO), |camera| camera.projection = projection));
    stage
}

#[test]
fn the_vignette_follows_the_fourth_power_of_the_cosine() {
    let (stage, mut rig) = (wall(), Rig::new(SIZE));
    let cases = [
        (1.0, ""),
        // Only the parameter differs from the case before, so the same pipelines and attachments must take the new one.
        (0.4, ""),
        (0.7, "aa=msaa-edge"),
        (0.7, "aa=msaa-edge output_samples=all"),
        (0.7, "aa=temporal"),
        (0.7, "technique=forward light_buffer=r11g11b10 passes=split"),
    ];
    assert_all(cases.map(|(strength, options)| {
        let expected = drawn(|tangent| WALL * (1.0 - strength + strength / (1.0 + tangent.length_squared()).powi(2)));
        let options = format!("vignette={strength} {options}");
        let ours = rig.render(&stage, &options);
        // Temporal jitter turns each ray by up to half a pixel.
        let bound = if options.contains("temporal") { 0.01 } else { 0.002 };
        check_at_most(&options, ours.worst_error(&expected, &Mask::all(SIZE)), bound, [&ours, &expected])
    }));
}

#[test]
fn the_vignette_draws_no_mesh_again_and_stays_on_the_tile() {
    let stage = wall();
    for aa in ["none", "msaa", "msaa-edge"] {
        let plan = PlanReport::without_device(&config(&format!("vignette=0.5 aa={aa}")), &stage, SIZE).unwrap();
        let [main] = plan.render_passes.as_slice() else { panic!("{aa} has several render passes") };
        let passes: Vec<_> = main.subpasses.iter().flat_map(|subpass| &subpass.passes).collect();
        assert_eq!(passes[passes.len() - 2..], ["vignette", "tonemap"], "{aa}");
        assert_eq!(plan.bandwidth.total(), u64::from(4 * SIZE[0] * SIZE[1]), "{aa}");
    }
}
