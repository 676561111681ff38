//! Small scenes whose pictures are known, and ways to render them.

use tilelight::{
    Config, Scene,
    glam::{DAffine3, DQuat, DVec3, Vec3, dvec3},
    headless::{Gpu, Offscreen, PixelFormat},
    scene::{Camera, Instance, Light, Material, Projection, builtin},
};

/// Options from text such as `aa=ssaa samples=8`.
pub fn config(options: &str) -> Config {
    let mut config = Config::default();
    for (key, value) in options.split_whitespace().map(|option| option.split_once('=').unwrap()) {
        config.set(key, value).unwrap();
    }
    config
}

pub fn offscreen(gpu: &Gpu, options: &str) -> Offscreen {
    Offscreen::new(gpu, &config(options), [32, 32], PixelFormat::Radiance).unwrap()
}

pub fn unlit(color: Vec3) -> Material {
    let mut material = Material::new(color, 0.0, 1.0);
    material.unlit = true;
    material
}

/// A card in front of a camera that sees from -1 to 1. It covers from `-half_size` to `half_size`.
pub fn card(material: Material, half_size: [f64; 2]) -> Scene {
    let mut scene = Scene::new();
    let (mesh, material) = (scene.add(builtin::quad()).unwrap(), scene.add(material).unwrap());
    scene.add(Instance::new(mesh, material, DAffine3::from_scale(dvec3(half_size[0], half_size[1], 1.0)))).unwrap();
    let projection = Projection::Orthographic { half_height: 1.0, near: 0.1, far: 10.0 };
    scene.add(Camera::new(DVec3::Z, DQuat::IDENTITY, projection)).unwrap();
    scene
}

/// A grey card under a sun of `lux`.
pub fn sunlit_card(lux: f32, half_size: f64) -> Scene {
    let mut scene = card(Material::new(Vec3::splat(0.5), 0.0, 1.0), [half_size; 2]);
    scene.add(Light::directional(Vec3::NEG_Z, Vec3::splat(lux))).unwrap();
    scene
}
