//! Captures, replayed by RenderDoc and held against the picture and the ledger.

use std::fs;

use serde_json::{Value, json};

use crate::support::{failure_of, rendered, replay, stdout_of, tilelight};

const PIXELS: u64 = 97 * 61;

/// Checks one capture, and returns what RenderDoc saw with the bytes that it loads and stores.
fn check(options: &str) -> (Value, [u64; 2]) {
    let folder = tempfile::tempdir().unwrap();
    let frame = format!("builtin:cards --size 97x61 {options}");
    let printed = stdout_of(&mut tilelight(folder.path(), &format!("capture {frame} -o frame.rdc --json")));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "something other than the capture was left");
    let (seen, picture) = replay(&folder.path().join("frame.rdc"));
    assert!(picture.iter().any(|&byte| (100..255).contains(&byte)));
    assert!(picture == rendered(&frame).into_raw(), "{options}: the replayed picture is not the rendered one");

    let plan: Value =
        serde_json::from_str(&stdout_of(&mut tilelight(folder.path(), &format!("plan {frame} --json")))).unwrap();
    assert_eq!(serde_json::from_str::<Value>(&printed).unwrap()["bandwidth"], plan["bandwidth"]);
    let planned: Vec<_> = plan["render_passes"].as_array().unwrap().iter().collect();
    let captured = seen["render_passes"].as_array().unwrap();
    assert_eq!(captured.len(), planned.len(), "{options}: {captured:?}");
    for (captured, planned) in captured.iter().zip(planned) {
        let (moved, subpasses) = (&planned["bandwidth"], planned["subpasses"].as_array().unwrap());
        let expected = json!({
            "name": planned["name"],
            "subpasses": subpasses.len(),
            "loaded": moved["attachment_load_bytes"],
            "stored": moved["attachment_store_bytes"],
        });
        assert_eq!(*captured, expected, "{options}");
        for pass in subpasses.iter().flat_map(|subpass| subpass["passes"].as_array().unwrap()) {
            assert!(seen["labels"].as_array().unwrap().contains(pass), "{options}: {pass} has no label");
        }
    }
    let sum = |key: &str| captured.iter().map(|pass| pass[key].as_u64().unwrap()).sum::<u64>();
    let bytes = [sum("loaded"), sum("stored")];
    assert_eq!(
        json!(bytes),
        json!([plan["bandwidth"]["attachment_load_bytes"], plan["bandwidth"]["attachment_store_bytes"]])
    );

    assert_eq!(seen["unnamed"], json!([]), "{options}");
    assert_eq!(seen["unlabelled_draws"], 0, "{options}");
    let calls = seen["calls"].to_string();
    assert!(!calls.contains("vkCmdCopy") && !calls.contains("vkCmdBlit"), "not a steady frame, or read back: {calls}");
    (seen, bytes)
}

#[test]
fn a_merged_frame_stores_only_its_pixels() {
    assert_eq!(check("").1, [0, 4 * PIXELS]);
}

#[test]
fn an_msaa_frame_stores_only_its_pixels() {
    assert_eq!(check("--aa msaa-edge").1, [0, 4 * PIXELS]);
}

#[test]
fn a_prepass_frame_stores_only_its_pixels() {
    assert_eq!(check("--technique prepass").1, [0, 4 * PIXELS]);
}

#[test]
fn split_frames_move_what_the_ledger_says() {
    for options in ["--passes split", "--passes split --aa msaa", "--passes split --lights stencil"] {
        let [loaded, stored] = check(options).1;
        assert!(loaded >= 12 * PIXELS && stored >= 16 * PIXELS, "{options}: {loaded} and {stored}");
    }
}

#[test]
fn kept_attachments_can_be_inspected_and_are_in_the_ledger() {
    let (seen, [_, stored]) = check("--keep-attachments");
    assert!(stored >= 16 * PIXELS);
    let images = seen["distinct_words"].as_object().unwrap();
    assert!(images.len() >= 4 && images.values().all(|count| count.as_u64() > Some(20)), "{images:?}");
}

#[test]
fn shaders_carry_their_source_only_with_the_feature() {
    let folder = tempfile::tempdir().unwrap();
    stdout_of(&mut tilelight(folder.path(), "capture builtin:cards --size 16x16 --exposure 1 -o frame.rdc"));
    let (seen, _) = replay(&folder.path().join("frame.rdc"));
    assert_eq!(
        seen["source"].as_str().unwrap().contains("#include \"material.glsl\""),
        cfg!(feature = "shader-source")
    );
}

#[test]
fn failures_are_one_line_and_leave_an_earlier_capture_alone() {
    let folder = tempfile::tempdir().unwrap();
    let earlier = folder.path().join("frame.rdc");
    fs::write(&earlier, "earlier").unwrap();
    let capture = |options: &str| tilelight(folder.path(), &format!("capture builtin:cards --size 16x16 {options}"));

    // The loader looks for layers in these folders.
    let nowhere =
        ["XDG_DATA_DIRS", "XDG_DATA_HOME", "XDG_CONFIG_DIRS", "XDG_CONFIG_HOME"].map(|name| (name, folder.path()));
    assert!(failure_of(capture("-o frame.rdc").envs(nowhere), 1).contains("apt install renderdoccmd"));
    assert!(failure_of(&mut capture("-o frame.rdc --aa msaa --samples 8"), 2).contains("--samples 4"));
    assert!(failure_of(&mut capture("-o frame.rdc/below.rdc"), 1).contains("frame.rdc"));
    assert!(failure_of(&mut capture("-o frame.png"), 2).contains(".rdc"));
    assert_eq!(fs::read(&earlier).unwrap(), b"earlier");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
