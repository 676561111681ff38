//! Scenes in few words.

use std::ops::{Deref, DerefMut};

use tilelight::{
    Scene,
    glam::{DAffine3, DQuat, DVec3, Vec3},
    scene::{Camera, Handle, Instance, Item, Light, Material, Mesh, builtin},
};

/// A scene whose methods panic on bad input. It dereferences to the [`Scene`].
#[derive(Clone, Default)]
pub struct Stage(Scene);

impl Deref for Stage {
    type Target = Scene;

    fn deref(&self) -> &Scene {
        &self.0
    }
}

impl DerefMut for Stage {
    fn deref_mut(&mut self) -> &mut Scene {
        &mut self.0
    }
}

impl Stage {
    pub fn put<T: Item>(&mut self, item: T) -> Handle<T> {
        self.add(item).unwrap()
    }

    pub fn object(&mut self, mesh: Mesh, material: Material, place: DAffine3) -> Handle<Instance> {
        let instance = Instance::new(self.put(mesh), self.put(material), place);
        self.put(instance)
    }

    /// The square from -1 to 1 that faces +Z.
    pub fn quad(&mut self, material: Material, place: DAffine3) -> Handle<Instance> {
        self.object(builtin::quad(), material, place)
    }

    /// A square at y = 0 that faces up.
    pub fn floor(&mut self, material: Material, half_width: f64) -> Handle<Instance> {
        self.quad(material, at(DVec3::ZERO, half_width) * DAffine3::from_rotation_x(-std::f64::consts::FRAC_PI_2))
    }

    pub fn lights(&mut self, lights: impl IntoIterator<Item = Light>) {
        for light in lights {
            self.put(light);
        }
    }

    /// Adds a camera and looks through it.
    pub fn camera(&mut self, camera: Camera) -> Handle<Camera> {
        let camera = self.put(camera);
        self.use_camera(camera).unwrap();
        camera
    }
}

/// Scales evenly, then moves to `position`.
pub fn at(position: DVec3, scale: f64) -> DAffine3 {
    DAffine3::from_scale_rotation_translation(DVec3::splat(scale), DQuat::IDENTITY, position)
}

pub fn unlit(color: Vec3) -> Material {
    with(Material::new(color, 0.0, 1.0), |material| material.unlit = true)
}

/// A changed value: struct update syntax for the library's non-exhaustive types.
pub fn with<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}
