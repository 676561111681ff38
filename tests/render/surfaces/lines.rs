//! Lines and points cover the pixels that they should, and are lit and hidden like any surface.

use std::f64::consts::PI;

use tilelight::{
    glam::{DAffine3, DQuat, DVec3, Vec3, dvec3, vec3},
    scene::{AlphaMode, Camera, Light, Material, Mesh, Projection, Topology},
};

use super::{SIZE, every_technique_and};
use crate::support::*;

/// The point that the camera of [`stage`] shows at the centre of a pixel.
fn at_pixel(x: i32, y: i32) -> Vec3 {
    vec3(x as f32 - 15.5, 15.5 - y as f32, 0.0)
}

fn stage() -> Stage {
    let mut stage = Stage::default();
    let projection = Projection::Orthographic { half_height: 16.0, near: 1.0, far: 9.0 };
    stage.camera(Camera::new(5.0 * DVec3::Z, DQuat::IDENTITY, projection));
    stage
}

fn line_along_row(y: i32) -> Mesh {
    with(Mesh::new(vec![at_pixel(-2, y), at_pixel(34, y)], vec![0, 1]), |it| it.topology = Topology::Lines)
}

#[test]
fn lines_and_points_cover_their_pixels_under_every_technique() {
    let (mut stage, mut rig) = (stage(), Rig::new(SIZE));
    stage.object(line_along_row(4), with(unlit(0.5 * Vec3::X), |it| it.emissive = 0.5 * Vec3::X), DAffine3::IDENTITY);
    let points =
        with(Mesh::new(vec![at_pixel(3, 9), at_pixel(20, 30)], vec![0, 1]), |it| it.topology = Topology::Points);
    stage.object(points, unlit(Vec3::Y), DAffine3::IDENTITY);
    let veil = with(unlit(Vec3::Z), |it| (it.base_color.w, it.alpha, it.double_sided) = (0.5, AlphaMode::Blend, true));
    stage.object(line_along_row(20), veil, DAffine3::IDENTITY);
    // This square hides columns 24 to 31 of rows 0 to 7.
    stage.quad(unlit(Vec3::ZERO), at(dvec3(12.0, 12.0, 1.0), 4.0));
    let expected = |index| match (index % 32, index / 32) {
        (..24, 4) => DVec3::X,
        (3, 9) | (20, 30) => DVec3::Y,
        (_, 20) => 0.5 * DVec3::Z,
        _ => DVec3::ZERO,
    };
    let expected = Image::new(SIZE, (0..32 * 32).map(expected).collect());
    for options in every_technique_and(&["gbuffer=palette normals=oct12", "aa=msaa-edge", "aa=msaa-rerender"]) {
        assert_close(&format!("lines {options}"), &rig.render(&stage, &options), &expected, &Mask::all(SIZE), 0.01);
    }
}

#[test]
fn a_line_with_normals_is_lit() {
    let (mut stage, mut rig) = (stage(), Rig::new(SIZE));
    let tilted = with(line_along_row(4), |it| it.normals = vec![vec3(0.0, 0.6, 0.8); 2]);
    stage.object(tilted, Material::new(Vec3::ONE, 0.0, 1.0), DAffine3::IDENTITY);
    stage.put(Light::directional(Vec3::NEG_Z, Vec3::ONE));
    for options in ["technique=deferred", "technique=forward"] {
        // A rough white surface is nearly Lambertian.
        let found = rig.render(&stage, options).at(16, 4).x;
        assert!((found / (0.8 / PI) - 1.0).abs() < 0.05, "{options}: {found}");
    }
}
