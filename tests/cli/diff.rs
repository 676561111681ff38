//! `diff`, on real runs and on edited copies of a saved profile.

use serde_json::{Value, json};

use crate::support::{Desk, Run, SMALL, encodings, items, number, scene};

/// A profile of format 1, which must always load: do not edit it.
const FORMAT_1: &str = include_str!("fixtures/format-1.json");

/// A profile with only the keys that format 1 promises, whose frames vary by 2%.
fn steady(frame_ms: f64) -> Value {
    let times = |ms: f64| json!({ "min": 0.98 * ms, "median": ms, "p95": 1.02 * ms, "max": 1.02 * ms });
    let pass =
        |name: &str, ms| json!({ "name": name, "render_pass": "main", "gpu_ms": times(ms), "samples_passed": null });
    json!({
        "format": 1, "device": "a GPU", "config": { "aa": "none" },
        "frame_ms": times(frame_ms), "cpu_ms": times(1.0), "gpu_ms": null,
        "passes": [pass("gbuffer", 1.0), pass("lighting", frame_ms - 2.0)],
        "bandwidth": { "attachment_load_bytes": 0, "attachment_store_bytes": 4000, "sampled_target_bytes": 0 },
        "memory": {}, "lighting": null,
    })
}

fn diff(old: &Value, new: &Value, flags: &str) -> Run {
    let desk = Desk::new();
    desk.write("old.json", old.to_string());
    desk.write("new.json", new.to_string());
    desk.run(&format!("diff old.json new.json {flags}"))
}

#[test]
fn two_runs_pass_and_a_doubled_light_count_fails() {
    let desk = Desk::new();
    for (name, lights) in [("first", 16), ("second", 16), ("doubled", 32)] {
        desk.write("scene.gltf", scene(lights).to_string());
        desk.write(name, desk.json(&format!("profile {SMALL} --frames 3 --exposure 1")).to_string());
    }
    // Counts repeat exactly. Times do not, and no test may depend on them.
    let same = desk.json("diff first second --threshold 1e9");
    assert!(items(&same["counts"]).iter().all(|count| count["verdict"] == "same"), "{same}");
    let run = desk.run("diff first doubled").fails(1, &["lights_evaluated_per_pixel"]);
    assert!(run.stderr.contains("warning: the scenes differ in lights: 16 → 32"), "{}", run.stderr);
}

#[test]
fn time_must_grow_beyond_the_threshold_and_the_noise() {
    let old = steady(100.0);
    assert_eq!(
        diff(&old, &steady(103.0), "--json --threshold 0").succeeds().json()["times"][0]["verdict"],
        "within_noise"
    );
    assert_eq!(diff(&old, &steady(108.0), "--json").succeeds().json()["times"][0]["verdict"], "within_threshold");
    assert_eq!(diff(&old, &steady(50.0), "--json").succeeds().json()["times"][0]["verdict"], "improved");
    diff(&old, &steady(108.0), "--threshold 5%").fails(1, &["frame", "lighting"]);
    let mut noisy = steady(150.0);
    noisy["frame_ms"]["min"] = 99.0.into();
    noisy["passes"][1]["gpu_ms"]["min"] = 97.0.into();
    diff(&old, &noisy, "").succeeds();
}

#[test]
fn one_more_byte_fails() {
    let mut new = steady(100.0);
    new["bandwidth"]["sampled_target_bytes"] = 1.into();
    let document = diff(&steady(100.0), &new, "--json").fails(1, &["sampled_target_bytes"]).json();
    assert_eq!(document["regressed"], true);
    diff(&new, &steady(100.0), "").succeeds();
}

#[test]
fn a_new_spill_fails_in_any_variant() {
    let with_spills = |spills: [u32; 2]| {
        let mut profile = steady(100.0);
        let variants = spills.map(|count| json!({ "pass": "lighting", "shader": "lighting.frag", "spills": count }));
        profile["shaders"] = json!({ "executables": variants });
        profile
    };
    diff(&with_spills([0, 0]), &with_spills([0, 3]), "").fails(1, &["spills of lighting.frag in lighting"]);
    diff(&with_spills([2, 0]), &with_spills([0, 3]), "").fails(1, &["spills"]);
    for (old, verdict) in
        [(with_spills([3, 0]), "same"), (with_spills([9, 0]), "improved"), (steady(100.0), "not_measured")]
    {
        assert_eq!(diff(&old, &with_spills([0, 3]), "--json").succeeds().json()["spills"][0]["verdict"], verdict);
    }
}

