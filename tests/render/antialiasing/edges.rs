//! The error that each method leaves on edges, as a share of the error without anti-aliasing. The reference is a ray
//! cast with 36 samples a pixel, against which a perfect four leave about 31%.

use std::sync::LazyLock;

use tilelight::{
    Scene,
    config::Brdf,
    glam::{DAffine3, DVec3, Vec3, dvec3, vec3},
    headless::PixelFormat,
    scene::{Light, builtin},
};

use super::{METHODS, converged};
use crate::{caster::Caster, common::Driver, scenes::*, support::*, with_driver::on_recent_lavapipe};

struct Yardstick {
    name: &'static str,
    scene: Scene,
    reference: Image,
    /// With their neighbours, so that a method pays for what it smears.
    edges: Mask,
    unsmoothed_error: f64,
}

impl Yardstick {
    fn new(name: &'static str, scene: Scene, size: [u32; 2]) -> Self {
        let caster = Caster::new(&scene).brdf(Brdf::BlinnPhong);
        let (unsmoothed, edges) = (caster.render(size), (!&caster.interior(size)).grown());
        let reference = caster.supersampled(6).render(size);
        Self { name, unsmoothed_error: unsmoothed.error(&reference, &edges), scene, reference, edges }
    }

    /// The share of the edge error that is left, if it is within `bound` and the other pixels are unharmed.
    fn share(&self, driver: Driver, options: &str, bound: f64) -> Result<f64, String> {
        let mut rig = Rig::on(driver, self.reference.size, PixelFormat::Radiance);
        let ours = converged(&mut rig, &self.scene, &format!("{options} brdf=blinn-phong"));
        let name = format!("{} {driver:?} {options}", self.name);
        let share = ours.error(&self.reference, &self.edges) / self.unsmoothed_error;
        check_at_most(&format!("edge share {name}"), share, bound, [&ours, &self.reference])?;
        check_close(&format!("interior {name}"), &ours, &self.reference, &!&self.edges, 0.02)?;
        Ok(share)
    }

    fn assert_shares(&self, driver: Driver, runs: &[(&str, f64)]) {
        assert_all(runs.iter().map(|&(options, bound)| self.share(driver, options, bound).map(drop)));
    }
}

static CARDS: LazyLock<Yardstick> =
    LazyLock::new(|| Yardstick::new("cards", builtin::load("cards").unwrap().scene, [320, 180]));

/// Curved, creased and cut-out edges, in perspective and under lights with volumes.
static YARD: LazyLock<Yardstick> = LazyLock::new(|| Yardstick::new("yard", (*yard()).clone(), [161, 107]));

#[test]
fn msaa_halves_the_error_and_msaa_edge_keeps_up() {
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let of_msaa = CARDS.share(driver, "aa=msaa", 0.5).unwrap();
        let bound = (1.1 * of_msaa).min(0.5);
        CARDS.assert_shares(driver, &[("aa=msaa-edge", bound), ("aa=msaa-edge edge-method=stencil", bound)]);
    }
}

/// Lavapipe 22 and SwiftShader have only four samples.
#[test]
fn eight_samples_leave_less_error_than_four() {
    on_recent_lavapipe(|| {
        let methods = [
            "aa=msaa technique=forward",
            "aa=msaa",
            "aa=msaa-edge",
            "aa=msaa-edge edge-method=stencil",
            "aa=msaa-edge technique=prepass",
        ];
        assert_all([&*CARDS, &*YARD].into_iter().flat_map(|yardstick| {
            methods.map(|method| {
                let of_four = yardstick.share(Driver::Lavapipe, &format!("{method} samples=4"), 0.5)?;
                yardstick.share(Driver::Lavapipe, &format!("{method} samples=8"), 0.85 * of_four).map(drop)
            })
        }));
    });
}

