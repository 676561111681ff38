//! `render`, and the flags that choose what it sees.

use std::path::Path;

use crate::support::{CARD, Desk, SMALL, number, scene, white_sky};

/// Rows of R, G, B.
fn read_exr(path: &Path) -> Vec<Vec<[f32; 3]>> {
    let image = exr::prelude::read_first_rgba_layer_from_file(
        path,
        |size, _| vec![vec![[0.0; 3]; size.width()]; size.height()],
        |rows, at, (red, green, blue, _): (f32, f32, f32, f32)| rows[at.y()][at.x()] = [red, green, blue],
    );
    image.unwrap().layer_data.channel_data.pixels
}

fn is_near(found: [f32; 3], wanted: [f32; 3]) -> bool {
    found.iter().zip(wanted).all(|(found, wanted)| (found - wanted).abs() <= 0.01)
}

#[test]
fn an_exr_holds_radiance_at_any_exposure() {
    let desk = Desk::new();
    for exposure in ["auto", "0.05"] {
        desk.run(&format!("render {SMALL} --exposure {exposure} -o Out.EXR --validate")).succeeds();
        let rows = read_exr(&desk.path("Out.EXR"));
        assert_eq!((rows[0].len(), rows.len()), (64, 48));
        assert!(is_near(rows[24][32], CARD), "{:?}", rows[24][32]);
    }
}

#[test]
fn two_views_lie_side_by_side_and_each_has_the_size() {
    let desk = Desk::new();
    desk.run(&format!("render {SMALL} --views 2 -o eyes.exr --validate")).succeeds();
    let rows = read_exr(&desk.path("eyes.exr"));
    assert_eq!((rows[0].len(), rows.len()), (2 * 64, 48));
    assert!(is_near(rows[24][32], CARD) && is_near(rows[24][64 + 32], CARD), "{:?}", rows[24]);

    let compared = desk.json(&format!("compare {SMALL} --vary views=1,2 --frames 1 --rounds 1"));
    for (result, views) in [(&compared["results"][0], 1), (&compared["results"][1], 2)] {
        assert_eq!(result["bandwidth"]["attachment_store_bytes"], 4 * 64 * 48 * views);
        assert!(number(&result["error"]["psnr"]) > 40.0, "{}", result["error"]);
    }
}

#[test]
fn a_png_holds_exposed_srgb() {
    let desk = Desk::new();
    let rendered = desk.json(&format!("render {SMALL} --exposure 0.5 --tonemap none -o out.png"));
    assert_eq!(rendered["output"], "out.png");
    let wanted = CARD.map(|radiance| 255.0 * (1.055 * (0.5 * radiance).powf(1.0 / 2.4) - 0.055));
    let found = desk.picture("out.png").get_pixel(32, 24).0;
    assert!(found.iter().zip(wanted).all(|(&found, wanted)| (f32::from(found) - wanted).abs() < 2.0), "{found:?}");
}

#[test]
fn cameras_eyes_and_time_choose_the_view() {
    let desk = Desk::new();
    for (flags, card_at) in [
        ("--camera aside", None),
        ("--camera 1", None),
        ("--camera MainCam", None),
        ("--eye -3,0,4 --target 0,0,1", Some((32, 24))),
        ("--eye -3,0,4 --target -3,0,0 --fov 20", None),
        // It has risen by 1.5, which is 17 pixels.
        ("--time 0.125", Some((32, 7))),
    ] {
        desk.run(&format!("render {SMALL} --exposure 1 {flags} -o out.exr")).succeeds();
        let rows = read_exr(&desk.path("out.exr"));
        assert_eq!(is_near(rows[24][32], CARD), card_at == Some((32, 24)), "{flags}");
        assert!(card_at.is_none_or(|(x, y)| is_near(rows[y][x], CARD)), "{flags}");
    }
}

#[test]
fn show_and_environment_reach_the_picture() {
    let desk = Desk::new();
    desk.run(&format!("render {SMALL} --show depth -o depth.exr")).succeeds();
    assert!(is_near(read_exr(&desk.path("depth.exr"))[24][32], [5.0; 3]));
    desk.write("sky.hdr", white_sky());
    desk.run(&format!("render {SMALL} --environment sky.hdr --eye 0,0,9 --target 0,0,20 -o sky.exr")).succeeds();
    assert!(is_near(read_exr(&desk.path("sky.exr"))[24][32], [1.0; 3]));
}

#[test]
fn accumulation_and_motion_blur_soften_the_card() {
    let desk = Desk::new();
    // With no lights the wall is black, so any other pixel is partly the card.
    desk.write("scene.gltf", scene(0).to_string());
    let soft_pixels = |flags: &str| {
        desk.run(&format!("render {SMALL} --ambient none --exposure 1 --time 0.05 {flags} -o out.exr")).succeeds();
        read_exr(&desk.path("out.exr")).concat().iter().filter(|pixel| (0.05..0.95).contains(&pixel[2])).count()
    };
    assert_eq!(soft_pixels(""), 0);
    for flags in ["--accumulate 8", "--motion-blur", "--aa temporal"] {
        assert!(soft_pixels(flags) > 20, "{flags}");
    }
}

#[test]
fn scene_flags_reach_the_importer() {
    let desk = Desk::new();
    let plan = |flags: &str| desk.run(&format!("plan scene.gltf --no-device --json {flags}"));
    assert_eq!(number(&plan("--add-lights 100").succeeds().json()["scene"]["lights"]), 104.0);
    assert_eq!(number(&plan("--merge-meshes").succeeds().json()["scene"]["instances"]), 1.0);
    plan("--scene 3").fails(1, &["scene.gltf", "3"]);
    plan("--variant beach").fails(1, &["scene.gltf", "no variant \"beach\""]);
    plan("--animation walk").fails(1, &["scene.gltf", "walk"]);
    desk.write("elsewhere/file", "");
    plan("--asset-root elsewhere").fails(1, &["scene.bin"]);

    let mut refined = scene(1);
    refined["extensionsUsed"] = serde_json::json!(["KHR_lights_punctual", "KHR_materials_sheen"]);
    refined["materials"][0]["extensions"] = serde_json::json!({ "KHR_materials_sheen": {} });
    desk.write("scene.gltf", refined.to_string());
    let run = plan("").succeeds();
    assert!(run.stderr.starts_with("warning: ") && run.stderr.contains("sheen"), "{}", run.stderr);
    run.json();
}
