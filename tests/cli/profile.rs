//! `profile`: its document, its table and its trace.

use serde_json::Value;

use crate::{
    common::{self, Driver},
    support::{Desk, PIXELS, Run, SMALL, items, number},
};

#[track_caller]
fn median(times: &Value) -> f64 {
    let ordered = ["min", "median", "p95", "max"].map(|key| number(&times[key]));
    assert!(ordered.is_sorted() && ordered[0] >= 0.0, "{times}");
    ordered[1]
}

#[test]
fn the_document_keeps_its_contract_on_both_drivers() {
    let desk = Desk::new();
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let mut command = desk.command(&format!("profile {SMALL} --frames 4 --validate --json"));
        let run = Run::of(command.envs(common::environment(driver))).succeeds();
        assert_eq!(run.stderr, "");
        let profile = run.json();
        assert!(profile["device"]["name"].as_str().unwrap().to_lowercase().contains(driver.name()));
        assert_eq!((&profile["frames"], &profile["config"]["brdf"]), (&4.into(), &"ggx".into()));
        assert!(number(&profile["config"]["exposure"]) > 0.0);
        let frame = median(&profile["frame_ms"]);
        assert!(median(&profile["cpu_ms"]) <= frame && median(&profile["gpu_ms"]) <= frame);
        assert!(median(&profile["cpu"]["update_ms"]) <= median(&profile["cpu_ms"]));
        for pass in items(&profile["passes"]) {
            assert!(median(&pass["gpu_ms"]) <= frame && pass["render_pass"] == profile["render_passes"][0]["name"]);
        }
        // The wall fills the view, and all four lights reach all of it.
        let lighting = items(&profile["passes"]).iter().find(|pass| pass["name"] == "lighting").unwrap();
        assert_eq!(lighting["samples_passed"], PIXELS);
        assert_eq!(profile["lighting"]["shaded_per_pixel"], 1.0);
        assert_eq!(profile["lighting"]["lights_reaching_per_pixel"], 4.0);
        assert_eq!(profile["bandwidth"]["attachment_store_bytes"], 4 * PIXELS);
        assert!(number(&profile["bandwidth"]["immediate_mode_bytes"]) > 16.0 * PIXELS as f64);
        assert!(number(&profile["memory"]["mesh_bytes"]) > 0.0);
        assert!(number(&profile["uploaded_bytes"]) > 0.0, "the card moves");
    }
}

#[test]
fn a_frame_that_keeps_its_maps_is_reported_beside_the_worst() {
    let desk = Desk::new();
    let profile =
        "profile builtin:cards --size 64x48 --frames 2 --exposure 1 --sun 1,3,1 --shadows on --shadow-atlas 256";
    let steady = desk.json(profile);
    let (shadows, redrawn) = (&steady["passes"][0], &steady["worst_frame"]["redrawn"][0]);
    assert_eq!([&shadows["name"], &redrawn["name"]], ["shadows"; 2]);
    assert_eq!([median(&shadows["gpu_ms"]), number(&redrawn["kept_share"])], [0.0, 1.0]);
    assert!(median(&redrawn["gpu_ms"]) > 0.0 && number(&shadows["draws"]) > 0.0);

    let redrawing = desk.json(&format!("{profile} --keep-maps off"));
    assert_eq!(redrawing.get("worst_frame"), Some(&Value::Null));
    assert_eq!(steady["bandwidth"], redrawing["bandwidth"]);
    assert!(desk.run(profile).succeeds().stdout.contains("Worst frame"));
}

#[test]
fn a_driver_without_shader_statistics_says_so() {
    let desk = Desk::new();
    desk.run(&format!("shaders {SMALL}"))
        .fails(1, &["llvmpipe", "VK_KHR_pipeline_executable_properties", "with-driver"]);
    assert_eq!(desk.json(&format!("profile {SMALL} --frames 1 --exposure 1")).get("shaders"), Some(&Value::Null));
}

#[test]
fn the_table_is_plain_in_a_pipe() {
    let run = Desk::new().run("profile --size 64x48 --frames 2 --exposure 1").succeeds();
    for wanted in ["builtin:lights", "1,024 lights", "gbuffer", "lighting", "assign lights", "measured", "model"] {
        assert!(run.stdout.contains(wanted), "{wanted}: {}", run.stdout);
    }
    assert!(!run.stdout.contains('\x1b') && run.stderr.is_empty(), "{}", run.stderr);
}

#[test]
fn the_trace_has_every_timed_pass_and_no_overlap() {
    let desk = Desk::new();
    desk.run(&format!("profile {SMALL} --frames 3 --exposure 1 --trace trace.json")).succeeds();
    let trace: Value = serde_json::from_str(&desk.read("trace.json")).unwrap();
    let spans: Vec<_> = items(&trace["traceEvents"]).iter().filter(|event| event["ph"] == "X").collect();
    for name in ["frame", "record", "lighting"] {
        assert_eq!(spans.iter().filter(|span| span["name"] == name).count(), 3, "{name}");
    }
    for (index, span) in spans.iter().enumerate() {
        let next = spans[index + 1..].iter().find(|other| other["tid"] == span["tid"]);
        assert!(next.is_none_or(|next| number(&span["ts"]) + number(&span["dur"]) <= number(&next["ts"])), "{span}");
    }
}
