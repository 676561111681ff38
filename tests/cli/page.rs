//! `index.html`, in headless Chromium.

use serde_json::{Value, json};

use crate::support::{Desk, MOLTENVK, PIXELS, items, scene};

const HOSTILE_NAME: &str = "</script><script>injected=1</script><!--/*DATA*/";

/// Writes a report on a scene with awkward names, and opens it alone in another folder.
fn open(desk: &Desk, line: &str, width: u32) -> Value {
    let mut named = scene(4);
    named["cameras"][0]["name"] = HOSTILE_NAME.into();
    desk.write("<script>=1+1.gltf", named.to_string());
    desk.run(&format!("{line} <script>=1+1.gltf --size 64x48 --frames 2 --reference-samples 4 -o report")).succeeds();
    let seen = desk.probe_page(&desk.read("report/index.html"), include_str!("fixtures/probe.js"), width);

    for section in ["pictures", "plot", "timeline", "attachments", "bandwidth", "tiles", "shaders", "traffic", "assets"]
    {
        assert!(items(&seen["sections"]).contains(&section.into()), "{section}: {seen}");
    }
    let text = seen["text"].as_str().unwrap();
    for wanted in [HOSTILE_NAME, "<script>=1+1.gltf", "measured on llvmpipe", "modelled", "Mali", "Adreno", "PowerVR"] {
        assert!(text.contains(wanted), "{wanted}: {text}");
    }
    assert!(["NaN", "undefined", "null", "false", "[object"].iter().all(|slip| !text.contains(slip)), "{text}");
    let wanted = json!({
        "unsourced": ["options"], "injected": false, "overflows": false, "pictureWidths": [64, 64],
        "divider": [50, 20, 80], "zoom": 4, "showsErrorMap": true,
    });
    wanted.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&seen[key], value, "{key}"));
    seen
}

/// The probe sets a million frames a second.
fn gigabytes_a_second(bytes: u64) -> String {
    format!("{:.2}", bytes as f64 / 1e3)
}

#[test]
fn a_tilers_page_has_its_own_bytes_and_labelled_shares() {
    let desk = Desk::on_driver(MOLTENVK);
    let seen = open(&desk, "compare --vary aa=none,msaa-edge", 1400);
    for wanted in ["(MoltenVK) merge subpasses? no", "% in a split run", "A tiler that merges"] {
        assert!(seen["text"].as_str().unwrap().contains(wanted), "{wanted}: {}", seen["text"]);
    }
    let saved: Value = serde_json::from_str(&desk.read("report/compare.json")).unwrap();
    let kinds = saved["results"][0]["on_this_driver"]["bandwidth"].as_object().unwrap();
    assert_eq!(seen["rate"], gigabytes_a_second(kinds.values().filter_map(Value::as_u64).sum()));
}

#[test]
fn a_comparison_works_in_a_wide_window() {
    let seen = open(&Desk::new(), "compare --vary passes=merged,split --vary specular=rgb,mono", 1400);
    assert_eq!((&seen["points"], &seen["rate"]), (&2.into(), &gigabytes_a_second(4 * PIXELS).into()));
    assert!(seen["charts"].as_u64() > Some(1), "the split configuration was chosen");
    assert!(seen["text"].as_str().unwrap().contains("keeps no specular sum"));
}

#[test]
fn a_profile_works_in_a_narrow_one() {
    let seen = open(&Desk::new(), "profile", 500);
    assert_eq!(seen["rate"], gigabytes_a_second(4 * PIXELS));
    assert_eq!((&seen["points"], &seen["charts"]), (&1.into(), &1.into()));
}
