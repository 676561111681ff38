//! Wires, highlights and leaves that are smaller than a pixel must keep their share of the picture.

use std::f64::consts::FRAC_PI_2;

use tilelight::{
    glam::{DAffine3, DVec3, Vec3, dvec3, vec3},
    scene::{AlphaMode, Camera, Instance, Light, Material, Texture, TextureFormat, builtin},
};

use super::{check_within, from_the_front};
use crate::{antialiasing::converged, caster::Caster, effects::props::*, support::*};

/// The height of a pixel at the origin, seen [`from_the_front`].
fn pixel() -> f64 {
    8.0 * 0.45_f64.tan() / f64::from(SIZE[1])
}

/// White wires half a pixel wide, at `tilt` from upright.
fn wires(tilt: f64) -> Stage {
    let mut stage = Stage::default();
    for index in -2..=2 {
        let place = DAffine3::from_rotation_z(tilt) * at(0.53 * f64::from(index) * DVec3::X, 1.0);
        stage.quad(unlit(Vec3::ONE), place * DAffine3::from_scale(dvec3(0.25 * pixel(), 1.2, 1.0)));
    }
    stage.camera(from_the_front());
    stage
}

#[test]
fn wires_keep_their_light() {
    let (mut rig, mut results) = (Rig::new(SIZE), Vec::new());
    let truth = 5.0 * 0.5 * (2.4 / pixel()) / f64::from(SIZE[0] * SIZE[1]);
    for method in ["temporal", "edge-blur", "edge-noise", "msaa-edge", "msaa-rerender", "msaa-bilateral"] {
        for tilt in [0.1, 0.7, 1.3] {
            let kept = converged(&mut rig, &wires(tilt), &format!("aa={method}")).mean().x / truth;
            results.push(check_within(&format!("{method}, wires at {tilt}"), kept, 0.7..=1.3));
        }
    }
    assert_all(results);
}

#[test]
fn temporal_keeps_small_highlights() {
    let mut stage = Stage::default();
    let (ball, metal) = (stage.put(builtin::sphere()), stage.put(Material::new(Vec3::ONE, 1.0, 0.25)));
    for index in 0..9 {
        let place = dvec3(f64::from(index % 3 - 1), f64::from(index / 3 - 1), 0.0) * 1.013;
        stage.put(Instance::new(ball, metal, at(place, 5.0 * pixel())));
    }
    stage.put(Light::directional(vec3(-0.4, -0.5, -1.0), Vec3::ONE));
    stage.camera(from_the_front());
    let truth = Rig::new(SIZE.map(|side| 8 * side)).frame(&stage).mean().x;
    let mut rig = Rig::new(SIZE);
    let converged = converged(&mut rig, &stage, "aa=temporal");
    let later = (0..21).map(|_| rig.frame(&stage)).last().unwrap();
    assert_all([converged, later].map(|ours| check_within("highlights", ours.mean().x / truth, 0.7..=1.3)));
}

#[test]
fn temporal_keeps_wires_as_the_camera_drifts_and_forgets_those_that_move() {
    let (mut stage, mut rig) = (wires(0.1), Rig::new(SIZE));
    let (still, camera) = (converged(&mut rig, &stage, "aa=temporal"), stage.active_camera().unwrap());
    let drifting = (0..24).map(|_| {
        stage.update(camera, |it: &mut Camera| it.position.x += 0.05 * pixel()).unwrap();
        rig.frame(&stage).mean().x / still.mean().x
    });
    assert_all([check_within("wires under a drifting camera", drifting.skip(8).sum::<f64>() / 16.0, 0.7..=1.3)]);

    for wire in stage.iter::<Instance>().map(|(wire, _)| wire).collect::<Vec<_>>() {
        stage.update(wire, |it| it.world_from_object.translation.x += 6.0 * pixel()).unwrap();
    }
    let (ours, truth) = (rig.frame(&stage), Caster::new(&stage).supersampled(4).render(SIZE));
    let elsewhere = !&truth.select(|pixel| pixel.x > 0.0).grown();
    assert_at_most("ghosts of moved wires", ours.worst_error(&truth, &elsewhere), 0.02, [&ours, &truth]);
}

/// A white cut-out of 256 texels a side, and the share of them that is solid.
fn cut_out(stage: &mut Stage, is_solid: fn(u32, u32) -> bool) -> (Material, f64) {
    let solid = || (0..256 * 256).map(|index| is_solid(index % 256, index / 256));
    let texels = solid().flat_map(|solid| [255, 255, 255, 255 * u8::from(solid)]).collect();
    let texture = stage.put(Texture::new(256, 256, TextureFormat::Srgb8, texels)).into();
    let material =
        with(unlit(Vec3::ONE), |it| (it.base_color_texture, it.alpha) = (Some(texture), AlphaMode::Mask(0.5)));
    (material, solid().filter(|&solid| solid).count() as f64 / 65536.0)
}

/// A third of the cells of 4×4 texels, scattered.
fn leaves(x: u32, y: u32) -> bool {
    let cell = (x / 4 + 64 * (y / 4)).wrapping_mul(0x9E37_79B9);
    ((cell ^ cell >> 15).wrapping_mul(0x85EB_CA6B) >> 16).is_multiple_of(3)
}

fn fence(x: u32, y: u32) -> bool {
    x.is_multiple_of(8) || y.is_multiple_of(8)
}

#[test]
fn far_cut_outs_keep_their_coverage() {
    let (mut rig, mut results) = (Rig::new(SIZE), Vec::new());
    for options in ["", "aa=msaa-edge cutout=coverage", "cutout=dither"] {
        rig.configure(options);
        for (name, pattern) in [("leaves", leaves as fn(u32, u32) -> bool), ("fence", fence)] {
            for pixels in [12.0, 22.0] {
                let (mut stage, half_side) = (Stage::default(), pixels / f64::from(SIZE[0]));
                let (material, coverage) = cut_out(&mut stage, pattern);
                stage.quad(material, at(DVec3::ZERO, half_side));
                stage.camera(head_on());
                let kept = rig.frame(&stage).mean().x / half_side.powi(2) / coverage;
                results.push(check_within(&format!("{name} of {pixels} pixels {options}"), kept, 0.67..=1.33));
            }
        }
    }
    assert_all(results);
}

#[test]
fn far_cut_outs_keep_their_shadows_and_follow_a_new_cutoff() {
    let mut stage = Stage::default();
    stage.quad(grey(), at(DVec3::ZERO, 4.0));
    stage.put(Light::directional(vec3(1.0, 0.0, -1.0), Vec3::ONE));
    stage.camera(head_on());
    let mut rig = Rig::new(SIZE);
    let open = rig.render(&stage, "shadows=on shadow_atlas=256 cascades=1").mean().x;

    // The card stands out of view, and its shadow is a quarter of the picture.
    let (material, coverage) = cut_out(&mut stage, leaves);
    let place = at(dvec3(-2.0, 0.0, 2.0), 0.5) * DAffine3::from_rotation_y(FRAC_PI_2);
    let card = stage.quad(with(material, |it| it.alpha = AlphaMode::Opaque), place);
    let solid = open - rig.frame(&stage).mean().x;
    let material = stage.get(card).unwrap().material;
    assert_all([0.5, 0.3, 0.7].map(|cutoff| {
        stage.update(material, |it| it.alpha = AlphaMode::Mask(cutoff)).unwrap();
        let kept = (open - rig.frame(&stage).mean().x) / solid / coverage;
        check_within(&format!("shadow at a cutoff of {cutoff}"), kept, 0.67..=1.33)
    }));
}
