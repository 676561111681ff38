//! The part of the world that tilelight draws: a floor, a light and a camera.

use std::time::Instant;

use tilelight::{
    Result, Scene,
    glam::{DAffine3, DMat3, DVec3, Vec3},
    scene::{Camera, Handle, Instance, Light, Material, builtin},
};

const LIGHT_AT_REST: DVec3 = DVec3::new(2.0, 4.0, 4.0);

pub struct World {
    pub scene: Scene,
    light: Handle<Light>,
    moving_since: Option<Instant>,
}

impl World {
    pub fn new() -> Result<Self> {
        let mut scene = Scene::new();
        let (quad, grey) = (scene.add(builtin::quad())?, scene.add(Material::new(Vec3::splat(0.5), 0.0, 0.9))?);
        scene.add(Instance::new(
            quad,
            grey,
            DAffine3::from_mat3(DMat3::from_rotation_x(-90_f64.to_radians()) * 4.0),
        ))?;
        scene.add(Camera::look_at(DVec3::new(0.0, 3.0, 6.0), DVec3::Y))?;
        let light = scene.add(Light::point(LIGHT_AT_REST, Vec3::splat(60.0), 20.0))?;
        Ok(Self { scene, light, moving_since: None })
    }

    pub fn toggle_motion(&mut self) {
        self.moving_since = self.moving_since.xor(Some(Instant::now()));
    }

    pub fn advance(&mut self) -> Result<()> {
        let angle = self.moving_since.map_or(0.0, |start| start.elapsed().as_secs_f64());
        self.scene.update(self.light, |light| light.position = LIGHT_AT_REST.rotate_y(angle))
    }
}
