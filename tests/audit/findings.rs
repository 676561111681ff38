//! Each planted waste is found with its bytes, and no near miss is, under both APIs.

use serde_json::Value;

use crate::{
    PICTURE, PLANTED, audit_planted,
    support::{Desk, Run, items},
};

/// A severity, a rule, a render pass, an attachment, and the pictures' worth of bytes that the fix saves.
type Expected = (&'static str, &'static str, &'static str, &'static str, u64);

const WASTES: [(&str, Expected); 13] = [
    ("sampled-discard", ("hazard", "undefined-read", "main", "spare", 0)),
    ("never-written", ("hazard", "undefined-read", "main", "spare", 0)),
    ("unread-store", ("waste", "unread-store", "main", "depth", 1)),
    ("stored-samples", ("waste", "unread-store", "main", "samples", 4)),
    ("dead-pass", ("waste", "dead-pass", "first", "spare", 1)),
    ("needless-load", ("waste", "needless-load", "main", "result", 1)),
    ("separate-clear", ("waste", "separate-clear", "main", "result", 2)),
    ("separate-resolve", ("waste", "separate-resolve", "first", "samples", 8)),
    ("needless-copy", ("waste", "needless-copy", "first", "spare", 2)),
    ("goes-on", ("waste", "mergeable", "first", "result", 2)),
    ("same-pixel", ("waste", "mergeable", "first", "spare", 2)),
    ("not-transient", ("waste", "not-transient", "main", "depth", 0)),
    ("resolved-on-tile", ("waste", "not-transient", "main", "samples", 0)),
];
const NEAR_MISSES: [&str; 8] =
    ["lean", "written-once", "history", "read-once", "neighbours", "grab-between", "half-cleared", "flipped"];
const APIS: [&str; 2] = ["subpasses", "dynamic"];

fn findings(desk: &Desk, flags: &str, api: &str, case: &str) -> Vec<Value> {
    let audit = audit_planted(desk, &format!("--json {flags}"), &format!("{api} {case} 4")).succeeds().json();
    assert_eq!((&audit["frames"], &audit["render_passes"][0]["api"]), (&4.into(), &api.into()), "{case}");
    assert!(audit["ending"].is_null() && items(&audit["not_seen"]).is_empty(), "{audit:#}");
    items(&audit["findings"]).into()
}

#[test]
fn the_planted_program_is_valid_vulkan() {
    let desk = Desk::new();
    let cases = WASTES.map(|(case, _)| case).into_iter().chain(NEAR_MISSES).chain(["bindless"]);
    for (case, api) in cases.flat_map(|case| APIS.map(|api| (case, api))) {
        let mut program = desk.program(PLANTED.to_str().unwrap());
        program.env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation").env("VK_LOADER_DEBUG", "layer");
        let run = Run::of(program.args([api, case, "3"])).succeeds();
        assert!(run.stderr.contains("Insert instance layer \"VK_LAYER_KHRONOS_validation"), "{}", run.stderr);
        assert_eq!(run.stdout, format!("planted: {api} {case} 3\n"));
    }
}

#[test]
fn each_waste_is_found_alone_with_its_bytes() {
    let desk = Desk::new();
    for ((case, (severity, rule, render_pass, attachment, pictures)), api) in
        WASTES.into_iter().flat_map(|waste| APIS.map(|api| (waste, api)))
    {
        let found = findings(&desk, "", api, case);
        let [finding] = &found[..] else { panic!("{api} {case}: {found:#?}") };
        let named = ["severity", "rule", "render_pass", "attachment"].map(|key| finding[key].as_str().unwrap());
        assert_eq!(named, [severity, rule, render_pass, attachment], "{api} {case}");
        assert_eq!(finding["saves_bytes"], pictures * PICTURE, "{api} {case}");
    }
}

#[test]
fn no_near_miss_is_a_finding() {
    let desk = Desk::new();
    for (case, api) in NEAR_MISSES.into_iter().flat_map(|case| APIS.map(|api| (case, api))) {
        let found = findings(&desk, "", api, case);
        assert!(found.is_empty(), "{api} {case}: {found:#?}");
    }
}

#[test]
fn the_advised_discards_leave_the_pictures_as_they_are() {
    let desk = Desk::new();
    let cases = ["unread-store", "stored-samples", "dead-pass", "needless-load"];
    for (case, api) in cases.into_iter().flat_map(|case| APIS.map(|api| (case, api))) {
        let found = findings(&desk, "--prove", api, case);
        assert_eq!(found[0]["proof"], "proved", "{api} {case}: {found:#?}");
    }
}

#[test]
fn a_store_that_a_bindless_shader_reads_is_only_a_note_and_its_trial_refutes_it() {
    let desk = Desk::new();
    for api in APIS {
        let found = findings(&desk, "--fail-on waste", api, "bindless");
        let [note] = &found[..] else { panic!("{api}: {found:#?}") };
        assert_eq!([&note["severity"], &note["rule"], &note["attachment"]], ["note", "unread-store", "spare"]);
        assert!(note["unsure"].as_str().unwrap().contains("among the descriptors"), "{note}");

        let tried = &findings(&desk, "--prove", api, "bindless")[0];
        assert_eq!((&tried["proof"], &tried["saves_bytes"]), (&"refuted".into(), &0.into()), "{api}: {tried}");
    }
}

#[test]
fn nothing_is_proved_of_a_program_whose_runs_differ() {
    let found = findings(&Desk::new(), "--prove", "dynamic", "unsteady");
    assert_eq!((&found[0]["proof"], &found[0]["severity"]), (&"undecidable".into(), &"waste".into()));
    assert!(found[0]["proof_reason"].as_str().unwrap().contains("two plain runs differ"));
}
