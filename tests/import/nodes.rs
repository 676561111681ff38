//! Node trees, scenes, cameras, lights and instancing.

use std::{f32::consts::FRAC_PI_2, f64::consts::FRAC_1_SQRT_2, sync::Mutex};

use serde_json::json;
use tilelight::{
    files::LoadOptions,
    glam::{DVec3, Vec3},
    scene::{Camera, Instance, Light, LightKind, Mesh, Projection},
};

use crate::fixture::*;

const QUARTER_TURN_ABOUT_Y: [f64; 4] = [0.0, FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2];

pub fn lit_and_filmed() -> Gltf {
    let mut gltf = Gltf::triangle();
    gltf.json["extensions"]["KHR_lights_punctual"]["lights"] = json!([
        {"type": "spot", "color": [1, 0.5, 0], "intensity": 10, "range": 4, "spot": {"outerConeAngle": 1.57083}},
        {"type": "point"},
    ]);
    gltf.json["cameras"] = json!([
        {"type": "perspective", "name": "wide", "perspective": {"yfov": 1.5, "znear": 0.1, "aspectRatio": 3}},
        {"type": "orthographic", "orthographic": {"xmag": 9, "ymag": 2, "znear": 0, "zfar": 10}},
    ]);
    let light = |index| json!({"KHR_lights_punctual": {"light": index}});
    gltf.json["nodes"] = json!([
        {"mesh": 0, "children": [1, 2], "rotation": QUARTER_TURN_ABOUT_Y, "scale": [3, 3, 3]},
        {"name": "plan", "camera": 1, "translation": [0, 1, 0], "extensions": light(0)},
        {"camera": 0, "extensions": light(1)},
    ]);
    gltf
}

pub fn instanced() -> Gltf {
    let mut gltf = Gltf::triangle();
    let translations = gltf.floats("VEC3", &[1.0, 0.0, 0.0, 0.0, 0.0, 2.0]);
    let instancing = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": translations}}});
    gltf.json["nodes"][0] = json!({"mesh": 0, "scale": [10, 10, 10], "extensions": instancing});
    gltf
}

