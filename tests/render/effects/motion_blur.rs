//! Motion blur against a shutter that is open for one frame, centred on it.

#[allow(dead_code, reason = "the importer's tests use the rest")]
#[path = "../../import/fixture.rs"]
mod gltf;

use serde_json::json;
use tilelight::{
    glam::{DVec3, Vec3, dvec3},
    scene::{Camera, builtin},
};

use self::gltf::{Gltf, U8};
use super::props::*;
use crate::support::*;

const HALF_SIDE: f64 = 0.25;
/// Sixteen pixels a frame.
const STEP: f64 = 1.0 / 3.0;

/// A white square that has just arrived in the middle of the picture along `axis`.
fn smeared(axis: DVec3) -> Image {
    drawn(|place| {
        let (along, across) = (place.dot(axis).abs(), place.reject_from(axis).length());
        DVec3::splat(if across < HALF_SIDE { (0.5 + (HALF_SIDE - along) / STEP).clamp(0.0, 1.0) } else { 0.0 })
    })
}

#[track_caller]
fn assert_smeared(name: &str, ours: &Image, axis: DVec3) {
    let (truth, all) = (smeared(axis), Mask::all(SIZE));
    let sharp = drawn(|place| DVec3::splat(f64::from(place.abs().max_element() < HALF_SIDE)));
    assert_at_most(name, ours.error(&truth, &all) / sharp.error(&truth, &all), 0.25, [ours, &truth]);
}

#[test]
fn objects_and_the_camera_smear_only_while_they_move() {
    let (mut stage, mut rig) = (Stage::default(), Rig::new(SIZE));
    let square = stage.quad(unlit(Vec3::ONE), at(DVec3::ZERO, HALF_SIDE));
    let camera = stage.camera(head_on());
    let sharp = rig.frame(&stage);
    assert_same("first frame", &rig.render(&stage, "motion_blur=on"), &sharp);
    assert_same("still scene", &rig.frame(&stage), &sharp);

    let mut frame_with = |rig: &mut Rig, object: DVec3, eye: DVec3| {
        stage.update(square, |it| it.world_from_object.translation = object).unwrap();
        stage.update(camera, |it| it.position = eye.with_z(5.0)).unwrap();
        rig.frame(&stage)
    };
    let (still, right, up) = (DVec3::ZERO, STEP * DVec3::X, STEP * DVec3::Y);
    frame_with(&mut rig, right, still);
    assert_smeared("moving object", &frame_with(&mut rig, still, still), DVec3::X);
    assert_same("stopped object", &frame_with(&mut rig, still, still), &sharp);
    frame_with(&mut rig, still, up);
    assert_smeared("moving camera", &frame_with(&mut rig, still, still), DVec3::Y);
    assert_same("camera that follows", &frame_with(&mut rig, right, right), &sharp);
    rig.configure("motion_blur=on");
    assert_same("cut", &frame_with(&mut rig, still, still), &sharp);
}

#[test]
fn half_size_guides_give_the_same_smear() {
    let (mut stage, mut rig) = (Stage::default(), Rig::new(SIZE));
    let square = stage.quad(unlit(Vec3::ONE), at(STEP * DVec3::X, HALF_SIDE));
    stage.camera(head_on());
    rig.render(&stage, "motion_blur=on guide_size=half");
    stage.update(square, |it| it.world_from_object.translation = DVec3::ZERO).unwrap();
    assert_smeared("half-size guides", &rig.frame(&stage), DVec3::X);
}

#[test]
fn a_turning_camera_smears_the_background() {
    let (mut stage, mut rig) = (Stage::default(), Rig::new(SIZE));
    stage.set_environment(environment(|direction| DVec3::splat(f64::from(direction.x > 0.0))));
    let camera = stage.camera(Camera::look_at(DVec3::ZERO, dvec3(0.2, 0.0, -1.0)));
    rig.render(&stage, "motion_blur=on");
    stage.set(camera, Camera::look_at(DVec3::ZERO, -DVec3::Z)).unwrap();
    let width = |picture: Image| picture.select(|pixel| (0.1..0.9).contains(&pixel.x)).count() / SIZE[1] as usize;
    // The turn is 21 pixels, of which four fifths lie between the two levels.
    let (blurred, sharp) = (width(rig.frame(&stage)), width(rig.frame(&stage)));
    assert!((14..=19).contains(&blurred) && sharp <= 3, "the edge is {blurred} pixels wide, and {sharp} at rest");
}

/// The white square as a glTF file.
fn square_file() -> Gltf {
    let (mut file, quad) = (Gltf::triangle(), builtin::quad());
    let corners: Vec<_> = quad.positions.iter().flat_map(|corner| (corner * HALF_SIDE as f32).to_array()).collect();
    file.attribute("POSITION", "VEC3", &corners);
    file.indices(&quad.indices.iter().map(|&index| index as u16).collect::<Vec<_>>());
    file.material(json!({"extensions": {"KHR_materials_unlit": {}}}));
    file
}

#[test]
fn morph_targets_and_skins_feed_the_velocity_buffer() {
    let (keys, away) = ([0.0, 1.0, 2.0], [STEP as f32, 0.0, 0.0]);
    let mut morphed = square_file();
    morphed.primitive()["targets"] = json!([{"POSITION": morphed.floats("VEC3", [away; 4].as_flattened())}]);
    morphed.clip(0, "weights", "LINEAR", &keys, &[1.0, 0.0, 0.0]);
    // The first joint carries the instance and the second bends the mesh, so each takes its own way.
    let skinned = |moving_node: usize| {
        let mut file = square_file();
        file.primitive()["attributes"]["JOINTS_0"] = file.accessor("VEC4", U8, &[1_u8; 16]).into();
        file.attribute("WEIGHTS_0", "VEC4", &[0.25; 16]);
        file.push("skins", json!({"joints": [1, 2]}));
        file.json["nodes"] = json!([{"mesh": 0, "skin": 0}, {"children": [2]}, {}]);
        file.clip(moving_node, "translation", "LINEAR", &keys, [away, [0.0; 3], [0.0; 3]].as_flattened());
        file
    };
    let mut rig = Rig::new(SIZE);
    for (name, file) in [("morph", morphed), ("skin's root", skinned(1)), ("skin's joint", skinned(2))] {
        let mut loaded = file.load();
        loaded.scene.add(head_on()).unwrap();
        rig.render(&loaded.scene, "motion_blur=on");
        loaded.animation.apply(&mut loaded.scene, 1.0).unwrap();
        assert_smeared(name, &rig.frame(&loaded.scene), DVec3::X);
        assert_eq!(rig.frame(&loaded.scene).select(|pixel| (0.01..0.99).contains(&pixel.x)).count(), 0, "{name}");
    }
}
