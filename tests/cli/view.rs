//! The automatic camera, and the warnings about a picture that shows little.

use serde_json::{Value, json};

use crate::support::{Desk, PIXELS, items, scene, white_sky};

/// A scene of the given nodes, with no camera. Mesh 0 is a square of side 2 that faces +Z.
fn scene_of(nodes: Value) -> Value {
    let mut file = scene(0);
    file["scenes"] = json!([{ "nodes": (0..items(&nodes).len()).collect::<Vec<_>>() }]);
    file["nodes"] = nodes;
    ["cameras", "animations"].iter().for_each(|key| _ = file.as_object_mut().unwrap().remove(*key));
    file
}

/// A hall of 30 × 12 × 18, whose two-sided walls face inwards.
fn hall() -> Value {
    let half = std::f64::consts::FRAC_1_SQRT_2;
    let wall = |place: [i32; 3], rotation: [f64; 4], [width, height]: [i32; 2]| json!({ "mesh": 0, "translation": place, "rotation": rotation, "scale": [width, height, 1] });
    let mut file = scene_of(json!([
        wall([0, 0, -9], [0.0, 0.0, 0.0, 1.0], [15, 6]),
        wall([0, 0, 9], [0.0, 1.0, 0.0, 0.0], [15, 6]),
        wall([-15, 0, 0], [0.0, half, 0.0, half], [9, 6]),
        wall([15, 0, 0], [0.0, -half, 0.0, half], [9, 6]),
        wall([0, -6, 0], [-half, 0.0, 0.0, half], [15, 9]),
        wall([0, 6, 0], [half, 0.0, 0.0, half], [15, 9]),
    ]));
    file["materials"][0]["doubleSided"] = true.into();
    file
}

#[test]
fn a_closed_level_is_profiled_from_inside() {
    let desk = Desk::new();
    desk.write("hall.gltf", hall().to_string());
    let line = "profile hall.gltf --size 64x48 --frames 1 --add-lights 1000 --json";
    let inside = desk.run(line).succeeds();
    assert_eq!(inside.stderr, "");
    let profile = inside.json();
    assert_eq!(items(&profile["passes"]).iter().find(|it| it["name"] == "lighting").unwrap()["samples_passed"], PIXELS);
    assert!(profile["scene"]["camera"].as_str().unwrap().starts_with("inside"), "{}", profile["scene"]);

    let outside = desk.run(&format!("{line} --camera outside")).succeeds();
    assert!(outside.stderr.contains("mostly empty") && outside.stderr.contains("--eye"), "{}", outside.stderr);
    assert!(outside.json()["warnings"][0].as_str().unwrap().contains("mostly empty"));
}

#[test]
fn a_black_picture_names_a_flag_that_lights_it() {
    let desk = Desk::new();
    let lamp = json!({ "translation": [0, 3, -1], "extensions": { "KHR_lights_punctual": { "light": 0 } } });
    desk.write("behind.gltf", scene_of(json!([{ "mesh": 0 }, lamp])).to_string());
    for command in ["render -o a.exr", "profile --frames 1", "compare --frames 1 --vary normals=oct10,oct12"] {
        let run = desk.run(&format!("{command} behind.gltf --size 64x48")).succeeds();
        assert_eq!(run.stderr.matches("mostly black").count(), 1, "{command}: {}", run.stderr);
    }
    let line = "render behind.gltf --size 64x48 -o a.png";
    let warning = desk.run(line).succeeds().stderr;
    let sun = warning.split_once("--sun ").unwrap().1.split(' ').next().unwrap();
    for flags in [&format!("--sun {sun}")[..], "--add-lights 100"] {
        assert_eq!(desk.run(&format!("{line} {flags}")).succeeds().stderr, "");
        assert!(desk.picture("a.png").get_pixel(32, 24)[0] > 30, "{flags}");
    }
    let dim = desk.run("render scene.gltf --size 64x48 --exposure 1e-9 -o a.png").succeeds();
    assert!(dim.stderr.contains("--exposure auto"), "{}", dim.stderr);
}

#[test]
fn an_empty_picture_is_noticed_in_front_of_any_background() {
    let desk = Desk::new();
    desk.write("sky.hdr", white_sky());
    for background in ["", "--environment sky.hdr"] {
        let line = format!("render scene.gltf --size 64x48 --exposure 1 -o a.png {background}");
        assert_eq!(desk.run(&line).succeeds().stderr, "");
        let away = desk.run(&format!("{line} --eye 0,0,6 --target 0,0,9")).succeeds().stderr;
        assert!(away.contains("covers 0%") && away.contains("--target") && away.contains("-9,-9,0"), "{away}");
    }
    desk.write("nothing.gltf", scene_of(json!([])).to_string());
    let run = desk.run("render nothing.gltf --size 64x48 -o a.png").succeeds();
    assert!(run.stderr.contains("no objects") && run.stderr.contains("--scene"), "{}", run.stderr);
}
