//! `KHR_lights_punctual`.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4};

use glam::{DVec3, Vec3};

use super::{Source, builder::SceneBuilder, schema::Int};
use crate::{
    files::{
        animation::{Follower, place},
        failure::{Context, Outcome},
        limits::BRIGHTEST,
    },
    scene::Light,
};

const NARROWEST_CONE: f32 = 1e-4;

pub fn add_all(source: &Source, nodes: &[usize], builder: &mut SceneBuilder) -> Outcome<()> {
    for &node in nodes {
        let Some(index) = source.document.nodes[node].extensions.punctual.light else { continue };
        let light = read(source, index).within(format_args!("node {node}"))?;
        match place::light(&light, &builder.pose.world[node]) {
            Some(light) => {
                let handle = builder.add(light)?;
                builder.follow(node, Follower::Light(handle));
            }
            None => source.warnings.add(format!("the light of node {node} is skipped: its transform is not finite")),
        }
    }
    Ok(())
}

fn read(source: &Source, index: Int) -> Outcome<Light> {
    let described = index.of(&source.document.extensions.punctual.lights, "light")?;
    let clamp =
        |value, low, high, what| source.warnings.clamp(value, low, high, format_args!("light {index}'s {what}"));
    let intensity = described.color.map_or(Vec3::ONE, Vec3::from) * described.intensity.unwrap_or(1.0);
    let intensity = intensity.map(|value| clamp(value, 0.0, BRIGHTEST, "intensity"));
    // Exporters write 0 for "no range", as drafts of the extension did.
    let point =
        Light::point(DVec3::ZERO, intensity, described.range.filter(|&range| range > 0.0).unwrap_or(f32::INFINITY));
    match described.kind.as_str() {
        "point" => Ok(point),
        "directional" => Ok(Light::directional(Vec3::NEG_Z, intensity)),
        "spot" => {
            let outer = clamp(described.spot.outer_cone_angle.unwrap_or(FRAC_PI_4), NARROWEST_CONE, FRAC_PI_2, "cone");
            Ok(point.with_cone(Vec3::NEG_Z, clamp(described.spot.inner_cone_angle, 0.0, outer, "cone"), outer))
        }
        other => Err(format!("light {index} has the unknown type {other:?}")),
    }
}
