//! tilelight's own frames move the same bytes whether they are planned, recorded live or captured, and waste none.

use serde_json::Value;
use tilelight::Config;

use super::bytes;
use crate::{
    common::{self, Driver},
    support::{BINARY, Desk, Run, SMALL},
};

/// The name, the count of subpasses and the bytes of each render pass. Dynamic rendering has no subpasses to count:
/// two of a plan's look like one where no barrier parts them.
fn render_passes(report: &Value) -> Vec<(&str, Option<usize>, [u64; 3])> {
    let subpasses = |it: &Value| (it["api"] == "subpasses").then(|| it["subpasses"].as_array().unwrap().len());
    let all = report["render_passes"].as_array().unwrap().iter();
    all.map(|it| (it["name"].as_str().unwrap(), subpasses(it), bytes(it))).collect()
}

fn check(driver: Driver, options: &str, is_captured_too: bool) {
    let (desk, frame) = (Desk::new(), format!("{SMALL} --exposure 1 {options}"));
    let json = |flags: &str, program: &str| {
        let mut command = desk.command(&format!("{flags} --json"));
        if !program.is_empty() {
            command.args(["--", BINARY]).args(program.split_whitespace());
        }
        Run::of(command.envs(common::environment(driver))).succeeds().json()
    };
    let planned = json(&format!("plan {frame}"), "");
    let mut audits = vec![json("audit", &format!("render {frame} --frames 7 -o picture.png"))];
    if is_captured_too {
        json(&format!("capture {frame} -o frame.rdc"), "");
        audits.push(json("audit frame.rdc", ""));
    }
    for audit in &audits {
        assert_eq!(bytes(audit), bytes(&planned), "{options}: {}", audit["source"]);
        assert_eq!(render_passes(audit), render_passes(&planned), "{options}: {}", audit["source"]);
        assert_eq!(audit["ending"], Value::Null, "{options}");
        // Split passes are there to show what merging saves.
        let is_meant = |it: &Value| it["rule"] == "mergeable" && options.contains("--passes split");
        let mut findings = audit["findings"].as_array().unwrap().iter();
        assert_eq!(findings.find(|it| it["severity"] != "note" && !is_meant(it)), None, "{options}");
    }
}

fn techniques() -> impl Iterator<Item = String> {
    let technique = Config::OPTIONS.iter().find(|option| option.key == "technique").unwrap();
    technique.choices.iter().map(|value| format!("--technique {value}"))
}

#[test]
fn every_technique_is_audited_as_it_is_planned() {
    techniques().for_each(|options| check(Driver::Lavapipe, &options, true));
}

#[test]
fn split_multisampled_and_temporal_frames_are_audited_as_they_are_planned() {
    for options in ["--passes split --lights stencil", "--aa msaa-edge", "--aa temporal --ambient sh --ssao --glow"] {
        check(Driver::Lavapipe, options, true);
    }
}

/// RenderDoc has local read only in its later versions, so these are not captured.
#[test]
fn local_reads_are_audited_as_they_are_planned() {
    techniques().for_each(|options| check(Driver::SwiftShader, &format!("{options} --api dynamic"), false));
}
