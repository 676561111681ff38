//! What the tests of effects build their scenes from.

use std::{
    f64::consts::{PI, TAU},
    sync::Arc,
};

use tilelight::{
    glam::{DQuat, DVec3, UVec3, Vec3, dvec3},
    scene::{AlphaMode, Camera, Environment, Filter, Material, Projection, Texture, TextureFormat, TextureSlot},
};

use crate::support::*;

pub const SIZE: [u32; 2] = [96, 96];

pub fn matte(color: Vec3) -> Material {
    Material::new(color, 0.0, 0.9)
}

pub fn grey() -> Material {
    matte(Vec3::splat(0.6))
}

pub fn blended(material: Material, opacity: f32) -> Material {
    with(material, |it| (it.alpha, it.base_color.w) = (AlphaMode::Blend, opacity))
}

/// Reflects a whole environment or probe at every angle, and no diffuse light.
pub fn mirror() -> Material {
    with(Material::new(Vec3::ONE, 1.0, 0.0), |it| it.fresnel = Some([1.0; 4]))
}

/// Looks along -Z from z = 5 with parallel rays, at the square from -1 to 1.
pub fn head_on() -> Camera {
    Camera::new(5.0 * DVec3::Z, DQuat::IDENTITY, Projection::Orthographic { half_height: 1.0, near: 0.1, far: 20.0 })
}

/// Any quantity of the place in the plane z = 0 that each pixel of [`head_on`] sees.
pub fn drawn(pixel: impl Fn(DVec3) -> DVec3) -> Image {
    let [width, height] = SIZE;
    let coordinate = |index: u32, side: u32| 2.0 * (f64::from(index) + 0.5) / f64::from(side) - 1.0;
    let place = |index: u32| dvec3(coordinate(index % width, width), -coordinate(index / width, height), 0.0);
    Image::new(SIZE, (0..width * height).map(|index| pixel(place(index))).collect())
}

/// The pixels of [`head_on`] whose places pass a test.
pub fn region(test: impl Fn(DVec3) -> bool) -> Mask {
    drawn(|place| place).select(test)
}

/// Four by four squares, white and opaque or black and clear.
pub fn checks(stage: &mut Stage) -> TextureSlot {
    let texels = (0..16).flat_map(|index| [255 * ((index + index / 4) % 2); 4]).collect();
    with(stage.put(Texture::new(4, 4, TextureFormat::Linear8, texels)).into(), |slot: &mut TextureSlot| {
        (slot.sampler.magnify, slot.sampler.minify, slot.sampler.mipmaps) = (Filter::Nearest, Filter::Nearest, None);
    })
}

pub fn perforated(stage: &mut Stage, material: Material) -> Material {
    let holes = Some(checks(stage));
    with(material, |it| (it.base_color_texture, it.alpha, it.double_sided) = (holes, AlphaMode::Mask(0.5), true))
}

/// The distance field of a ball.
pub fn ball_field(center: Vec3, radius: f32, color: Vec3) -> Texture {
    const SIDE: u32 = 32;
    let texel = |index: u32| {
        let cell = UVec3::new(index, index / SIDE, index / SIDE.pow(2)) % SIDE;
        (((cell.as_vec3() + 0.5) * 2.0 / SIDE as f32 - 1.0).distance(center) - radius, color)
    };
    Texture::distance_field([SIDE; 3], (0..SIDE.pow(3)).map(texel))
}

/// The direction and solid angle of each texel of a panorama `width` wide, in rows from the top.
pub fn directions(width: u32) -> impl Iterator<Item = (DVec3, f64)> {
    let step = TAU / f64::from(width);
    (0..width * width / 2).map(move |index| {
        let (turn, drop) = ((f64::from(index % width) + 0.5) * step - PI, (f64::from(index / width) + 0.5) * step);
        (dvec3(turn.sin() * drop.sin(), drop.cos(), -turn.cos() * drop.sin()), step * step * drop.sin())
    })
}

pub fn environment(radiance: impl Fn(DVec3) -> DVec3) -> Option<Arc<Environment>> {
    let texels = directions(256).map(|(direction, _)| radiance(direction).as_vec3()).collect();
    Some(Arc::new(Environment::new(256, 128, texels).unwrap()))
}

/// Has no symmetry, so that a mirrored or turned lookup shows.
pub fn sky(direction: DVec3) -> DVec3 {
    let lobe = |towards: DVec3| direction.dot(towards.normalize()).max(0.0).powi(3);
    0.15 + dvec3(2.0 * lobe(dvec3(1.0, 0.4, 0.3)), lobe(dvec3(-0.3, 1.0, 0.2)), 1.5 * lobe(dvec3(-0.6, -0.3, 1.0)))
}

#[track_caller]
pub fn assert_at_most(name: &str, measure: f64, bound: f64, pictures: [&Image; 2]) {
    assert_all([check_at_most(name, measure, bound, pictures)]);
}

/// Fails unless the pictures are the same but for the rounding of half floats.
#[track_caller]
pub fn assert_same(name: &str, ours: &Image, reference: &Image) {
    assert!(reference.mean().max_element() > 0.0, "{name}: the picture is black");
    assert_close(name, ours, reference, &Mask::all(ours.size), 1e-3);
}
