//! `advise`: what it prints is unbeaten and within the limits.

use serde_json::Value;

use crate::support::{Desk, PIXELS, SMALL, items, number};

const BRIEFLY: &str = "--frames 4 --reference-samples 16";

/// Time, bytes and error: less is better in each.
fn costs(result: &Value) -> [f64; 3] {
    let kinds = ["attachment_load_bytes", "attachment_store_bytes", "sampled_target_bytes"];
    let bytes = kinds.map(|key| number(&result["bandwidth"][key])).iter().sum();
    [number(&result["pipelined_ms"]["median"]), bytes, -number(&result["error"]["psnr"])]
}

#[test]
fn the_search_finds_smooth_edges_within_the_bytes() {
    let desk = Desk::new();
    let fixed = "--technique deferred --lights clustered --gbuffer compact --light-buffer auto --color-buffer auto";
    let limits = format!("--max-bytes {} --min-psnr 40", 4 * PIXELS);
    let advice = desk.json(&format!("advise {SMALL} {BRIEFLY} {fixed} {limits} -o chosen.toml"));
    let results = items(&advice["results"]);
    for result in results {
        let own = costs(result);
        assert!(own[1] <= 4.0 * PIXELS as f64 && own[2] <= -40.0, "{own:?}");
        assert_eq!(result["config"]["technique"], "deferred");
        let beats = |other: [f64; 3]| other != own && other.iter().zip(own).all(|(other, own)| *other <= own);
        assert!(!results.iter().map(costs).any(beats), "{own:?}");
    }
    assert!(items(&advice["pruned"]).iter().any(|pruned| pruned["label"] == "--aa ssaa"), "{}", advice["pruned"]);
    let chosen = &results[number(&advice["chosen"]) as usize]["config"];
    assert!(chosen["aa"].as_str().unwrap().starts_with("msaa"), "{chosen}");
    let mut saved = desk.json(&format!("plan {SMALL} --config chosen.toml"))["config"].clone();
    assert_eq!(saved["exposure"], "auto");
    saved["exposure"] = chosen["exposure"].clone();
    assert_eq!(&saved, chosen);
}

#[test]
fn small_trials_choose_the_finalists_and_every_result_is_of_the_full_size() {
    let desk = Desk::new();
    let varied = format!("{SMALL} {BRIEFLY} --exposure 1 --vary aa=none,msaa");
    let (advice, compared) =
        (desk.json(&format!("advise {varied} --shrink 2")), desk.json(&format!("compare {varied}")));
    assert_eq!(advice["trial_size"], serde_json::json!([32, 24]));
    assert!(items(&advice["results"]).iter().any(|result| result["config"]["aa"] == "msaa"));
    for result in items(&advice["results"]) {
        let same = items(&compared["results"]).iter().find(|it| it["config"] == result["config"]).unwrap();
        assert_eq!((&result["error"], &result["bandwidth"]), (&same["error"], &same["bandwidth"]));
    }
}

#[test]
fn limits_that_nothing_meets_fail_and_write_nothing() {
    let desk = Desk::new();
    let advice =
        desk.run(&format!("advise {SMALL} --max-bytes 1kB -o chosen.toml --json")).fails(1, &["--max-bytes"]).json();
    assert_eq!((&advice["rendered"], items(&advice["results"]).len()), (&0.into(), 0));
    desk.run(&format!("advise {SMALL} {BRIEFLY} --vary aa=none --min-psnr 99 -o chosen.toml")).fails(1, &["dB"]);
    assert!(!desk.path("chosen.toml").exists());
}
