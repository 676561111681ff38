//! `index.html`: the command's JSON and pictures, with the scripts that draw them, in one file.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;
use tilelight::report::{BandwidthKind, Traffic, TrafficKind};

use super::gallery::{Gallery, Png};
use crate::measure::{TrialResult, merge_sentence};

const TEMPLATE: &str = include_str!("page/index.html");
const STYLE: &str = include_str!("page/style.css");
const COMMON: &str = include_str!("page/common.js");
const SCRIPTS: &[&str] = &[
    COMMON,
    include_str!("page/results.js"),
    include_str!("page/slider.js"),
    include_str!("page/timeline.js"),
    include_str!("page/attachments.js"),
    include_str!("page/traffic.js"),
    include_str!("page/whole_traffic.js"),
    include_str!("page/shaders.js"),
    include_str!("page/main.js"),
];

pub fn of(document_json: &str, results: &[TrialResult], gallery: &Gallery, fps: f64) -> String {
    let uri = |png: &Png| format!("data:image/png;base64,{}", BASE64_STANDARD.encode(&png.bytes));
    let uris = |pngs: &[Option<Png>]| pngs.iter().map(|png| png.as_ref().map(uri)).collect::<Vec<_>>();
    let kinds = BandwidthKind::ALL.iter().map(|kind| json!({ "key": kind.key(), "label": kind.label() }));
    let extras = json!({
        "fps": fps,
        "kinds": Vec::from_iter(kinds),
        "trafficKinds": Vec::from_iter(TrafficKind::ALL.iter().map(|kind| kind.name())),
        "milliwattsPerGigabyte": Traffic::milliwatts(1e9),
        "mergeSentences": Vec::from_iter(results.iter().map(|it| merge_sentence(&it.profile.bytes.on_this_driver))),
        "version": env!("CARGO_PKG_VERSION"),
        "pictures": uris(&gallery.pictures),
        "errorMaps": uris(&gallery.error_maps),
        "references": uris(&gallery.references),
    });
    assemble(STYLE, SCRIPTS, document_json, &extras)
}

pub fn of_audit(document_json: &str, fps: f64) -> String {
    let style = [STYLE, include_str!("page/audit/style.css")].concat();
    let scripts = [COMMON, include_str!("page/audit/graph.js"), include_str!("page/audit/main.js")];
    assemble(&style, &scripts, document_json, &json!({ "fps": fps, "version": env!("CARGO_PKG_VERSION") }))
}

fn assemble(style: &str, scripts: &[&str], document_json: &str, extras: &serde_json::Value) -> String {
    // With every `<` escaped, no name from a file can close the script element. The scripts show names only as text.
    let data = format!(r#"{{"document":{document_json},"extras":{extras}}}"#).replace('<', r"\u003c");
    // The data goes in last, so that nothing in it is taken for a placeholder.
    TEMPLATE
        .replacen("/*STYLE*/", style, 1)
        .replacen("/*SCRIPTS*/", &scripts.join("\n"), 1)
        .replacen("/*DATA*/", &data, 1)
}
