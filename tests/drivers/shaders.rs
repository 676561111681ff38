//! `tilelight shaders` on each family's compiler.

use std::{collections::BTreeSet, fs};

use serde_json::Value;

use crate::support::{Stub, items, number};

const SCENE: &str = "builtin:cards --size 64x48 --add-lights 8";

/// Checks that a driver's statistics are recognized, and that the `absent` figures are the only ones missing.
fn assert_recognized(driver: &'static str, family: &str, absent: &[&str]) {
    let Some(stub) = Stub::new(driver) else { return };
    let document = stub.json(&format!("shaders {SCENE} --validate"));
    assert_eq!(document["shaders"]["family"], family);
    let shaders = items(&document["shaders"]["executables"]);
    let lighting = shaders.iter().find(|it| it["pass"] == "lighting" && it["stage"] == "fragment").unwrap();
    let tonemap = shaders.iter().find(|it| it["pass"] == "tonemap" && it["stage"] == "fragment").unwrap();
    assert!(number(&lighting["instructions"]) > 2 * number(&tonemap["instructions"]), "{lighting} {tonemap}");
    let figures = ["registers", "spills", "scratch_bytes", "occupancy"];
    assert_eq!(figures.into_iter().filter(|figure| lighting[figure].is_null()).collect::<Vec<_>>(), absent);
    assert_eq!(tonemap["low_occupancy"], false, "{tonemap}");
}

#[test]
fn the_x86_compilers_are_recognized() {
    assert_recognized("turnip-a750", "Adreno", &["scratch_bytes"]);
    assert_recognized("honeykrisp", "Apple", &[]);
    assert_recognized("radv", "AMD", &[]);
    // This version of NVK counts no spills, so they show only as scratch memory.
    assert_recognized("nvk", "NVIDIA", &["spills"]);
}

#[test]
fn the_arm64_compilers_are_recognized() {
    assert_recognized("panvk-g610", "Mali", &["scratch_bytes"]);
    assert_recognized("powervr", "PowerVR", &["occupancy"]);
    assert_recognized("v3dv", "VideoCore", &["registers"]);
}

#[test]
fn adrenos_wide_waves_count_twice() {
    let Some(stub) = Stub::new("turnip-a750") else { return };
    let document = stub.json("shaders builtin:showcase --size 64x48");
    let shaders = items(&document["shaders"]["executables"]);
    assert!([64, 128].iter().all(|size| shaders.iter().any(|shader| shader["subgroup_size"] == *size)));
    for shader in shaders {
        let threads = number(&shader["occupancy"]) * number(&shader["subgroup_size"]);
        assert_eq!(shader["low_occupancy"], threads <= 8 * 64, "{shader}");
    }
}

/// Compiles on Honeykrisp with its debug `switches` and an empty cache. Returns the JSON and the compiler's own log.
fn compile_on_apple(stub: &Stub, command: &str, switches: &str) -> (String, String) {
    let mut command = stub.command(&format!("{command} {SCENE} --exposure 1 --json"));
    let cache = tempfile::tempdir().unwrap();
    let output = command.env("AGX_MESA_DEBUG", switches).env("DRIVER_CACHE", cache.path()).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{stderr}");
    (stdout, stderr)
}

#[test]
fn the_figures_are_those_in_the_compilers_own_log() {
    let Some(stub) = Stub::new("honeykrisp") else { return };
    let (json, log) = compile_on_apple(&stub, "shaders", "shaderdb,spill");
    // A line reads "FS shader: 924 instrs, …, 23 gprs, …, 172 scratch, 1024 threads, …, 134:148 spills:fills, …".
    let logged = log.lines().filter_map(|line| line.strip_prefix("FS shader: ")).map(|line| {
        ["instrs", "gprs", "scratch", "threads", "spills:fills"].map(|unit| {
            let figure = line.split(", ").find_map(|part| part.strip_suffix(unit)).unwrap();
            figure.trim().split(':').next().unwrap().parse::<u64>().unwrap()
        })
    });
    let document: Value = serde_json::from_str(&json).unwrap();
    let fragments = items(&document["shaders"]["executables"]).iter().filter(|it| it["stage"] == "fragment");
    let reported = fragments
        .map(|it| ["instructions", "registers", "scratch_bytes", "occupancy", "spills"].map(|key| number(&it[key])));
    let reported: BTreeSet<_> = reported.collect();
    assert_eq!(reported, logged.collect());
    assert!(reported.iter().any(|[.., spills]| *spills > 0), "the compiler was told to spill");
}

#[test]
fn a_profile_has_the_timed_shaders_and_diff_finds_a_new_spill() {
    let Some(stub) = Stub::new("honeykrisp") else { return };
    let save = |name: &str, command: &str, switches: &str| {
        let (json, _) = compile_on_apple(&stub, command, switches);
        fs::write(stub.folder.path().join(name), &json).unwrap();
        serde_json::from_str::<Value>(&json).unwrap()
    };
    // The counting frame, which a profile renders last, has longer shaders than these.
    let (profile, clean) = (save("profile", "profile --frames 1", ""), save("clean", "shaders", ""));
    assert_eq!(profile["shaders"], clean["shaders"]);
    assert_eq!(stub.json("diff profile clean")["regressed"], false);

    save("spilling", "shaders", "spill");
    let output = stub.command("diff profile spilling").output().unwrap();
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && complaint.contains("spills of lighting"), "{complaint}");
}
