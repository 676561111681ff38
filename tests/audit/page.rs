//! An audit's `index.html`, in headless Chromium.

use serde_json::{Value, json};

use crate::{audit_planted, support::Desk};

const PROBE: &str = r#"
const seen = {
  injected: typeof injected !== "undefined",
  text: document.body.innerText,
  widths: [...document.querySelectorAll(".edge")].map((it) => [+it.dataset.bytes, +it.querySelector("path").getAttribute("stroke-width")]),
  marks: [...document.querySelectorAll(".mark")].map((it) => document.querySelector(it.getAttribute("href")) !== null),
};
document.body.append(Object.assign(document.createElement("pre"), { id: "seen", textContent: JSON.stringify(seen) }));
"#;

fn open(case: &str) -> Value {
    let desk = Desk::new();
    audit_planted(&desk, "-o report", &format!("subpasses {case} 3")).succeeds();
    desk.probe_page(&desk.read("report/index.html"), PROBE, 1200)
}

#[test]
fn edges_are_as_wide_as_their_bytes_and_findings_are_marked() {
    let seen = open("separate-resolve");
    let widths: Vec<(f64, f64)> = serde_json::from_value(seen["widths"].clone()).unwrap();
    assert_eq!(widths.iter().map(|(bytes, _)| bytes / widths[0].0).collect::<Vec<_>>(), [1.0, 1.0, 0.25, 0.25]);
    assert!(widths.iter().all(|(bytes, width)| bytes / width == widths[0].0 / widths[0].1), "{widths:?}");
    assert_eq!(seen["marks"], json!([true, true]), "one on the render pass, and one on its attachment");
    let text = seen["text"].as_str().unwrap();
    assert!(text.contains("pResolveAttachments") && text.contains("Not counted"), "{text}");
    assert!(["NaN", "undefined", "null", "false", "[object"].iter().all(|slip| !text.contains(slip)), "{text}");
}

#[test]
fn a_name_stays_text() {
    let seen = open("hostile-name");
    assert!(seen["injected"] == false && seen["text"].as_str().unwrap().contains("<script>injected=1"), "{seen}");
}
