//! Putting items where their nodes are, whatever the nodes' transforms hold.

use glam::{DAffine3, DMat3, DQuat, DVec3};

use crate::scene::{Camera, Light, facing};

/// Beyond this a coordinate's square is not an `f32`, so it is as harmful as an infinite one.
pub const FARTHEST: f32 = 1e18;

pub fn is_usable(world: &DAffine3) -> bool {
    world.to_cols_array().iter().all(|value| value.abs() < FARTHEST.into())
}

/// An unusable transform becomes one that shrinks every triangle to a point.
pub fn or_hidden(world: DAffine3) -> DAffine3 {
    if is_usable(&world) { world } else { DAffine3::ZERO }
}

/// Scale changes neither a light's range nor its intensity.
pub fn light(light: &Light, world: &DAffine3) -> Option<Light> {
    let direction = (-world.z_axis).normalize_or(DVec3::NEG_Z).as_vec3();
    is_usable(world).then_some(Light { position: world.translation, direction, ..*light })
}

/// Scale, shear and mirroring are dropped: the camera keeps its line of sight and its up.
pub fn camera(camera: &Camera, world: &DAffine3) -> Option<Camera> {
    let back = world.z_axis.normalize_or(DVec3::Z);
    let right = world.y_axis.normalize_or_zero().cross(back);
    let rotation = if right.length() > 1e-9 {
        DQuat::from_mat3(&DMat3::from_cols(right.normalize(), back.cross(right).normalize(), back))
    } else {
        facing(-back)
    };
    is_usable(world).then(|| Camera { position: world.translation, rotation: rotation.normalize(), ..camera.clone() })
}
