//! The viewer under real key presses and validation. Its window is held against `render`'s pictures.

use std::{fs, process::Command};

use image::{RgbaImage, imageops};
use tilelight::{Config, config::*, glam::DVec3};

use crate::{
    display::eventually,
    support::{difference, failure_of, rendered, replay, tilelight},
    window::Viewer,
};

const PANEL: u32 = 330;

fn columns(picture: &RgbaImage, from: u32, to: u32) -> RgbaImage {
    imageops::crop_imm(picture, from, 0, to.saturating_sub(from), picture.height()).to_image()
}

fn screenshot(viewer: &Viewer) -> RgbaImage {
    image::open(viewer.save("p")).unwrap().into_rgba8()
}

#[test]
fn keys_and_the_mouse_fly_the_camera() {
    let scene = "builtin:cards --size 200x120 --exposure 1";
    let start = format!("{scene} --eye 0,0,7 --target 0,0,0");
    let mut viewer = Viewer::start(&format!("{start} --no-panel --validate"));
    let at_start = rendered(&start);
    viewer.shows_picture("the first picture", &at_start);

    let (x, y, z) = (DVec3::X, DVec3::Y, DVec3::Z);
    for (key, way) in [("w", -z), ("s", z), ("a", -x), ("d", x), ("e", y), ("q", -y)] {
        let [before, _] = viewer.camera();
        viewer.press(key);
        let [after, facing] = viewer.camera();
        assert!((after - before).normalize().dot(way) > 0.999 && facing.dot(-z) > 0.999, "{key}: {before} to {after}");
    }
    let drag = |by: &str| format!("mousemove 100 60 mousedown 1 mousemove_relative -- {by} mouseup 1");
    let turns = [("key Left".into(), -x), ("key Right".into(), x), ("key Up".into(), y), ("key Down".into(), -y)];
    for (input, way) in turns.into_iter().chain([(drag("40 0"), x), (drag("0 30"), -y)]) {
        viewer.press("r");
        viewer.camera();
        viewer.display.xdotool(&input);
        let [eye, facing] = viewer.camera();
        assert!(eye.distance(7.0 * z) < 1e-4 && facing.with_z(0.0).normalize().dot(way) > 0.99, "{input}: {facing}");
    }
    // The flags that it prints are the view that it shows.
    assert!(difference(&screenshot(&viewer), &rendered(&format!("{scene} {}", viewer.ask("c")))) < 0.01);

    for roll in ["z", "x"] {
        viewer.press("r");
        viewer.camera();
        viewer.display.xdotool(&format!("keydown {roll} sleep 0.1 keyup {roll}"));
        let [before, facing] = viewer.camera();
        assert!(facing.dot(-z) > 0.999 && difference(&screenshot(&viewer), &at_start) > 0.05);
        // Up has rolled with the camera.
        viewer.press("e");
        assert_eq!((viewer.camera()[0] - before).x < 0.0, roll == "z");
    }

    // Twenty notches are 87 times as fast, which no unevenness of frames hides.
    let travelled = || {
        let [before, _] = viewer.camera();
        viewer.display.xdotool("keydown s sleep 0.3 keyup s");
        viewer.camera()[0].distance(before)
    };
    let fast = travelled();
    viewer.display.xdotool("click --repeat 20 --delay 1 5");
    assert!(travelled() < fast / 5.0);

    viewer.press("r");
    assert_eq!(difference(&screenshot(&viewer), &at_start), 0.0);
    viewer.press("Escape");
    viewer.assert_ends_well();
}

#[test]
fn space_animates_the_lights_and_stops_them() {
    let mut viewer = Viewer::start("--size 96x54 --no-panel --validate");
    let at_rest = screenshot(&viewer);
    assert_eq!(difference(&at_rest, &rendered("--size 96x54")), 0.0);
    viewer.press("space");
    eventually("the lights to move", || (difference(&screenshot(&viewer), &at_rest) > 0.2).then_some(()));
    viewer.press("space");
    assert_eq!(difference(&screenshot(&viewer), &screenshot(&viewer)), 0.0);
    viewer.display.close(viewer.id);
    viewer.assert_ends_well();
}

#[test]
fn it_survives_resizing_hiding_and_a_change_of_scale() {
    let options = "builtin:cards --exposure 1 --aa msaa-edge";
    let mut viewer = Viewer::start(&format!("{options} --size 400x120 --validate"));
    let resize = |size: &str| viewer.display.xdotool(&format!("windowsize {} {size}", viewer.id));
    let shows_scene = |panel: u32, size: &str| {
        let expected = rendered(&format!("{options} --size {size}"));
        viewer.shows(size, |window| difference(&columns(window, panel, window.width()), &expected) == 0.0);
    };
    // Some sizes leave the scene no room, and each makes the swapchain out of date under a frame.
    for size in ["1 1", "500 3", "200 200", "331 77", "640 90", "433 101"] {
        resize(size);
        viewer.camera();
    }
    shows_scene(PANEL, "103x101");

    viewer
        .display
        .xdotool(&format!("windowunmap --sync {0} sleep 0.3 windowsize {0} 450 80 windowmap --sync {0}", viewer.id));
    viewer.focus();
    shows_scene(PANEL, "120x80");

    viewer.display.set_dpi(192);
    shows_scene(2 * PANEL, "240x160");
    viewer.press("h");
    shows_scene(0, "900x160");
    viewer.press("Escape");
    viewer.assert_ends_well();
}

