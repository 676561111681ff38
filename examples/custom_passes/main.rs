//! Car paint on one object and dirt on one material, each beside its plain twin.
//!
//!     cargo run --example custom_passes -- finishes.png

mod finishes;

use std::sync::Arc;

use tilelight::{
    Config, Scene,
    glam::{DAffine3, DQuat, DVec3, Vec3, dvec3, vec3},
    headless::{Gpu, GpuOptions, PixelFormat, Still, render},
    scene::{Camera, CustomTarget, Environment, Instance, Light, Material, builtin},
};

fn main() -> finishes::Result<()> {
    let mut scene = Scene::new();
    let (sphere, cube) = (scene.add(builtin::sphere())?, scene.add(builtin::cube())?);
    let red = scene.add(Material::new(vec3(0.45, 0.01, 0.02), 0.0, 0.5))?;
    let plaster = Material::new(Vec3::splat(0.7), 0.0, 0.8);
    let (clean, dirty) = (scene.add(plaster.clone())?, scene.add(plaster)?);
    let mut place = |mesh, material, position, size| {
        scene.add(Instance::new(
            mesh,
            material,
            DAffine3::from_scale_rotation_translation(size, DQuat::IDENTITY, position),
        ))
    };
    place(cube, clean, dvec3(0.0, -0.1, 0.0), dvec3(6.0, 0.1, 4.0))?;
    place(cube, clean, dvec3(-1.6, 1.0, -1.5), dvec3(1.4, 1.0, 0.5))?;
    place(cube, dirty, dvec3(1.6, 1.0, -1.5), dvec3(1.4, 1.0, 0.5))?;
    place(sphere, red, dvec3(-0.9, 0.7, 1.0), DVec3::splat(0.7))?;
    let painted = place(sphere, red, dvec3(0.9, 0.7, 1.0), DVec3::splat(0.7))?;

    scene.add(finishes::car_paint(CustomTarget::Instance(painted), vec3(0.9, 0.45, 0.05))?)?;
    scene.add(finishes::dirt(CustomTarget::Material(dirty))?)?;
    scene.set_environment(Some(Arc::new(Environment::studio())));
    scene.add(Light::directional(vec3(0.6, -0.7, -0.6), Vec3::splat(2.0)))?;
    scene.add(Camera::look_at(dvec3(0.0, 2.5, 4.6), dvec3(0.0, 0.8, 0.0)))?;

    // Custom passes find their pixels by the palette's indices.
    let mut config = Config::default();
    for (key, value) in [("gbuffer", "palette"), ("normals", "oct12"), ("aa", "msaa-edge"), ("shadows", "on")] {
        config.set(key, value)?;
    }
    let [width, height] = [960, 540];
    let gpu = Gpu::open(&GpuOptions::default())?;
    let picture = render(&gpu, &scene, &config, &Still::new([width, height], PixelFormat::Srgb8))?;
    let path = std::env::args().nth(1).unwrap_or("finishes.png".into());
    Ok(image::save_buffer(path, picture.srgb8().ok_or("not sRGB")?, width, height, image::ColorType::Rgba8)?)
}
