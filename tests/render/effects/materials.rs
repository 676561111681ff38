//! Merged meshes, masks, blending and the ways of cutting out.

use tilelight::{
    glam::{DAffine3, DVec3, Vec3, dvec3, vec3},
    scene::{AlphaMode, Camera, Light, Material, MaterialMask, Texture, TextureFormat, builtin},
};

use super::props::*;
use crate::{caster::Caster, support::*};

const PALETTE: &str = "gbuffer=palette normals=oct12";

fn lit() -> Stage {
    let mut stage = Stage::default();
    stage.put(Light::directional(vec3(-0.3, -0.5, -1.0), Vec3::splat(2.0)));
    stage.put(Light::point(dvec3(1.0, 1.0, 3.0), vec3(9.0, 6.0, 3.0), 10.0));
    stage.camera(Camera::look_at(dvec3(0.5, 0.8, 5.0), DVec3::ZERO));
    stage
}

#[track_caller]
fn assert_matches_rays(name: &str, ours: &Image, stage: &Stage) {
    let caster = Caster::new(stage);
    assert_close(name, ours, &caster.render(SIZE), &caster.interior(SIZE), 0.02);
}

#[test]
fn merged_meshes_take_one_draw_and_keep_their_materials() {
    let (mut stage, mut rig) = (lit(), Rig::new(SIZE));
    for index in 0..9_u8 {
        let share = f32::from(index) / 8.0;
        let material = Material::new(vec3(share, 0.5, 1.0 - share), f32::from(index % 2), 0.3 + 0.6 * share);
        let place = at(1.3 * dvec3(f64::from(index % 3) - 1.0, f64::from(index / 3) - 1.0, 0.0), 0.55);
        let mirroring = DAffine3::from_scale(dvec3(if index < 4 { -1.0 } else { 1.0 }, 1.0, 1.0));
        stage.object(if index % 3 == 0 { builtin::cube() } else { builtin::sphere() }, material, place * mirroring);
    }
    let mut merged = stage.clone();
    assert_eq!(merged.merge_meshes(), Ok(8));
    let mut draws =
        |stage: &Stage| rig.count(stage, PALETTE).passes.iter().find(|it| it.name == "gbuffer").unwrap().draws;
    assert_eq!([draws(&stage), draws(&merged)], [9, 1]);
    assert_matches_rays("merged", &rig.render(&merged, PALETTE), &stage);

    let (material, _) = stage.iter::<Material>().nth(4).unwrap();
    for stage in [&mut stage, &mut merged] {
        stage.set(material, Material::new(Vec3::X, 1.0, 0.6)).unwrap();
    }
    assert_matches_rays("merged and edited", &rig.frame(&merged), &stage);
}

#[test]
fn a_mask_chooses_between_two_materials() {
    let (mut stage, mut rig) = (lit(), Rig::new(SIZE));
    let gold = with(Material::new(vec3(1.0, 0.7, 0.3), 1.0, 0.4), |it| it.emissive = vec3(0.1, 0.0, 0.0));
    let mask = MaterialMask::new(checks(&mut stage), stage.put(gold));
    stage.quad(with(matte(vec3(0.1, 0.3, 0.8)), |it| it.mask = Some(mask)), at(DVec3::ZERO, 2.0));
    for options in [PALETTE, ""] {
        assert_matches_rays(&format!("mask {options}"), &rig.render(&stage, options), &stage);
    }
}

#[test]
fn blended_surfaces_are_lit_sorted_and_hidden_by_opaque_ones() {
    let (mut stage, mut rig) = (lit(), Rig::new(SIZE));
    stage.object(builtin::cube(), grey(), at(dvec3(-0.9, 0.0, 0.0), 0.8));
    for (color, position) in [(Vec3::X, dvec3(0.0, 0.3, 0.3)), (Vec3::Y, dvec3(0.5, 0.0, 1.5)), (Vec3::Z, -DVec3::Z)] {
        stage.quad(with(blended(matte(color), 0.6), |it| it.double_sided = true), at(position, 1.1));
    }
    for eye in [dvec3(0.5, 0.8, 5.0), dvec3(0.5, 0.8, -5.0)] {
        stage.camera(Camera::look_at(eye, DVec3::ZERO));
        stage.put(Light::directional(Vec3::Z, Vec3::ONE));
        assert_matches_rays("blended", &rig.frame(&stage), &stage);
    }
    assert_eq!(rig.plan().render_passes.len(), 1);
}

