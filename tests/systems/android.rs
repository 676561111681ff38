//! What can be tested of Android without an NDK: the layer's way in, and how tools/android looks for one.

use serde_json::Value;

use crate::{
    programs::ROOT,
    support::{Desk, Run},
};

pub const LOADER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/systems/fixtures/android_loader.c");

/// Fails unless `run` of fixtures/android_loader.c has left one recording, with both of its images.
#[track_caller]
pub fn assert_recorded(desk: &Desk, run: Run) {
    assert_eq!(Vec::from_iter(run.succeeds().stdout.lines()), ["VK_LAYER_TILELIGHT_audit"; 2]);
    assert_eq!(Vec::from_iter(desk.list("").into_iter().filter(|name| name.ends_with(".tlrec"))), ["tilelight.tlrec"]);
    let recording = desk.read("tilelight.tlrec");
    let records = recording.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let images =
        records.filter(|record| record["call"] == "vkCreateImage" && record["extent"].to_string().contains("123"));
    assert_eq!(images.count(), 2, "{recording}");
}

#[test]
fn the_layer_records_when_it_is_loaded_as_android_loads_it() {
    let desk = Desk::new();
    desk.run("audit --install-layer .").succeeds();
    Run::of(desk.program("cc").args([LOADER, "-o", "loader", "-ldl"])).succeeds();
    let mut loader = desk.program(desk.path("loader").to_str().unwrap());
    assert_recorded(&desk, Run::of(loader.arg("./libVkLayer_tilelight_audit.so")));
}

#[test]
fn the_script_takes_the_newest_ndk_and_says_what_it_lacks() {
    let desk = Desk::new();
    let complaint = || {
        let mut script = desk.program(&format!("{ROOT}/tools/android"));
        for name in ["ANDROID_NDK_HOME", "ANDROID_NDK_ROOT", "ANDROID_SDK_ROOT", "ANDROID_HOME"] {
            script.env_remove(name);
        }
        let run = Run::of(script.env("HOME", desk.path("")).arg("out"));
        assert_eq!((run.code, run.stderr.lines().count()), (Some(1), 1), "{}", run.stderr);
        run.stderr
    };
    assert!(complaint().contains("ANDROID_NDK_HOME"));
    for version in ["9.1.2", "27.10.1", "27.2.5"] {
        desk.write(&format!("Android/Sdk/ndk/{version}/source.properties"), "");
    }
    assert!(complaint().contains("ndk/27.10.1 has no aarch64-linux-android28-clang"));
    assert!(!desk.path("out").exists());
}
