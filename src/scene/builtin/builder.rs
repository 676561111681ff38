//! A scene and its motion while they are being built.

use std::f64::consts::FRAC_PI_2;

use glam::{Affine2, DAffine3, DQuat, DVec3, Vec2, Vec3};

use super::motion::{Motion, Orbit, Track};
use crate::{
    Result,
    scene::{Camera, Handle, Instance, Light, Material, Mesh, Projection, Scene, Texture, TextureSlot},
};

#[derive(Default)]
pub(super) struct BuiltinBuilder {
    pub scene: Scene,
    pub motion: Motion,
}

/// A mesh with a material, ready to be placed any number of times.
pub(super) type Model = (Handle<Mesh>, Handle<Material>);

impl BuiltinBuilder {
    pub fn material(&mut self, name: &str, material: Material) -> Result<Handle<Material>> {
        self.scene.add(Material { name: name.into(), ..material })
    }

    /// A material that shines in `radiance` and reflects no diffuse light.
    pub fn emitter(&mut self, name: &str, radiance: Vec3) -> Result<Handle<Material>> {
        self.material(name, Material { emissive: radiance, ..Material::new(Vec3::ZERO, 0.0, 1.0) })
    }

    pub fn repeated(&mut self, texture: Texture, times: Vec2) -> Result<TextureSlot> {
        Ok(TextureSlot { transform: Affine2::from_scale(times), ..self.scene.add(texture)?.into() })
    }

    pub fn place(&mut self, (mesh, material): Model, world_from_object: DAffine3) -> Result<Handle<Instance>> {
        self.scene.add(Instance::new(mesh, material, world_from_object))
    }

    /// Adds a light that follows an orbit, inside a bulb that does not shadow it.
    pub fn lamp(&mut self, light: Light, (mesh, material): Model, radius: f64, orbit: Orbit) -> Result<()> {
        let bulb = Instance::new(mesh, material, scaled(orbit.center, DVec3::splat(radius)));
        let bulb = self.scene.add(Instance { casts_shadow: false, ..bulb })?;
        let light = self.scene.add(light)?;
        self.motion.tracks.extend([Track::Light(light, orbit), Track::Instance(bulb, orbit)]);
        Ok(())
    }

    /// Places a model that turns about +Y at `rate` radians a second.
    pub fn spinning(&mut self, model: Model, start: DAffine3, rate: f64) -> Result<Handle<Instance>> {
        let instance = self.place(model, start)?;
        self.motion.tracks.push(Track::Spin(instance, start.matrix3, rate));
        Ok(instance)
    }

    pub fn camera(&mut self, eye: DVec3, target: DVec3, yfov_degrees: f64) -> Result<()> {
        let projection = Projection::Perspective { yfov: yfov_degrees.to_radians(), near: 0.1, far: 200.0 };
        self.scene.add(Camera { name: "main".into(), projection, ..Camera::look_at(eye, target) }).map(drop)
    }
}

pub(super) fn scaled(position: DVec3, scale: DVec3) -> DAffine3 {
    DAffine3::from_scale_rotation_translation(scale, DQuat::IDENTITY, position)
}

/// Turned about +Y by `yaw` radians.
pub(super) fn turned(position: DVec3, yaw: f64) -> DAffine3 {
    DAffine3::from_rotation_translation(DQuat::from_rotation_y(yaw), position)
}

/// Lays a quad level, facing up.
pub(super) fn flat(position: DVec3, half_width: f64, half_length: f64) -> DAffine3 {
    scaled(position, DVec3::new(half_width, 1.0, half_length)) * DAffine3::from_rotation_x(-FRAC_PI_2)
}
