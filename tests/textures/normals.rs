//! Normal maps of two channels.

use std::f32::consts::PI;

use ash::vk::Format as F;
use tilelight::{
    Scene,
    glam::{Vec3, vec3},
    scene::{Light, Material, Texture},
};

use crate::support::*;

/// The normal's cosines with the three axes, read from the light that a rough white dielectric reflects from suns
/// along them. Each sun has one primary colour.
fn lit(easel: &mut Easel, texture: &Texture, size: [u32; 2]) -> Vec<Vec3> {
    let mut scene = Scene::default();
    let mut material = Material::new(Vec3::ONE, 0.0, 1.0);
    material.normal_texture = Some(scene.add(texture.clone()).unwrap().into());
    for (toward, color) in SUNS.into_iter().zip(Vec3::AXES) {
        scene.add(Light::directional(-toward, PI * color)).unwrap();
    }
    easel.draw(scene, material, size)
}

const SUNS: [Vec3; 3] = [vec3(0.6, 0.0, 0.8), vec3(0.0, 0.6, 0.8), Vec3::Z];

/// Lambert's cosine law. The specular lobe of so rough a surface adds or takes 4% at most.
#[track_caller]
fn assert_lit_as(what: &str, pixel: Vec3, [red, green]: [u8; 2], tolerance: f32) {
    let [x, y] = [red, green].map(|byte| f32::from(byte) / 127.5 - 1.0);
    let normal = vec3(x, y, (1.0 - x * x - y * y).sqrt());
    let cosines = Vec3::from(SUNS.map(|toward| normal.dot(toward)));
    assert!(pixel.abs_diff_eq(cosines, 0.04 + tolerance), "{what}: {pixel}, not {cosines}");
}

#[test]
fn z_is_rebuilt_in_every_format_of_two_channels() {
    const X: u8 = 204;
    const Y: u8 = 66;
    let [signed_x, signed_y] = [X, Y].map(|byte| byte.wrapping_sub(128));
    let bc5 = |x, y| [[solid_bc4(x), solid_bc4(y)].concat()];
    let eac = |x, y| [[solid_eac(x), solid_eac(y)].concat()];
    let in_alpha = Ktx2Options { swizzle: Some("ra01"), ..Default::default() };
    let linear = Ktx2Options { is_linear: true, ..Default::default() };
    let files = [
        ("BC5", ktx2(F::BC5_UNORM_BLOCK, [4; 2], &bc5(X, Y))),
        ("signed BC5", ktx2(F::BC5_SNORM_BLOCK, [4; 2], &bc5(signed_x, signed_y))),
        ("ATI2", dds(DdsFormat::FourCc(b"ATI2"), [4; 2], &bc5(X, Y))),
        ("signed BC5 in DDS", dds(DdsFormat::Dxgi(84), [4; 2], &bc5(signed_x, signed_y))),
        ("DXT5nm", dds(DdsFormat::Dxt5Normals, [4; 2], &[[solid_bc4(X), solid_bc1([255, Y, 255, 0])].concat()])),
        ("EAC", ktx2(F::EAC_R11G11_UNORM_BLOCK, [4; 2], &eac(X, Y))),
        ("signed EAC", ktx2(F::EAC_R11G11_SNORM_BLOCK, [4; 2], &eac(signed_x, signed_y))),
        ("ASTC", ktx2_with(F::ASTC_4X4_UNORM_BLOCK, [4; 2], &[solid_astc([X, X, X, Y])], &in_alpha)),
        ("UASTC", ktx2_with(F::UNDEFINED, [4; 2], &[solid_uastc([X, Y, 0, 255])], &linear)),
        ("RG8", ktx2(F::R8G8_UNORM, [1; 2], &[vec![X, Y]])),
        ("signed RG8", ktx2(F::R8G8_SNORM, [1; 2], &[vec![signed_x, signed_y]])),
    ];
    for (driver, technique) in DRIVERS.into_iter().zip(["forward", "deferred"]) {
        let mut easel = Easel::new(driver, &[("technique", technique)]);
        for (name, file) in &files {
            let pixels = lit(&mut easel, &texture(file, Use::Normals), [4; 2]);
            assert_lit_as(&format!("{name} on {driver:?}"), pixels[5], [X, Y], 0.01);
        }
    }
}

#[test]
fn basis_keeps_a_normals_y_in_alpha() {
    let files: [&[u8]; 2] =
        [include_bytes!("files/etc1s-two-channels.ktx2"), include_bytes!("files/uastc-two-channels.ktx2")];
    for driver in DRIVERS {
        let mut easel = Easel::new(driver, &[]);
        for file in files {
            let texture = texture(file, Use::Normals);
            let decoded = texture.rgba().unwrap().1.as_chunks::<4>().0;
            for ((pixel, decoded), texel) in lit(&mut easel, &texture, [32; 2]).iter().zip(decoded).zip(ramp(0, false))
            {
                assert_lit_as(&format!("{driver:?}"), *pixel, [texel[0], texel[1]], 0.06);
                assert!(decoded[1].abs_diff(texel[1]) <= 8 && decoded[2..] == [0, 255], "{decoded:?} for {texel:?}");
            }
        }
    }
}
