//! Captures of the program in calls/: the same bytes as live, under the event numbers that RenderDoc's replay gives.

use serde_json::Value;

use super::{CALLS, bytes};
use crate::support::{Desk, Run};

/// Captures two frames as one.
fn captured(desk: &Desk, case: &str) -> Value {
    let mut capture = desk.program("renderdoccmd");
    capture.args(["capture", "--wait-for-exit", "--capture-file"]).arg(desk.path("frame")).arg(&*CALLS);
    Run::of(capture.args([case, "2"])).succeeds();
    let name = desk.list("").into_iter().find(|name| name.ends_with(".rdc")).unwrap();
    std::fs::rename(desk.path(&name), desk.path("frame.rdc")).unwrap();
    desk.json("audit frame.rdc")
}

#[test]
fn a_capture_moves_what_the_live_frames_do() {
    for case in ["objects", "suspended", "compute"] {
        let desk = Desk::new();
        let live = Run::of(desk.command("audit --json --").arg(&*CALLS).args([case, "3"])).succeeds().json();
        let captured = captured(&desk, case);
        assert_eq!(bytes(&captured), bytes(&live).map(|bytes| 2 * bytes), "{case}");
        let transferred = |report: &Value| report["traffic"]["kinds"]["transfers"]["write_bytes"].as_u64().unwrap();
        assert_eq!(
            (transferred(&captured), &captured["not_seen"]),
            (2 * transferred(&live), &live["not_seen"]),
            "{case}"
        );
        assert_eq!(captured["device"], live["device"]);
    }
}

#[test]
fn events_are_numbered_as_in_renderdoc() {
    let desk = Desk::new();
    let report = captured(&desk, "objects");
    // The module belongs to the distribution's Python.
    let mut replay = desk.program("/usr/bin/python3");
    replay.args([concat!(env!("CARGO_MANIFEST_DIR"), "/tests/audit/sources/events.py"), "frame.rdc"]);
    let replayed: Vec<u64> = Run::of(&mut replay).succeeds().stdout.lines().flat_map(str::parse).collect();
    let nodes = report["graph"]["nodes"].as_array().unwrap().iter().filter(|node| node["name"] == "stereo");
    assert_eq!((replayed.len(), Vec::from_iter(nodes.flat_map(|node| node["event"].as_u64()))), (2, replayed));
}
