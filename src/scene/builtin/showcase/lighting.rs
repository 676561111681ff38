//! The terrace's sun, sky and lamps.

use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3, dvec3, vec3};

use super::{
    layout::{ARCADE_RADIUS, BAYS, COLUMN_HEIGHT, FIRE, GLASS, JADE, PEARL, on_circle},
    sky,
};
use crate::{
    Result,
    scene::{
        Environment, Light, Material,
        builtin::{builder::BuiltinBuilder, motion::Orbit, random::Random, shapes},
    },
};

const SUN_LUX: Vec3 = vec3(6.0, 3.9, 2.1);
const LANTERN: Vec3 = vec3(1.0, 0.58, 0.22);
const LANTERNS_PER_BAY: usize = 5;

pub(super) fn build(builder: &mut BuiltinBuilder) -> Result<()> {
    builder.scene.set_environment(Some(Arc::new(Environment::from_fn(1024, sky::radiance))));
    builder.scene.add(Light::directional(-sky::TOWARDS_SUN, SUN_LUX))?;
    builder.scene.add(Light::point(FIRE + DVec3::Y * 0.55, vec3(7.0, 2.4, 0.5), 6.0))?;
    for (from, target, candela) in
        [(dvec3(-1.0, 5.5, 4.5), JADE, vec3(20.0, 28.0, 34.0)), (dvec3(1.5, 4.5, 5.5), PEARL, vec3(40.0, 32.0, 24.0))]
    {
        builder.scene.add(Light::point(from, candela, 12.0).with_cone((target - from).as_vec3(), 0.16, 0.28))?;
    }
    builder.scene.add(Light { casts_shadow: false, ..Light::point(GLASS, vec3(0.3, 1.6, 2.4), 3.5) })?;
    lanterns(builder)
}

/// A swaying garland in front of each arch.
fn lanterns(builder: &mut BuiltinBuilder) -> Result<()> {
    let mut random = Random(3);
    let bulb = (builder.scene.add(shapes::faceted_sphere([10, 6]))?, builder.emitter("lantern", LANTERN * 8.0)?);
    let light = Light { casts_shadow: false, ..Light::point(DVec3::ZERO, LANTERN * 0.2, 2.0) };
    let garland = |bays: f64| {
        let sag = 2.0 * bays.fract() * (1.0 - bays.fract());
        on_circle(bays, ARCADE_RADIUS - 0.5).with_y(COLUMN_HEIGHT + 0.3 - sag)
    };
    let cord =
        shapes::tube("cord", [12 * BAYS as u32, 4], 0.008, Vec3::Y, |u| garland(f64::from(u) * BAYS as f64).as_vec3());
    let cord = (builder.scene.add(cord)?, builder.material("cord", Material::new(Vec3::splat(0.03), 0.0, 0.8))?);
    builder.place(cord, DAffine3::IDENTITY)?;
    for index in 0..BAYS * LANTERNS_PER_BAY {
        let center = garland((index as f64 + 0.5) / LANTERNS_PER_BAY as f64) - DVec3::Y * 0.05;
        builder.lamp(light, bulb, 0.05, Orbit::circle(center, 0.02, 3.0, random.within(0.0..1.0)))?;
    }
    Ok(())
}
