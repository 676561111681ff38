//! The terrace's sun, sky and lamps.

use std::sync::Arc;

use glam::{DVec3, Vec3, dvec3, vec3};

use super::{
    ARCADE_RADIUS, BAYS, COLUMN_HEIGHT,
    exhibits::{FIRE, GLASS, JADE, PEARL},
    on_circle,
};
use crate::{
    Result,
    scene::{
        Environment, Light,
        builtin::{motion::Orbit, random::Random, shapes, stage::Stage},
    },
};

/// Low and to the left, so that the arcade and its lattices throw shadows across the floor.
const TOWARDS_SUN: Vec3 = vec3(-0.86, 0.4, -0.2);
const SUN_LUX: Vec3 = vec3(4.6, 2.8, 1.4);
const ZENITH: Vec3 = vec3(0.05, 0.12, 0.34);
const HORIZON: Vec3 = vec3(0.62, 0.36, 0.3);
const SUNSET: Vec3 = vec3(1.5, 0.7, 0.22);
const CLOUD: Vec3 = vec3(0.75, 0.42, 0.36);
const GROUND: Vec3 = vec3(0.1, 0.085, 0.09);
const LANTERN: Vec3 = vec3(1.0, 0.58, 0.22);
const LANTERNS_PER_BAY: usize = 5;

pub(super) fn build(stage: &mut Stage) -> Result<()> {
    stage.scene.set_environment(Some(Arc::new(Environment::from_fn(512, sky))));
    stage.scene.add(Light::directional(-TOWARDS_SUN, SUN_LUX))?;
    stage.scene.add(Light::point(FIRE + DVec3::Y * 0.55, vec3(7.0, 2.4, 0.5), 6.0))?;
    for (from, target, candela) in
        [(dvec3(-1.0, 5.5, 4.5), JADE, vec3(30.0, 42.0, 50.0)), (dvec3(1.5, 4.5, 5.5), PEARL, vec3(40.0, 32.0, 24.0))]
    {
        stage.scene.add(Light::point(from, candela, 12.0).with_cone((target - from).as_vec3(), 0.16, 0.28))?;
    }
    stage.scene.add(Light { casts_shadow: false, ..Light::point(GLASS, vec3(0.3, 1.6, 2.4), 3.5) })?;
    lanterns(stage)
}

/// A swaying garland in front of each arch.
fn lanterns(stage: &mut Stage) -> Result<()> {
    let mut random = Random(3);
    let bulb = (stage.scene.add(shapes::faceted_sphere([10, 6]))?, stage.emitter("lantern", LANTERN * 8.0)?);
    let light = Light { casts_shadow: false, ..Light::point(DVec3::ZERO, LANTERN * 0.35, 2.0) };
    for index in 0..BAYS * LANTERNS_PER_BAY {
        let bays = (index as f64 + 0.5) / LANTERNS_PER_BAY as f64;
        let sag = 2.0 * bays.fract() * (1.0 - bays.fract());
        let center = on_circle(bays, ARCADE_RADIUS - 0.8).with_y(COLUMN_HEIGHT + 0.3 - sag);
        stage.lamp(light, bulb, 0.05, Orbit::circle(center, 0.04, 3.0, random.within(0.0..1.0)))?;
    }
    Ok(())
}

/// It has no sun's disc: the directional light would be counted twice.
fn sky(direction: Vec3) -> Vec3 {
    let height = direction.y.max(0.0);
    let sunward = (0.5 + 0.5 * direction.dot(TOWARDS_SUN.normalize())).powi(4);
    let clear = ZENITH.lerp(HORIZON, (-6.0 * height).exp()) + SUNSET * sunward * (-3.0 * height).exp();
    // Clouds lie on a level sheet, so they crowd together towards the horizon.
    let Vec3 { x, z, .. } = direction / (height + 0.15);
    let billows = (2.1 * z + 1.4 * (0.9 * x).sin()).sin() + 0.5 * (4.7 * z - 1.9 * x + (3.1 * x).sin()).sin();
    let cover = (billows - 0.3).clamp(0.0, 1.0).powi(2) * (6.0 * height).min(1.0) * 0.5;
    clear.lerp(CLOUD + SUNSET * sunward, cover).lerp(GROUND, (-12.0 * direction.y).clamp(0.0, 1.0))
}
