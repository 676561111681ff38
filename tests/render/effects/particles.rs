//! Soft particles against their closed form: opacity falls as (1 − r²)², and with the share of the ball that is
//! behind the surface.

use tilelight::{
    glam::{DVec3, Vec3, dvec3, vec4},
    scene::{Particle, Particles},
};

use super::props::*;
use crate::support::*;

const WALL: Vec3 = Vec3::new(0.1, 0.1, 0.4);
/// A black card in front hides all from here to the right. It is not on the grid of the smaller pictures.
const CARD_EDGE: f64 = 0.27;

/// Far to near: one that is a quarter sunk in the wall at z = 0, and two that overlap.
fn puffs() -> [Particle; 3] {
    [
        Particle::new(dvec3(-0.4, -0.4, 0.25), 0.5, vec4(1.0, 1.0, 1.0, 1.0)),
        Particle::new(dvec3(0.0, 0.2, 1.0), 0.7, vec4(3.0, 0.0, 0.0, 0.9)),
        Particle::new(dvec3(0.2, 0.3, 2.0), 0.6, vec4(0.0, 2.0, 0.0, 0.7)),
    ]
}

fn expected(place: DVec3) -> DVec3 {
    let over = |behind: DVec3, puff: &Particle| {
        let radius = f64::from(puff.radius);
        let profile = (1.0 - (place.distance(puff.position.with_z(0.0)) / radius).powi(2)).max(0.0).powi(2);
        let in_front = (0.5 + 0.5 * puff.position.z / radius).min(1.0);
        behind.lerp(puff.color.truncate().into(), f64::from(puff.color.w) * profile * in_front)
    };
    if place.x > CARD_EDGE { DVec3::ZERO } else { puffs().iter().fold(WALL.into(), over) }
}

#[test]
fn particles_are_sorted_fade_into_surfaces_and_keep_edges_at_low_resolution() {
    let (mut stage, mut rig) = (Stage::default(), Rig::new(SIZE));
    stage.quad(unlit(WALL), at(DVec3::ZERO, 2.0));
    stage.quad(unlit(Vec3::ZERO), at(dvec3(CARD_EDGE + 2.0, 0.0, 4.0), 2.0));
    let [far, middle, near] = puffs();
    stage.put(Particles::from(vec![near, far]));
    stage.put(Particles::from(vec![middle]));
    stage.camera(head_on());
    let (truth, by_the_edge) = (drawn(expected), region(|place| (place.x - CARD_EDGE).abs() < 0.06));
    for (options, bound) in [("exposure=0.5", 0.005), ("particle_scale=0.5", 0.02), ("particle_scale=0.25", 0.04)] {
        let ours = rig.render(&stage, options);
        assert_close(&format!("particles {options}"), &ours, &truth, &Mask::all(SIZE), bound);
        assert_close(&format!("particles {options}: edge"), &ours, &truth, &by_the_edge, 2.0 * bound);
    }
}