#[test]
fn the_panel_switches_options_splits_the_window_and_saves() {
    let options = "builtin:cards --exposure 1";
    let mut viewer = Viewer::start(&format!("{options} --size 530x400 --lights volumes --validate"));
    // Each step waits for a frame, since a list must be drawn before it can be clicked.
    let click = |x: u32, y: u32| {
        for step in [format!("mousemove {x} {y}"), "click 1".into()] {
            viewer.display.xdotool(&step);
            viewer.wait_for_frames();
        }
    };
    let choose = |row: u32, choice: u32| {
        click(200, 90 + 22 * row);
        click(200, 115 + 22 * row + 22 * choice);
    };
    let saved = || {
        let mut config = Config::default();
        config.apply_file(viewer.save("o")).unwrap();
        config
    };

    // Forward shading cannot use light volumes, so those give way.
    choose(0, 1);
    assert_eq!((saved().technique, saved().lights), (Technique::Forward, LightMethod::Clustered));
    let forward = rendered(&format!("{options} --size 200x400 --technique forward"));
    assert_eq!(difference(&screenshot(&viewer), &forward), 0.0);

    viewer.press("v");
    choose(2, 1);
    assert_eq!(saved().show, Show::Normals);
    let normals = rendered(&format!("{options} --size 200x400 --technique forward --show normals"));
    let is_split_at = |x: u32| {
        let both = screenshot(&viewer);
        let same = |other, from, to| difference(&columns(&both, from, to), &columns(other, from, to)) == 0.0;
        (same(&forward, 0, x) && same(&normals, x, 200)).then_some(())
    };
    assert!(is_split_at(100).is_some() && is_split_at(50).is_none());
    for step in ["mousemove 430 200", "mousedown 1", "mousemove 380 200", "mouseup 1"] {
        viewer.display.xdotool(step);
        viewer.wait_for_frames();
    }
    eventually("the divider to move", || is_split_at(50));

    viewer.press("v");
    assert_eq!(saved().show, Show::Final);
    viewer.press("Escape");
    viewer.assert_ends_well();
}

#[test]
fn dropped_files_open_and_a_bad_one_is_named() {
    let mut viewer = Viewer::start("builtin:cards --size 120x90 --no-panel --validate");
    let drop_file = |name: &str, contents: &str| {
        let path = viewer.folder.path().join(name);
        fs::write(&path, contents).unwrap();
        viewer.display.drop_file(viewer.id, &path);
        path.display().to_string()
    };
    let triangle = r#"{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [0,0,0], "max": [1,1,0]}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "buffers": [{"byteLength": 36, "uri": "data:application/octet-stream;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA"}]}"#;
    let scene = drop_file("triangle.gltf", triangle);
    viewer.shows_picture("the dropped scene", &rendered(&format!("{scene} --size 120x90")));
    drop_file("options.toml", "show = \"normals\"");
    let normals = rendered(&format!("{scene} --size 120x90 --show normals"));
    viewer.shows_picture("the dropped options", &normals);

    for name in ["cut-off.glb", "empty.hdr"] {
        drop_file(name, "glTF");
        eventually("a warning", || viewer.stderr().contains(name).then_some(()));
    }
    viewer.press("F12");
    eventually("a hint", || viewer.stderr().contains("--renderdoc").then_some(()));
    assert_eq!(difference(&screenshot(&viewer), &normals), 0.0);
    viewer.press("Escape");
    viewer.assert_ends_well();
}

#[test]
fn f12_captures_the_frame_on_show() {
    const VIEW: &str = "view builtin:cards --size 120x90 --exposure 1 --no-panel";
    let with_flag = Viewer::start_with(|folder| tilelight(folder, &format!("{VIEW} --renderdoc")));
    // `renderdoccmd` injects the library as RenderDoc's own window does.
    let injected = |folder: &std::path::Path| {
        let view = tilelight(folder, VIEW);
        let mut command = Command::new("renderdoccmd");
        command
            .args(["capture", "--wait-for-exit", "--working-dir"])
            .arg(folder)
            .arg("--capture-file")
            .arg(folder.join("ours"));
        command.arg(view.get_program()).args(view.get_args()).env_remove("WAYLAND_DISPLAY");
        command.envs(view.get_envs().filter_map(|(name, value)| Some((name, value?))));
        command
    };
    let expected = rendered("builtin:cards --size 120x90 --exposure 1");
    let check = |mut viewer: Viewer| {
        viewer.press("F12");
        let is_capture = |path: &std::path::PathBuf| path.extension().is_some_and(|extension| extension == "rdc");
        let files = || fs::read_dir(viewer.folder.path()).unwrap().map(|entry| entry.unwrap().path());
        let capture = eventually("a capture", || files().find(is_capture));
        // The next key is handled after the capture is whole.
        viewer.press("o");
        eventually("the options", || files().find(|path| path.ends_with("tilelight-1.toml")));
        assert_eq!(files().filter(is_capture).count(), 1);
        viewer.press("Escape");
        viewer.assert_ends_well();

        let (seen, bgra) = replay(&capture);
        assert!(
            seen["calls"].to_string().contains("vkCmdCopyImage") && seen["labels"].to_string().contains("lighting")
        );
        let rgba = bgra.chunks(4).flat_map(|pixel| [pixel[2], pixel[1], pixel[0], 255]).collect();
        assert_eq!(difference(&RgbaImage::from_raw(120, 90, rgba).unwrap(), &expected), 0.0);
    };
    check(with_flag);
    check(Viewer::start_with(injected));
}

#[test]
fn no_display_is_one_clear_line() {
    let folder = tempfile::tempdir().unwrap();
    let line = failure_of(&mut tilelight(folder.path(), "view"), 1);
    assert!(line.contains("no display") && line.contains("DISPLAY"), "{line}");
    let absent = folder.path().join("no-such-socket");
    let line = failure_of(tilelight(folder.path(), "view").env("WAYLAND_DISPLAY", &absent), 1);
    assert!(line.contains("no-such-socket") && !line.contains(".rs"), "{line}");
}
