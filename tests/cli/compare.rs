//! `compare`: its results, its references and its folder.

use serde_json::Value;

use crate::support::{Desk, PIXELS, SMALL, items, number, white_sky};

const BRIEFLY: &str = "--frames 3 --rounds 2 --reference-samples 16";

#[test]
fn anti_aliasing_is_judged_against_a_supersampled_reference() {
    let desk = Desk::new();
    let comparison = desk.json(&format!("compare {SMALL} {BRIEFLY} --vary AA=none,MSAA-edge -o a/report --validate"));
    let [plain, smooth] = items(&comparison["results"]) else { panic!("{comparison}") };
    assert_eq!((&plain["config"]["aa"], &smooth["config"]["aa"]), (&"none".into(), &"msaa-edge".into()));
    assert_eq!(number(&plain["config"]["exposure"]), number(&smooth["config"]["exposure"]));
    assert_eq!((&smooth["frames"], &smooth["bandwidth"]["attachment_store_bytes"]), (&3.into(), &(4 * PIXELS).into()));
    let slower = |result: &Value| number(&result["cpu_ms"]["median"]).max(number(&result["gpu_ms"]["median"]));
    assert_eq!(number(&smooth["pipelined_ms"]["median"]), slower(smooth));
    assert!((number(&smooth["against_first"]["ratio"]) - slower(smooth) / slower(plain)).abs() < 1e-9);
    let error = |result: &Value, key: &str| number(&result["error"][key]);
    assert!(error(smooth, "edge_psnr") > error(plain, "edge_psnr") + 4.0, "{comparison}");
    assert!(error(smooth, "flip") < error(plain, "flip") && error(plain, "edge_psnr") < error(plain, "psnr"));

    let wanted = "01-aa-none-error.png 01-aa-none.png 02-aa-msaa-edge-error.png 02-aa-msaa-edge.png \
                  compare.csv compare.json index.html reference.png";
    assert_eq!(desk.list("a/report").join(" "), wanted);
    assert_eq!(serde_json::from_str::<Value>(&desk.read("a/report/compare.json")).unwrap(), comparison);
    let [picture, reference] = ["01-aa-none", "reference"].map(|name| desk.picture(&format!("a/report/{name}.png")));
    let squares = picture.iter().zip(reference.iter()).map(|(&a, &b)| ((f64::from(a) - f64::from(b)) / 255.0).powi(2));
    let psnr = -10.0 * (squares.sum::<f64>() / picture.len() as f64).log10();
    assert!((psnr - error(plain, "psnr")).abs() < 1e-6, "{psnr}");
    assert_eq!(csv::Reader::from_path(desk.path("a/report/compare.csv")).unwrap().records().flatten().count(), 2);
}

#[test]
fn techniques_are_judged_with_their_own_brdf_and_sampling() {
    let varied = "--vary technique=forward,prepass --vary brdf=ggx,blinn-phong";
    let comparison = Desk::new().json(&format!("compare {SMALL} {BRIEFLY} {varied} --light-buffer rgba16f"));
    let [forward, _, prepass] = items(&comparison["results"]) else { panic!("{comparison}") };
    assert_eq!((&forward["error"]["psnr"], &forward["error"]["flip"]), (&100.0.into(), &0.0.into()));
    assert!(number(&prepass["error"]["psnr"]) > 45.0, "{}", prepass["error"]);
    let reference = &comparison["references"][number(&prepass["reference"]) as usize];
    assert_eq!((&reference["config"]["brdf"], &reference["accumulate"]), (&"blinn-phong".into(), &1.into()));
    let [refused] = items(&comparison["refused"]) else { panic!("{comparison}") };
    assert_eq!(refused["label"], "--technique prepass --brdf ggx");
    assert_eq!(refused["nearest"], "--brdf blinn-phong");
}

#[test]
fn a_failure_keeps_the_other_results() {
    let desk = Desk::new();
    desk.write("=1+1.hdr", white_sky());
    let run = desk.run(&format!("compare {SMALL} {BRIEFLY} --vary environment=lost.hdr,=1+1.hdr -o report"));
    let text = run.fails(1, &["lost.hdr"]).stdout;
    assert!(text.contains("baseline") && text.contains("Failed"), "{text}");
    let saved: Value = serde_json::from_str(&desk.read("report/compare.json")).unwrap();
    assert_eq!((items(&saved["results"]).len(), items(&saved["failed"]).len()), (1, 1));
    let row = csv::Reader::from_path(desk.path("report/compare.csv")).unwrap().records().next().unwrap().unwrap();
    assert!(row.iter().any(|cell| cell == "'=1+1.hdr"), "{row:?}");
    assert!(row.iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])), "{row:?}");
}

#[test]
fn nothing_but_refusals_is_bad_usage() {
    let desk = Desk::new();
    desk.run(&format!("compare {SMALL} --brdf ggx --vary technique=prepass,hybrid -o report")).fails(2, &["ggx"]);
    assert!(!desk.path("report").exists());
}
