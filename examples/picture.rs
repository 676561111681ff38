//! A picture without a window: `cargo run --example picture ball.png`.

use tilelight::{
    Config, Result, Scene,
    config::{AntiAliasing, Exposure},
    glam::{DAffine3, DMat3, DVec3, Vec3},
    headless::{Gpu, GpuOptions, PixelFormat, Still, render},
    scene::{Camera, Instance, Light, Material, builtin},
};

fn main() -> Result<()> {
    let mut scene = Scene::new();
    let (sphere, quad) = (scene.add(builtin::sphere())?, scene.add(builtin::quad())?);
    let red = scene.add(Material::new(Vec3::new(0.8, 0.05, 0.05), 0.0, 0.5))?;
    let grey = scene.add(Material::new(Vec3::splat(0.5), 0.0, 0.9))?;
    let level = DAffine3::from_mat3(DMat3::from_rotation_x(-90_f64.to_radians()) * 4.0);
    scene.add(Instance::new(sphere, red, DAffine3::from_translation(DVec3::Y)))?;
    scene.add(Instance::new(quad, grey, level))?;
    scene.add(Light::point(DVec3::new(2.0, 4.0, 4.0), Vec3::splat(60.0), 20.0))?;
    scene.add(Camera::look_at(DVec3::new(0.0, 3.0, 6.0), DVec3::Y))?;

    let mut config = Config::default();
    config.aa = AntiAliasing::MsaaEdge;
    config.exposure = Exposure::Fixed(1.0);

    let gpu = Gpu::open(&GpuOptions::default())?;
    let picture = render(&gpu, &scene, &config, &Still::new([640, 360], PixelFormat::Srgb8))?;
    picture.save(std::env::args().nth(1).unwrap_or("ball.png".into()))
}