#[test]
fn a_blended_shell_shows_its_far_side_through_its_near_side() {
    let mut stage = lit();
    let glass = with(blended(matte(vec3(0.2, 0.8, 0.9)), 0.5), |it| it.double_sided = true);
    stage.object(builtin::sphere(), glass, at(DVec3::ZERO, 1.8));
    assert_matches_rays("blended shell", &Rig::new(SIZE).frame(&stage), &stage);
}

/// White, with an alpha that rises from 0 to 1 across a square that is turned by `angle` and fills the view.
fn alpha_ramp(angle: f64, half_width: f64) -> Stage {
    let mut stage = Stage::default();
    let ramp = with(builtin::quad(), |it| it.colors = it.uvs[0].iter().map(|uv| Vec3::ONE.extend(uv.x)).collect());
    let material = with(unlit(Vec3::ONE), |it| it.alpha = AlphaMode::Mask(0.4));
    stage.object(ramp, material, at(DVec3::ZERO, half_width) * DAffine3::from_rotation_z(angle));
    stage.camera(head_on());
    stage
}

#[test]
fn a_threshold_cuts_at_the_cutoff_and_a_dither_keeps_the_share_alpha() {
    let (stage, mut rig) = (alpha_ramp(0.0, 1.0), Rig::new(SIZE));
    assert_same("threshold", &rig.frame(&stage), &drawn(|place| DVec3::splat(f64::from(place.x > -0.2))));
    let dithered = rig.render(&stage, "cutout=dither");
    assert_eq!(dithered.select(|pixel| pixel.x > 0.001 && pixel.x < 0.999).count(), 0);
    for middle in [-0.75, -0.25, 0.25, 0.75] {
        let band = region(|place| (place.x - middle).abs() < 0.25);
        let kept = dithered.sum(&band) / 3.0 / band.count() as f64;
        assert!((kept - (0.5 + middle / 2.0)).abs() < 0.02, "{kept} is kept around x = {middle}");
    }
}

#[test]
fn coverage_smooths_a_cut_outs_edge() {
    let (stage, mut rig) = (alpha_ramp(0.3, 2.0), Rig::new(SIZE));
    let (truth, all) = (Caster::new(&stage).supersampled(6).render(SIZE), Mask::all(SIZE));
    let jagged = rig.frame(&stage).error(&truth, &all);
    for options in ["aa=msaa-edge", "aa=msaa technique=forward"] {
        let ours = rig.render(&stage, &format!("cutout=coverage {options}"));
        assert_at_most(&format!("coverage {options}"), ours.error(&truth, &all) / jagged, 0.5, [&ours, &truth]);
    }
}

#[test]
fn a_texture_larger_than_the_device_allows_is_reduced_with_a_warning() {
    const WIDTH: u32 = 1 << 16;
    let (mut stage, mut rig) = (Stage::default(), Rig::new(SIZE));
    let texels = (0..WIDTH).flat_map(|x| if x < WIDTH / 2 { [255, 0, 0, 255] } else { [0, 0, 255, 255] }).collect();
    let banner = stage.put(with(Texture::new(WIDTH, 1, TextureFormat::Srgb8, texels), |it| it.name = "banner".into()));
    stage.quad(with(unlit(Vec3::ONE), |it| it.base_color_texture = Some(banner.into())), DAffine3::IDENTITY);
    stage.camera(head_on());
    let halves = drawn(|place| if place.x < 0.0 { DVec3::X } else { DVec3::Z });
    assert_close("reduced", &rig.frame(&stage), &halves, &region(|place| (0.1..0.9).contains(&place.x.abs())), 0.01);
    let warnings = rig.offscreen.take_warnings();
    assert!(matches!(&warnings[..], [warning] if warning.contains("banner")), "{warnings:?}");
}