#[test]
fn transforms_keep_millimetres_thousands_of_kilometres_out() {
    let mut gltf = Gltf::triangle();
    gltf.json["nodes"] = json!([
        {"children": [1], "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 6_378_137.001, 0, 0, 1]},
        {"mesh": 0, "translation": [0.002, 0, 0], "rotation": QUARTER_TURN_ABOUT_Y, "scale": [-2, 1, 1]},
    ]);
    assert_near(corners(&gltf.load().scene)[1], [6_378_137.003, 0.0, 2.0]);
}

#[test]
fn a_very_deep_tree_needs_no_stack() {
    const DEPTH: usize = 100_000;
    let mut gltf = Gltf::triangle();
    let links = (1..=DEPTH).map(|child| json!({"children": [child], "translation": [1, 0, 0]}));
    gltf.json["nodes"] = links.chain([json!({"mesh": 0})]).collect();
    assert_near(corners(&gltf.load().scene)[0], [DEPTH as f64, 0.0, 0.0]);
}

#[test]
fn lights_take_their_nodes_place_but_not_its_scale() {
    let loaded = lit_and_filmed().load();
    let [spot, point] = all::<Light>(&loaded.scene)[..] else { panic!("there are two lights") };
    assert_near(spot.position, [0.0, 3.0, 0.0]);
    assert_near(spot.direction, [-1.0, 0.0, 0.0]);
    assert_eq!((spot.intensity, spot.range), (Vec3::new(10.0, 5.0, 0.0), 4.0));
    assert_eq!(spot.kind, LightKind::Spot { inner: 0.0, outer: FRAC_PI_2 });
    assert_eq!((point.intensity, point.range), (Vec3::ONE, f32::INFINITY));
}

#[test]
fn a_light_out_of_range_is_clamped_with_a_warning() {
    let mut gltf = lit_and_filmed();
    gltf.json["extensions"]["KHR_lights_punctual"]["lights"][1]["intensity"] = json!(-3);
    let loaded = gltf.load();
    assert_eq!(all::<Light>(&loaded.scene)[1].intensity, Vec3::ZERO);
    assert_one_warning(&loaded, "light 1's intensity");
}

#[test]
fn cameras_keep_their_indices_and_names() {
    let mut gltf = lit_and_filmed();
    let loaded = gltf.load();
    let [wide, plan] = all::<Camera>(&loaded.scene)[..] else { panic!("there are two cameras") };
    assert_eq!([&wide.name, &plan.name], ["wide", "plan"]);
    assert_eq!([&wide.node_name, &plan.node_name], ["", "plan"]);
    assert_eq!(wide.projection, Projection::Perspective { yfov: 1.5, near: 0.1, far: f64::INFINITY });
    assert_eq!(plan.projection, Projection::Orthographic { half_height: 2.0, near: 0.0, far: 10.0 });
    assert_near(plan.rotation * DVec3::NEG_Z, [-1.0, 0.0, 0.0]);

    gltf.json["nodes"][0]["children"] = json!([1]);
    assert_eq!(gltf.load().scene.active_camera().unwrap().index(), 1);
    gltf.json["nodes"][0]["children"] = json!([]);
    assert_eq!(gltf.load().scene.active_camera(), None);
}

#[test]
fn instances_share_one_mesh_and_are_placed_within_their_node() {
    let loaded = instanced().load();
    assert_eq!(loaded.scene.count::<Mesh>(), 1);
    assert_near(corners(&loaded.scene)[0], [10.0, 0.0, 0.0]);
    assert_near(corners(&loaded.scene)[3], [0.0, 0.0, 20.0]);
}

#[test]
fn a_scene_is_chosen_by_index_name_or_default() {
    let mut gltf = Gltf::triangle();
    gltf.push("nodes", json!({"mesh": 0, "translation": [5, 0, 0]}));
    gltf.json["scene"] = gltf.push("scenes", json!({"name": "Night", "nodes": [1]})).into();
    let load = |gltf: &Gltf, scene: Option<&str>| {
        let mut options = LoadOptions::default();
        options.scene = scene.map(str::to_owned);
        load_bytes(&gltf.glb(), &options).map(|loaded| corners(&loaded.scene)[0].x)
    };
    assert_eq!([None, Some("0"), Some("night")].map(|scene| load(&gltf, scene).unwrap()), [5.0, 0.0, 5.0]);
    assert_refused(load(&gltf, Some("day")), r#"no scene "day"; it has 0, 1 "Night""#);
    gltf.json.as_object_mut().unwrap().remove("scene");
    assert_eq!(load(&gltf, None), Ok(0.0));
    gltf.json.as_object_mut().unwrap().remove("scenes");
    assert_eq!(gltf.load().scene.count::<Instance>(), 2);
}

#[test]
fn an_empty_default_scene_names_the_flag_for_another() {
    let mut gltf = Gltf::triangle();
    gltf.json["scenes"] = json!([{"name": "Scene"}, {"nodes": [0]}]);
    assert_one_warning(&gltf.load(), "--scene 1");
}

#[test]
fn hidden_collapsed_and_overflowing_nodes_are_left_out() {
    let mut gltf = Gltf::triangle();
    gltf.json["nodes"] = json!([
        {"mesh": 0, "rotation": [0, 0, 0, 0], "children": [1, 2, 3]},
        {"mesh": 0, "scale": [1e300, 1, 1]},
        {"mesh": 0, "scale": [0, 0, 0], "translation": [99, 0, 0]},
        {"children": [4], "extensions": {"KHR_node_visibility": {"visible": false}}},
        {"mesh": 0},
    ]);
    let loaded = gltf.load();
    assert_eq!(corners(&loaded.scene), [DVec3::ZERO, DVec3::X, DVec3::Y]);
    assert_one_warning(&loaded, "node 1");
}

#[test]
fn progress_counts_every_primitive_and_image() {
    let reports = Mutex::new(Vec::new());
    let record = |done, total| reports.lock().unwrap().push((done, total));
    let mut options = LoadOptions::default();
    options.progress = Some(&record);
    load_bytes(&Gltf::textured(json!({"uri": data_uri(&png([0; 4]))})).glb(), &options).unwrap();
    assert_eq!(*reports.lock().unwrap(), [(0, 2), (1, 2), (2, 2)]);
}
