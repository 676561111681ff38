//! Clips, skins and morph targets.

use std::f64::consts::FRAC_PI_8;

use serde_json::json;
use tilelight::{
    files::{Animation, LoadOptions, LoadedScene},
    glam::{DVec3, Mat4, Vec2, Vec3, Vec4},
    scene::{Camera, Instance, Light},
};

use crate::{fixture::*, nodes::lit_and_filmed};

const HALF: f32 = std::f32::consts::FRAC_1_SQRT_2;
const QUARTER_TURN_ABOUT_Z: [f32; 8] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, HALF, HALF];
const FOUR_ALONG_X: [f32; 6] = [0.0, 0.0, 0.0, 4.0, 0.0, 0.0];

fn corners_at(loaded: &mut LoadedScene, seconds: f64) -> Vec<DVec3> {
    loaded.animation.apply(&mut loaded.scene, seconds).unwrap();
    corners(&loaded.scene)
}

pub fn morphing() -> Gltf {
    let mut gltf = Gltf::triangle();
    let targets = [[0.0, 0.0, 2.0], [0.0, 4.0, 0.0]].map(|offset| gltf.floats("VEC3", [offset; 3].as_flattened()));
    gltf.primitive()["targets"] = targets.map(|target| json!({"POSITION": target})).into();
    gltf.json["meshes"][0]["weights"] = json!([0.5, 0]);
    gltf.clip(0, "weights", "LINEAR", &[0.0, 1.0], &[0.0, 0.0, 1.0, 1.0]);
    gltf
}

/// Corner 0 follows the root, corner 1 a joint at (1, 1, 0) that turns in the first second, and corner 2 both.
pub fn skinned() -> Gltf {
    let mut gltf = Gltf::triangle();
    gltf.attribute("NORMAL", "VEC3", [[1.0, 0.0, 0.0]; 3].as_flattened());
    gltf.primitive()["attributes"]["JOINTS_0"] = gltf.accessor("VEC4", U8, [[0_u8, 1, 9, 9]; 3].as_flattened()).into();
    gltf.attribute("WEIGHTS_0", "VEC4", &[1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.2, 0.2, 0.0, 0.0]);
    let matrices = [Mat4::IDENTITY, Mat4::from_translation(-Vec3::X - Vec3::Y)].map(|matrix| matrix.to_cols_array());
    let matrices = gltf.floats("MAT4", matrices.as_flattened());
    gltf.push("skins", json!({"joints": [1, 2], "inverseBindMatrices": matrices}));
    gltf.json["nodes"] =
        json!([{"mesh": 0, "skin": 0, "translation": [50, 50, 50]}, {"children": [2]}, {"translation": [1, 1, 0]}]);
    gltf.clip(2, "rotation", "STEP", &[0.0, 1.0, 2.0], &[&QUARTER_TURN_ABOUT_Z[..], &[0.0; 4]].concat());
    gltf
}

#[test]
fn linear_and_step_tracks_hold_before_their_first_key_and_loop() {
    for (interpolation, expected) in [("LINEAR", [0.0, 1.0, 1.0, 3.0]), ("STEP", [0.0; 4])] {
        let mut gltf = Gltf::triangle();
        gltf.clip(0, "translation", interpolation, &[1.0, 3.0], &FOUR_ALONG_X);
        let mut loaded = gltf.load();
        assert_eq!(loaded.animation.duration(), 3.0);
        assert_eq!([0.5, 1.5, 4.5, -0.5].map(|seconds| corners_at(&mut loaded, seconds)[0].x), expected);
    }
}

#[test]
fn a_cubic_spline_scales_its_tangents_by_the_time_between_keys() {
    // x = t³ over two seconds: slopes 0 and 12.
    let keys = [99.0, 0.0, 0.0, 12.0, 8.0, 99.0].map(|x| [x, 0.0, 0.0]);
    let mut gltf = Gltf::triangle();
    gltf.clip(0, "translation", "CUBICSPLINE", &[0.0, 2.0], keys.as_flattened());
    assert_near(corners_at(&mut gltf.load(), 1.5)[0], [3.375, 0.0, 0.0]);
}

#[test]
fn rotations_turn_evenly_the_short_way() {
    let mut gltf = Gltf::triangle();
    gltf.clip(0, "rotation", "LINEAR", &[0.0, 1.0], &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, -HALF, -HALF]);
    assert_near(corners_at(&mut gltf.load(), 0.25)[1], [FRAC_PI_8.cos(), FRAC_PI_8.sin(), 0.0]);
}

#[test]
fn lights_and_cameras_move_with_their_ancestors() {
    let mut gltf = lit_and_filmed();
    gltf.clip(0, "translation", "LINEAR", &[0.0, 2.0], &FOUR_ALONG_X);
    let mut loaded = gltf.load();
    corners_at(&mut loaded, 1.0);
    assert_near(all::<Light>(&loaded.scene)[0].position, [2.0, 3.0, 0.0]);
    assert_near(all::<Camera>(&loaded.scene)[0].position, [2.0, 0.0, 0.0]);
}

