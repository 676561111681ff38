//! What the commands say on a tiler. lavapipe plays one, so that there are times and pictures to report.

use serde_json::Value;

use crate::support::{Desk, MOLTENVK, PIXELS, SMALL, TURNIP, items, number};

const BRIEFLY: &str = "--frames 2 --reference-samples 4 --exposure 1";

/// The bytes a pixel in a `bandwidth`, whatever kinds it has.
fn per_pixel(bandwidth: &Value) -> f64 {
    bandwidth.as_object().unwrap().values().map(number).sum::<f64>() / PIXELS as f64
}

#[test]
fn every_command_prices_a_driver_that_does_not_merge() {
    let desk = Desk::on_driver(MOLTENVK);
    let unmerged = per_pixel(&desk.json(&format!("plan {SMALL}"))["on_this_driver"]["bandwidth"]);
    // Three colour targets and depth, of 4 bytes each, are at least stored and loaded once.
    assert!(unmerged >= 4.0 + 2.0 * 16.0, "{unmerged}");
    for command in [
        "plan".to_owned(),
        format!("profile {BRIEFLY} -o report"),
        format!("compare {BRIEFLY} --vary aa=none"),
        format!("advise {BRIEFLY} --vary aa=none"),
    ] {
        let text = desk.run(&format!("{command} {SMALL}")).succeeds().stdout;
        for wanted in ["(MoltenVK) merge subpasses? no: it ends its Metal encoder", &format!(" {unmerged:.2} ")] {
            assert!(text.contains(wanted), "{wanted}: {text}");
        }
    }
    assert!(desk.run("diff report report").succeeds().stdout.contains("merge subpasses? no"));
    let mut table = csv::Reader::from_path(desk.path("report/profile.csv")).unwrap();
    let row: std::collections::HashMap<String, String> = table.deserialize().next().unwrap().unwrap();
    assert_eq!((&row["driver_merges"][..], row["tiler_bytes"].parse()), ("no", Ok(unmerged * PIXELS as f64)));
    assert_eq!(row["attachment_store_bytes"], (4 * PIXELS).to_string(), "the released columns keep their meaning");
}

#[test]
fn advise_holds_this_drivers_bytes_against_the_limit() {
    let line = format!("advise {SMALL} {BRIEFLY} --vary technique=deferred --max-bytes {}", 4 * PIXELS);
    Desk::on_driver(TURNIP).run(&line).succeeds();
    let text = Desk::on_driver(MOLTENVK).run(&line).fails(1, &["--max-bytes"]).stdout;
    assert!(text.contains("merge subpasses? no"), "{text}");
    // A device without tiles stands in for a tiler that merges, and says so.
    assert!(Desk::new().run(&line).succeeds().stdout.contains("those of a tiler that merges"));
}

#[test]
fn passes_that_share_a_render_pass_get_shares_from_a_split_run() {
    let desk = Desk::on_driver(TURNIP);
    let line = format!("profile {SMALL} --frames 3 --exposure 1 --shadows on --validate");
    let profile = desk.json(&line);
    assert_eq!((&profile["config"]["passes"], &profile["split_run"]["frames"]), (&"merged".into(), &3.into()));
    assert!(items(&profile["render_passes"]).iter().all(|it| number(&it["gpu_ms"]["median"]) > 0.0));
    let (shared, alone): (Vec<_>, Vec<_>) =
        items(&profile["passes"]).iter().partition(|it| it["render_pass"] == "main");
    assert!(!alone.is_empty() && alone.iter().all(|pass| pass["split_share"].is_null() && !pass["gpu_ms"].is_null()));
    let split_ms = |pass: &Value| {
        number(
            &items(&profile["split_run"]["passes"]).iter().find(|it| it["name"] == pass["name"]).unwrap()["gpu_ms"]["median"],
        )
    };
    let whole: f64 = shared.iter().map(|pass| split_ms(pass)).sum();
    for pass in shared {
        assert!(
            pass["gpu_ms"].is_null() && (number(&pass["split_share"]) - split_ms(pass) / whole).abs() < 1e-9,
            "{pass}"
        );
    }
    assert!(desk.run(&line).succeeds().stdout.contains("an extra run of 3 frames with --passes split"));
    assert_eq!(Desk::new().json(&line)["split_run"], Value::Null);
}