#[test]
fn the_other_methods_meet_their_targets() {
    let targets = [
        ("aa=msaa technique=forward", 0.5),
        ("aa=ssaa", 0.6),
        ("aa=temporal", 0.6),
        ("aa=msaa-bilateral", 0.75),
        ("aa=msaa-rerender", 0.75),
        ("aa=edge-blur", 0.9),
        ("aa=edge-noise", 0.95),
    ];
    CARDS.assert_shares(Driver::Lavapipe, &targets);
    CARDS.assert_shares(Driver::SwiftShader, &targets[2..5]);
}

#[test]
fn msaa_works_with_each_light_method_layout_and_technique() {
    let variants = [
        "aa=msaa-edge",
        "aa=msaa-edge lights=fullscreen",
        "aa=msaa-edge lights=volumes",
        "aa=msaa-edge lights=stencil",
        "aa=msaa-edge lights=volumes edge-method=stencil",
        "aa=msaa-edge lights=stencil edge-method=stencil",
        "aa=msaa-edge gbuffer=fat",
        "aa=msaa-edge gbuffer=palette",
        "aa=msaa-edge technique=prepass",
        "aa=msaa-edge technique=prepass lights=stencil edge-method=stencil",
        "aa=msaa-edge technique=hybrid lights=volumes",
        "aa=msaa lights=stencil",
        "aa=msaa technique=prepass",
        "aa=msaa technique=hybrid",
        "aa=msaa technique=forward-multipass",
    ];
    YARD.assert_shares(Driver::Lavapipe, &variants.map(|options| (options, 0.5)));
    YARD.assert_shares(Driver::SwiftShader, &[(variants[3], 0.5), (variants[8], 0.5)]);
}

#[test]
fn every_method_helps_on_curved_and_creased_edges() {
    YARD.assert_shares(Driver::Lavapipe, &METHODS.map(|options| (options, 0.95)));
}

#[test]
fn intersections_are_smoothed() {
    // One material and no silhouette in view: only the normal tells the planes apart.
    let mut stage = easel();
    for (turn, tilt) in [(0.2, 0.5), (0.2, -0.4), (1.9, 0.3)] {
        let place =
            DAffine3::from_rotation_z(turn) * DAffine3::from_rotation_y(tilt) * at(dvec3(0.0, 0.0, turn / 20.0), 3.0);
        stage.quad(plastic(Vec3::ONE, 0.9), place);
    }
    stage.put(Light::directional(vec3(-1.0, -0.6, -0.5), Vec3::splat(3.0)));
    let runs =
        [("aa=msaa-edge", 0.5), ("aa=msaa-edge edge-method=stencil", 0.5), ("aa=msaa-edge technique=prepass", 0.5)];
    let yardstick = Yardstick::new("intersections", (*stage).clone(), [64, 64]);
    yardstick.assert_shares(Driver::Lavapipe, &runs);
    yardstick.assert_shares(Driver::Lavapipe, &[("aa=msaa-bilateral", 0.75), ("aa=msaa-rerender", 0.75)]);
}

#[test]
fn edges_of_emission_alone_are_smoothed() {
    let mut stage = easel();
    stage.quad(unlit(Vec3::splat(0.1)), at(DVec3::ZERO, 2.0));
    for (index, color) in [Vec3::X, Vec3::Y, Vec3::Z, Vec3::ONE].into_iter().enumerate() {
        let glowing = with(plastic(Vec3::splat(0.1), 1.0), |material| material.emissive = color);
        stage.quad(
            glowing,
            at(DVec3::Z * 1e-3 * (index + 1) as f64, 0.9 - 0.2 * index as f64) * DAffine3::from_rotation_z(0.1),
        );
    }
    let runs = ["aa=msaa-edge", "aa=msaa-edge edge-method=stencil", "aa=msaa-edge lights=volumes"];
    Yardstick::new("emission", (*stage).clone(), [64, 64])
        .assert_shares(Driver::Lavapipe, &runs.map(|options| (options, 0.5)));
}