#[test]
fn clips_play_together_unless_they_compete() {
    let mut gltf = Gltf::triangle();
    gltf.clip(0, "translation", "LINEAR", &[0.0, 2.0], &FOUR_ALONG_X);
    gltf.clip(0, "scale", "STEP", &[0.0], &[3.0; 3]);
    assert_near(corners_at(&mut gltf.load(), 1.0)[1], [5.0, 0.0, 0.0]);
    let rival = gltf.clip(0, "translation", "STEP", &[0.0], &[0.0, 7.0, 0.0]);
    gltf.json["animations"][rival]["name"] = "Jump".into();
    assert_near(corners_at(&mut gltf.load(), 1.0)[1], [3.0, 0.0, 0.0]);
    let mut options = LoadOptions::default();
    options.animation = Some("Jump".into());
    assert_near(corners(&load_bytes(&gltf.glb(), &options).unwrap().scene)[1], [1.0, 7.0, 0.0]);
}

#[test]
fn morph_weights_come_from_the_track_else_the_node_else_the_mesh() {
    let mut gltf = morphing();
    assert_near(corners_at(&mut gltf.load(), 0.5)[1], [1.0, 2.0, 1.0]);
    gltf.json["animations"] = json!([]);
    let second = gltf.push("nodes", json!({"mesh": 0, "weights": [0, 1]}));
    gltf.json["scenes"][0]["nodes"] = json!([0, second]);
    let corners = corners(&gltf.load().scene);
    assert_near(corners[0], [0.0, 0.0, 1.0]);
    assert_near(corners[3], [0.0, 4.0, 0.0]);
}

#[test]
fn morph_targets_move_colours_and_texture_coordinates() {
    let mut gltf = Gltf::triangle();
    gltf.attribute("COLOR_0", "VEC4", [[1.0, 0.0, 0.0, 0.5]; 3].as_flattened());
    gltf.attribute("TEXCOORD_0", "VEC2", &[0.25; 6]);
    let (colors, uvs) = (gltf.floats("VEC3", [[-1.0, 2.0, 0.0]; 3].as_flattened()), gltf.floats("VEC2", &[0.5; 6]));
    gltf.primitive()["targets"] = json!([{"COLOR_0": colors, "TEXCOORD_0": uvs}]);
    gltf.clip(0, "weights", "LINEAR", &[0.0, 1.0], &[1.0, 0.0]);
    let mut loaded = gltf.load();
    assert_eq!((mesh(&loaded).colors[0], mesh(&loaded).uvs[0][0]), (Vec4::new(0.0, 1.0, 0.0, 0.5), Vec2::splat(0.75)));
    corners_at(&mut loaded, 0.75);
    assert_eq!(mesh(&loaded).colors[0], Vec4::new(0.75, 0.5, 0.0, 0.5));
}

#[test]
fn a_skin_blends_its_joints_and_ignores_its_own_node_even_far_away() {
    for far in [0.0, 5e6] {
        let mut gltf = skinned();
        gltf.json["nodes"][1]["translation"] = json!([0, 0, far]);
        let mut loaded = gltf.load();
        assert_near(corners(&loaded.scene)[1], [1.0, 0.0, far]);
        let corners = corners_at(&mut loaded, 1.5);
        assert_near(corners[0], [0.0, 0.0, far]);
        assert_near(corners[1], [2.0, 1.0, far]);
        assert_near(corners[2], [0.5, 0.5, far]);
        assert_near(mesh(&loaded).normals[1], [0.0, 1.0, 0.0]);
    }
}

#[test]
fn a_mirrored_skeleton_mirrors_its_instance() {
    let mut gltf = skinned();
    gltf.json["nodes"][1]["scale"] = json!([1, -1, 1]);
    let loaded = gltf.load();
    assert_near(corners(&loaded.scene)[2], [0.0, -1.0, 0.0]);
    assert!(all::<Instance>(&loaded.scene)[0].world_from_object.matrix3.determinant() < 0.0);
}

#[test]
fn keys_that_are_not_finite_hide_a_mesh_only_while_they_apply() {
    let mut gltf = Gltf::triangle();
    gltf.clip(0, "scale", "STEP", &[0.0, 1.0, 2.0], [[f32::NAN; 3], [2.0; 3], [2.0; 3]].as_flattened());
    let mut loaded = gltf.load();
    assert_eq!(corners_at(&mut loaded, 0.5), [DVec3::ZERO; 3]);
    assert_near(corners_at(&mut loaded, 1.5)[1], [2.0, 0.0, 0.0]);
    assert!(loaded.animation.apply(&mut loaded.scene, f64::NAN).is_err());
}

#[test]
fn merged_meshes_and_the_default_animation_stand_still() {
    let mut gltf = morphing();
    gltf.push("nodes", json!({"mesh": 0}));
    gltf.json["scenes"][0]["nodes"] = json!([0, 1]);
    gltf.clip(1, "translation", "LINEAR", &[0.0, 1.0], &FOUR_ALONG_X);
    let mut loaded = gltf.load();
    let before = corners(&loaded.scene);
    Animation::default().apply(&mut loaded.scene, 0.5).unwrap();
    assert_eq!(loaded.scene.merge_meshes(), Ok(1));
    assert_eq!(corners_at(&mut loaded, 0.5), before);
}
