//! Scenes whose pictures have a closed form: cards that face a sun and an orthographic camera, which sees x and y
//! from -1 to 1.

use std::f32::consts::PI;

use tilelight::{
    Scene,
    glam::{DAffine3, DQuat, DVec3, Vec3, Vec4},
    scene::*,
};

use super::Pixels;

pub const RED: Vec3 = Vec3::new(0.8, 0.1, 0.05);
pub const GREEN: Vec3 = Vec3::new(0.1, 0.6, 0.2);
pub const BLUE: Vec3 = Vec3::new(0.05, 0.25, 0.7);
pub const NEAR: f64 = 1.0;
pub const FAR: f64 = 9.0;

pub const TOP_LEFT: [f32; 2] = [-0.5, 0.5];
pub const TOP_RIGHT: [f32; 2] = [0.5, 0.5];
pub const BOTTOM_LEFT: [f32; 2] = [-0.5, -0.5];
pub const BOTTOM_RIGHT: [f32; 2] = [0.5, -0.5];

/// A card's radiance. With light, eye and normal in line and a roughness of 1, F is 0.04, D is 1/π and V is 1/4.
pub fn lit(color: Vec3) -> Vec3 {
    0.96 * color + 0.04 / 4.0
}

pub fn matte(color: Vec3) -> Material {
    Material::new(color, 0.0, 1.0)
}

/// The camera and the sun.
pub fn stage() -> Scene {
    let mut scene = Scene::new();
    let projection = Projection::Orthographic { half_height: 1.0, near: NEAR, far: FAR };
    scene.add(Camera::new(DVec3::ZERO, DQuat::IDENTITY, projection)).unwrap();
    scene.add(Light::directional(Vec3::NEG_Z, Vec3::splat(PI))).unwrap();
    scene
}

/// Puts the built-in quad around `place`, covering most of a quarter of the picture.
pub fn placement([x, y]: [f32; 2], distance: f64) -> DAffine3 {
    DAffine3::from_translation(DVec3::new(x.into(), y.into(), -distance)) * DAffine3::from_scale(DVec3::splat(0.4))
}

pub fn add_card(scene: &mut Scene, material: Material, place: [f32; 2], distance: f64) -> Handle<Instance> {
    let (quad, material) = (scene.add(builtin::quad()).unwrap(), scene.add(material).unwrap());
    scene.add(Instance::new(quad, material, placement(place, distance))).unwrap()
}

/// A linear texture of one colour.
pub fn flat_texture(color: Vec3, side: u32) -> Texture {
    let texel = (color.extend(1.0) * 255.0).round().to_array().map(|value| value as u8);
    Texture::new(side, side, TextureFormat::Linear8, texel.repeat((side * side) as usize))
}

pub fn textured(texture: Handle<Texture>) -> Material {
    let mut material = matte(Vec3::ONE);
    material.base_color_texture = Some(texture.into());
    material
}

/// Red at the top left at a distance of 3, and green from a texture at the bottom right at 5.
pub fn two_cards() -> Scene {
    let mut scene = stage();
    let green = scene.add(flat_texture(GREEN, 4)).unwrap();
    add_card(&mut scene, matte(RED), TOP_LEFT, 3.0);
    add_card(&mut scene, textured(green), BOTTOM_RIGHT, 5.0);
    scene
}

#[track_caller]
pub fn assert_two_cards(pixels: &Pixels, what: &str) {
    for (place, expected) in [(TOP_LEFT, lit(RED)), (BOTTOM_RIGHT, lit(GREEN)), (BOTTOM_LEFT, Vec3::ZERO)] {
        pixels.assert_at(place, expected, what);
    }
}

/// Adds one of each other kind of thing that takes device objects, at the top right.
pub fn add_extras(scene: &mut Scene) {
    let place = DVec3::new(0.5, 0.5, -4.0);
    let mut glass = matte(BLUE);
    (glass.alpha, glass.base_color.w) = (AlphaMode::Blend, 0.5);
    add_card(scene, glass, TOP_RIGHT, 3.0);

    let mut blob = matte(Vec3::ONE);
    blob.distance_field = Some(scene.add(Texture::distance_field([2; 3], [(-0.1, RED); 8])).unwrap());
    let (cube, blob) = (scene.add(builtin::cube()).unwrap(), scene.add(blob).unwrap());
    let mut object = Instance::new(cube, blob, placement(TOP_RIGHT, 6.0));
    object.probe = Some(scene.add(Probe::new(place, Bounds::new(place - 3.0, place + 3.0))).unwrap());
    scene.add(object).unwrap();

    scene.add(Particles::from(vec![Particle::new(place, 0.2, Vec4::splat(0.5))])).unwrap();
    scene.add(Light::point(place, Vec3::ONE, 0.5)).unwrap();
}
