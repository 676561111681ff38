//! The whole frame's `traffic`, in each command.

use std::collections::HashMap;

use serde_json::Value;

use crate::support::{Desk, PIXELS, SMALL, items, number};

const BRIEFLY: &str = "--frames 1 --reference-samples 4 --exposure 1";

fn total(bytes: &Value) -> f64 {
    number(&bytes["read_bytes"]) + number(&bytes["write_bytes"])
}

#[test]
fn a_profile_counts_every_kind_and_leads_with_them() {
    let desk = Desk::new();
    let text = desk.run(&format!("profile {SMALL} {BRIEFLY} --validate -o report")).succeeds().stdout;
    let place = |words: &str| text.find(words).unwrap_or_else(|| panic!("{words}: {text}"));
    assert!(place("Where the bytes go") < place("perfect cache") && place("perfect cache") < place("\nTime"));

    let profile: Value = serde_json::from_str(&desk.read("report/profile.json")).unwrap();
    let (traffic, kinds) = (&profile["traffic"], profile["traffic"]["kinds"].as_object().unwrap());
    assert_eq!((kinds.len(), kinds.values().map(total).sum()), (7, total(traffic)));
    // The counted frame stores every attachment, but is priced as the frame that was timed.
    assert_eq!(total(&kinds["attachments"]), 4.0 * PIXELS as f64);
    assert!(["geometry", "lights", "transfers"].iter().all(|kind| total(&kinds[*kind]) > 0.0), "{traffic}");
    let in_passes: f64 = items(&profile["render_passes"]).iter().map(|pass| total(&pass["traffic"])).sum();
    assert_eq!(in_passes + total(&kinds["transfers"]), total(traffic));
    let mut table = csv::Reader::from_path(desk.path("report/profile.csv")).unwrap();
    let row: HashMap<String, String> = table.deserialize().next().unwrap().unwrap();
    assert_eq!(row["geometry_read_bytes"], kinds["geometry"]["read_bytes"].to_string());

    let mut worse = profile.clone();
    worse["traffic"]["kinds"]["textures"]["read_bytes"] = (total(&kinds["textures"]) + 16.0).into();
    desk.write("worse.json", worse.to_string());
    desk.run("diff report worse.json").fails(1, &["traffic: textures"]);
}

#[test]
fn diff_shows_each_render_pass_but_judges_only_the_kinds() {
    let desk = Desk::new();
    for passes in ["split", "merged"] {
        let profile = desk.json(&format!("profile {SMALL} {BRIEFLY} --passes {passes}"));
        desk.write(&format!("{passes}.json"), profile.to_string());
    }
    let diff = desk.run("diff split.json merged.json --json").json();
    let row = |name: &str| items(&diff["traffic"]).iter().find(|it| it["name"] == name).unwrap_or(&Value::Null);
    let merged: Value = serde_json::from_str(&desk.read("merged.json")).unwrap();
    assert_eq!(number(&row("frame")["new"]), total(&merged["traffic"]), "{diff}");
    assert_eq!(number(&row("render pass main")["new"]), total(&merged["render_passes"][0]["traffic"]));
    assert_eq!([&row("frame")["verdict"], &row("render pass lighting")["verdict"]], ["not_judged", "removed"]);
}

#[test]
fn compare_sets_the_kinds_side_by_side() {
    let text = Desk::new().run(&format!("compare {SMALL} {BRIEFLY} --vary passes=merged,split")).succeeds().stdout;
    let table = text.split_once("Where the bytes go").unwrap().1;
    let attachments = |label: &str| table.split_once(label).unwrap().1.split_whitespace().next().unwrap();
    // Merged passes store 4 bytes a pixel. Split ones store 24 and load 20.
    let wanted = [4, 44].map(|bytes| format!("{:.2}", (bytes * PIXELS) as f64 / 1e3));
    assert_eq!([attachments("--passes merged"), attachments("--passes split")], wanted, "{text}");
}

#[test]
fn turning_shadows_off_saves_what_a_frame_without_them_lacks() {
    let desk = Desk::new();
    let profile = |shadows: &str| {
        desk.json(&format!("profile {SMALL} {BRIEFLY} --sun 1,1,1 --shadow-atlas 256 --shadows {shadows}"))
    };
    let (with, without) = (profile("on"), profile("off"));
    let saving = &with["traffic_details"]["savings"][0];
    assert_eq!(saving["change"], "--shadows off");
    let drawn = total(&with["render_passes"][0]["traffic"]["kinds"]["geometry"]);
    let stored = |profile: &Value| total(&profile["traffic"]["kinds"]["attachments"]);
    let (saved, least) = (number(&saving["saves_bytes"]), stored(&with) - stored(&without) + drawn);
    let whole = total(&with["traffic"]) - total(&without["traffic"]);
    assert!(drawn > 0.0 && least <= saved && saved <= whole, "{least} {saved} {whole}");
}

#[test]
fn a_plan_leads_with_what_needs_no_frame_and_says_what_is_left_out() {
    let text = Desk::new().run(&format!("plan {SMALL} --no-device --passes split")).succeeds().stdout;
    let summary = text.split_once("\nRender pass ").unwrap().0;
    for wanted in ["Where the bytes go", "Left out", "textures", "--passes merged"] {
        assert!(summary.contains(wanted), "{wanted}: {text}");
    }
}

#[test]
fn advise_limits_the_whole_traffic_apart_from_the_render_targets() {
    let desk = Desk::new();
    let line = format!("advise {SMALL} {BRIEFLY} --vary technique=deferred --max-bytes {}", 4 * PIXELS);
    let whole = total(&desk.json(&format!("{line} --by-traffic"))["results"][0]["traffic"]);
    assert!(whole > 4.0 * PIXELS as f64);
    desk.run(&format!("{line} --max-traffic {whole}")).succeeds();
    desk.run(&format!("{line} --max-traffic {}", whole - 1.0)).fails(1, &["the least traffic"]);
}
