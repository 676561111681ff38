//! Thin cards at every angle: silhouettes, intersections and changes of colour alone, which are the edges that
//! anti-aliasing must find.

use std::f64::consts::PI;

use glam::{DAffine3, DQuat, DVec3, EulerRot, Vec3, dvec3};

use super::{
    quad,
    random::Random,
    stage::{Stage, scaled},
};
use crate::{
    Result,
    scene::{Light, Material},
};

const LOOSE_CARDS: usize = 70;
const STRIPES: usize = 9;

pub(super) fn build(stage: &mut Stage) -> Result<()> {
    let mut random = Random(4);
    let quad = stage.scene.add(quad())?;
    let mut card = |color: Vec3, place: DAffine3| {
        let material = stage.material("card", Material { double_sided: true, ..Material::new(color, 0.0, 0.8) })?;
        stage.place((quad, material), place)
    };
    for _ in 0..LOOSE_CARDS {
        let tilt = random.in_box(dvec3(PI, 0.7, 0.7));
        let rotation = DQuat::from_euler(EulerRot::ZYX, tilt.x, tilt.y, tilt.z);
        let size = dvec3(random.within(0.5..1.3), random.within(0.015..0.12), 1.0);
        let position = random.in_box(dvec3(3.2, 1.6, 0.6));
        card(random.color(0.85) * 0.9, DAffine3::from_scale_rotation_translation(size, rotation, position))?;
    }
    // These share a plane, so neither depth nor normal tells one from the next.
    let board = DAffine3::from_rotation_translation(DQuat::from_rotation_z(0.12), dvec3(0.0, 0.0, -1.6));
    for stripe in 0..STRIPES {
        let position = DVec3::Y * 0.3 * (stripe as f64 - (STRIPES - 1) as f64 / 2.0);
        let shade = if stripe % 2 == 0 { 0.5 } else { 0.08 };
        card(random.color(0.5) * shade, board * scaled(position, dvec3(2.6, 0.15, 1.0)))?;
    }
    stage.scene.add(Light::directional(Vec3::new(-0.25, -0.35, -1.0), Vec3::splat(3.0)))?;
    stage.camera(dvec3(0.0, 0.0, 7.0), DVec3::ZERO, 40.0)
}
