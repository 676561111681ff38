//! Under MSAA a pixel's centre can lie outside a triangle that covers some of its samples.

use tilelight::{
    glam::{Affine2, DAffine3, DQuat, DVec3, Vec2, Vec3, dvec3},
    headless::PixelFormat,
    scene::{Camera, Filter, Light, Projection, Texture, TextureFormat, TextureSlot, builtin},
};

use super::{WIDE, check_within};
use crate::{caster::Caster, common::Driver, effects::props::*, support::*};

#[test]
fn the_corners_of_a_room_are_not_shaded_from_behind_its_walls() {
    let mut stage = Stage::default();
    stage.object(builtin::cube(), with(grey(), |it| it.double_sided = true), at(DVec3::ZERO, 3.0));
    stage.put(Light::point(dvec3(0.3, -0.2, -0.5), Vec3::splat(15.0), f32::INFINITY));
    let turn = DQuat::from_rotation_y(0.26) * DQuat::from_rotation_x(-0.26);
    stage.camera(Camera::new(2.5 * DVec3::Z, turn, Projection::Perspective { yfov: 1.6, near: 0.1, far: 100.0 }));
    let (truth, mut rig) = (Caster::new(&stage).supersampled(3).render(WIDE), Rig::new(WIDE));
    let ways = ["technique=forward aa=msaa", "technique=forward-multipass aa=msaa", "aa=msaa", "aa=msaa-edge"];
    assert_all(ways.map(|options| {
        let ours = rig.render(&stage, &format!("shadows=on {options}"));
        let lost = ours.pixels.iter().zip(&truth.pixels).map(|(ours, truth)| 1.0 - ours.x / truth.x);
        check_at_most(&format!("dark corners {options}"), lost.fold(0.0, f64::max), 0.15, [&ours, &truth])
    }));
}

#[test]
fn an_outline_takes_no_colour_from_the_rest_of_an_atlas() {
    // The card shows only the green texel, and red lies just beyond each of its edges.
    let mut stage = Stage::default();
    let texels = (0..9).flat_map(|index| if index == 4 { [0, 255, 0, 255] } else { [255, 0, 0, 255] }).collect();
    let atlas = with(stage.put(Texture::new(3, 3, TextureFormat::Linear8, texels)).into(), |slot: &mut TextureSlot| {
        (slot.sampler.magnify, slot.sampler.minify, slot.sampler.mipmaps) = (Filter::Nearest, Filter::Nearest, None);
        slot.transform = Affine2::from_scale_angle_translation(Vec2::splat(0.33), 0.0, Vec2::splat(0.335));
    });
    let place = at(DVec3::ZERO, 0.2) * DAffine3::from_rotation_z(0.3);
    stage.quad(with(unlit(Vec3::ONE), |it| it.base_color_texture = Some(atlas)), place);
    stage.camera(head_on());
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let mut rig = Rig::on(driver, SIZE, PixelFormat::Radiance);
        assert_all(["technique=forward aa=msaa", "aa=msaa-edge", "technique=prepass aa=msaa"].map(|options| {
            let mean = rig.render(&stage, options).mean();
            check_within(&format!("{driver:?} red in the outline, {options}"), mean.x / mean.y, 0.0..=0.0)
        }));
    }
}

#[test]
fn a_tiled_texture_shows_no_seam_between_triangles() {
    // Large coordinates on a slanted floor magnify any error in the perspective of a centroid.
    let mut stage = Stage::default();
    let ramp = (0..4).flat_map(|index| [[0, 128, 255, 128][index]; 4]).collect();
    let tiled = with(stage.put(Texture::new(4, 1, TextureFormat::Linear8, ramp)).into(), |slot: &mut TextureSlot| {
        (slot.sampler.mipmaps, slot.transform) = (None, Affine2::from_scale(Vec2::splat(2.0)));
    });
    let mesh = with(builtin::quad(), |it| it.uvs[0].iter_mut().for_each(|uv| *uv += 50.0));
    let floor = with(unlit(Vec3::ONE), |it| it.base_color_texture = Some(tiled));
    stage.object(mesh, floor, DAffine3::from_rotation_x(-1.0));
    stage.camera(Camera::look_at(2.5 * DVec3::Z, DVec3::ZERO));
    let (caster, ours) = (Caster::new(&stage), Rig::new(SIZE).render(&stage, "technique=forward aa=msaa"));
    let truth = caster.render(SIZE);
    assert_at_most("seam", ours.worst_error(&truth, &caster.interior(SIZE)), 0.05, [&ours, &truth]);
}

#[test]
fn the_edges_between_triangles_read_the_same_mipmap_as_their_insides() {
    // One texel falls on each pixel, and any coarser level is an even grey.
    let mut stage = Stage::default();
    let checks = (0..SIZE[0] * SIZE[1]).flat_map(|index| [255 * ((index + index / SIZE[0]) % 2) as u8; 4]).collect();
    let texture = stage.put(Texture::new(SIZE[0], SIZE[1], TextureFormat::Linear8, checks)).into();
    stage.quad(with(unlit(Vec3::ONE), |it| it.base_color_texture = Some(texture)), DAffine3::IDENTITY);
    stage.camera(head_on());
    let (ours, truth) = (Rig::new(SIZE).render(&stage, "technique=forward aa=msaa"), Caster::new(&stage).render(SIZE));
    assert_at_most("blurred seam", ours.worst_error(&truth, &Mask::all(SIZE)), 0.05, [&ours, &truth]);
}