#[test]
fn a_tilers_render_passes_are_judged_and_not_the_passes_inside_them() {
    let on = |device: &Value, main_ms: f64, [gbuffer_ms, lighting_ms]: [f64; 2]| {
        let (mut profile, times) = (steady(100.0), |ms: f64| steady(ms)["frame_ms"].clone());
        profile["device"] = device.clone();
        profile["render_passes"] = json!([{ "name": "main", "gpu_ms": times(main_ms) }]);
        (profile["passes"][0]["gpu_ms"], profile["passes"][1]["gpu_ms"]) = (times(gbuffer_ms), times(lighting_ms));
        profile
    };
    // Released profiles do not say `is_tiler`, and PanVK has no lazily allocated memory.
    for device in [json!({ "name": "Mali-G610", "lazy_memory": false }), json!({ "name": "new", "lazy_memory": true })]
    {
        let old = on(&device, 99.0, [98.0, 1.0]);
        let shifted = diff(&old, &on(&device, 99.0, [1.0, 98.0]), "--json").succeeds().json();
        assert!(items(&shifted["passes"]).iter().all(|pass| pass["verdict"] == "misattributed"), "{shifted}");
        let slower = diff(&old, &on(&device, 150.0, [149.0, 1.0]), "--json").fails(1, &[]).json();
        assert_eq!(slower["regressions"], json!(["render pass main"]));
    }
    let desktop = json!({ "name": "AMD Radeon RX 6800", "lazy_memory": false });
    diff(&on(&desktop, 99.0, [98.0, 1.0]), &on(&desktop, 99.0, [1.0, 98.0]), "").fails(1, &["lighting"]);
}

#[test]
fn a_driver_that_stops_merging_is_a_regression() {
    let with = |merges: &str, stored: u32| {
        let mut profile = steady(100.0);
        profile["on_this_driver"] = json!({
            "driver": "Turnip", "is_tiler": true, "merges": merges, "reason": "it does",
            "bandwidth": { "attachment_store_bytes": stored },
        });
        profile
    };
    let text = diff(&with("yes", 4000), &with("no", 20000), "").fails(1, &["bytes_on_this_driver"]).stdout;
    assert!(text.contains("New: Does this driver (Turnip) merge subpasses? no"), "{text}");
}

#[test]
fn passes_line_up_by_name_and_names_stay_text() {
    let mut new = steady(100.0);
    new["passes"].as_array_mut().unwrap().reverse();
    new["passes"][1]["name"] = "<b>|\u{1b}[2J".into();
    (new["device"], new["size"]) = ("another".into(), json!([8, 8]));
    let document = diff(&steady(100.0), &new, "--json").succeeds().json();
    let verdicts: Vec<_> = items(&document["passes"]).iter().map(|pass| &pass["verdict"]).collect();
    assert_eq!(verdicts, ["same", "added", "removed"]);
    let run = diff(&steady(100.0), &new, "--markdown").succeeds();
    assert!(run.stdout.contains(r"| \<b\>\|") && !run.stdout.contains('\x1b'), "{}", run.stdout);
    assert!(run.stderr.contains("devices differ") && run.stderr.contains("sizes differ"), "{}", run.stderr);
}

#[test]
fn format_1_loads_however_it_was_saved() {
    let desk = Desk::new();
    desk.write("report/profile.json", FORMAT_1);
    let saved: Value = serde_json::from_str(FORMAT_1).unwrap();
    for bytes in encodings(FORMAT_1) {
        desk.write("SAVED.JSON", bytes);
        let document = desk.json("diff report SAVED.JSON");
        assert_eq!(number(&document["times"][0]["new"]), number(&saved["frame_ms"]["median"]));
        assert!(
            ["times", "passes", "counts"]
                .iter()
                .flat_map(|key| items(&document[key]))
                .all(|it| it["verdict"] == "same")
        );
    }
}

#[test]
fn what_is_no_profile_is_named() {
    let desk = Desk::new();
    desk.write("good.json", FORMAT_1);
    for (text, word) in [
        ("", "JSON"),
        (&FORMAT_1[..200], "line"),
        ("[]", "profile"),
        (r#"{"format":1}"#, "profile"),
        (r#"{"format":2}"#, "format is 2"),
    ] {
        desk.write("bad.json", text);
        desk.run("diff good.json bad.json").fails(1, &["bad.json", word]);
    }
    desk.run("diff absent.json good.json").fails(1, &["absent.json"]);
}
