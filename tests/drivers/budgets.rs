//! The shaders of `--aa msaa-edge` fit real GPUs' registers.

use serde_json::Value;

use crate::support::{Stub, items, number};

const LIGHTS: &str = "builtin:lights --samples 4";

/// The frames that must not spill. The showcase comes with shadows and most other effects.
fn frames(stub: &Stub) -> Vec<String> {
    let has_8x = items(&stub.json("info")["devices"][0]["sample_counts"]).contains(&8.into());
    let sample_counts = if has_8x { &[4, 8][..] } else { &[4] };
    let scenes =
        ["builtin:lights", "builtin:lights --shadows on", "builtin:showcase", "builtin:showcase --preset lean"];
    sample_counts.iter().flat_map(|samples| scenes.map(|scene| format!("{scene} --samples {samples}"))).collect()
}

/// Fails if any fragment shader of any of the `frames` does not fit the budget.
fn assert_fragment_shaders(stub: &Stub, frames: Vec<String>, fits: impl Fn(&Value) -> bool) {
    stub.assert_each(frames, |flags| {
        let document = stub.json(&format!("shaders {flags} --aa msaa-edge --size 320x180"));
        let all = items(&document["shaders"]["executables"]);
        let fragments: Vec<_> = all.iter().filter(|shader| shader["stage"] == "fragment").collect();
        assert!(fragments.iter().any(|shader| shader["pass"].as_str().unwrap().starts_with("lighting")));
        let describe = |shader: &&Value| {
            let keys = ["pass", "shader", "registers", "occupancy", "spills", "scratch_bytes"];
            keys.map(|key| format!("{key} {}", shader[key])).join(", ")
        };
        let over: Vec<_> = fragments.iter().filter(|shader| !fits(shader)).map(describe).collect();
        if over.is_empty() { Ok(()) } else { Err(over.join("; ")) }
    });
}

fn assert_no_spills(driver: &'static str) {
    let Some(stub) = Stub::new(driver) else { return };
    assert_fragment_shaders(&stub, frames(&stub), |shader| number(&shader["spills"]) == 0);
}

#[test]
fn nothing_spills_on_mali_g610() {
    assert_no_spills("panvk-g610");
}

#[test]
fn nothing_spills_on_apple_m1() {
    assert_no_spills("honeykrisp");
}

#[test]
fn nothing_spills_on_adreno_750() {
    assert_no_spills("turnip-a750");
}

#[test]
fn nothing_spills_on_radv() {
    assert_no_spills("radv");
}

#[test]
fn adreno_750_keeps_12_of_its_16_waves() {
    let Some(stub) = Stub::new("turnip-a750") else { return };
    assert_fragment_shaders(&stub, vec![LIGHTS.into()], |shader| number(&shader["occupancy"]) >= 12);
}

#[test]
fn radv_needs_at_most_72_vgprs() {
    let Some(stub) = Stub::new("radv") else { return };
    assert_fragment_shaders(&stub, vec![LIGHTS.into()], |shader| number(&shader["registers"]) <= 72);
}
