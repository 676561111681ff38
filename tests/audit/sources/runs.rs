//! How a run ends, and the stored form of its recording.

use std::{
    io::{BufRead, BufReader, Read},
    process::{Command, Stdio},
};

use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};

use super::{CALLS, bytes};
use crate::support::{BINARY, Desk, Run, SMALL};

/// Three frames of `vkcube --width 64 --height 48`, in version 1 of the format. Never write it anew.
const STORED: &str = include_str!("../fixtures/vkcube-1.tlrec");

fn audit(desk: &Desk, flags: &str, arguments: &str) -> Command {
    let mut command = desk.command(&format!("audit --json {flags} --"));
    command.arg(&*CALLS).args(arguments.split_whitespace());
    command
}

#[test]
fn a_crash_still_gives_the_report_so_far() {
    let report = Run::of(&mut audit(&Desk::new(), "", "objects 3 abort")).succeeds().json();
    assert_eq!((&report["frames"], bytes(&report)), (&3.into(), [2 * 16 * 8 * 4, 2 * 16 * 8 * 4, 0]));
    assert!(report["ending"].as_str().unwrap().contains("SIGABRT"), "{report}");
}

#[test]
fn an_endless_program_is_ended_after_its_frames_even_inside_a_script() {
    let mut command = Desk::new().command("audit --json --skip 2 --frames 20 -- sh -c");
    // The pipes close, and so the output ends, only once the script's child has gone too.
    command.args(["\"$0\" objects 2000000000; echo never", CALLS.to_str().unwrap()]).current_dir("/");
    let report = Run::of(&mut command).succeeds().json();
    assert_eq!((&report["frames"], &report["ending"]), (&20.into(), &().into()));
}

#[test]
fn ctrl_c_ends_the_program_and_gives_the_report_so_far() {
    let desk = Desk::new();
    let mut child =
        audit(&desk, "", "objects 2000000000").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stderr = BufReader::new(child.stderr.take().unwrap());
    assert!(stderr.by_ref().lines().any(|line| line.unwrap() == "three frames"));
    kill(Pid::from_raw(child.id().cast_signed()), Signal::SIGINT).unwrap();
    let report = Run::from(child.wait_with_output().unwrap()).succeeds().json();
    assert!(report["frames"].as_u64() >= Some(3) && report["ending"] == "the run was interrupted", "{report}");
}

#[test]
fn a_recording_that_cannot_be_written_leaves_the_program_alone() {
    let desk = Desk::new();
    desk.run("audit --install-layer layer").succeeds();
    let mut program = super::calls(&desk, "objects 3");
    program.env("VK_INSTANCE_LAYERS", "VK_LAYER_TILELIGHT_audit").env("VK_ADD_LAYER_PATH", desk.path("layer"));
    let run = Run::of(program.env("TILELIGHT_RECORDING", "missing/run.tlrec")).succeeds();
    assert!(
        run.stdout.contains("three frames") && run.stderr.matches("missing/run.tlrec").count() == 1,
        "{}",
        run.stderr
    );
}

#[test]
fn a_second_recording_is_written_beside_the_first_and_is_pointed_out() {
    let desk = Desk::new();
    desk.run("audit --install-layer layer").succeeds();
    for frames in [2, 3] {
        let mut program = super::calls(&desk, &format!("compute {frames}"));
        program.env("VK_INSTANCE_LAYERS", "VK_LAYER_TILELIGHT_audit").env("VK_ADD_LAYER_PATH", desk.path("layer"));
        Run::of(&mut program).succeeds();
    }
    let second = desk.list("").into_iter().find(|name| name.starts_with("tilelight-")).unwrap();
    let first = desk.run("audit --json tilelight.tlrec").succeeds();
    assert!(first.stderr.contains(&second), "{}", first.stderr);
    let frames = [first.json(), desk.json(&format!("audit {second}"))].map(|it| it["frames"].as_u64().unwrap());
    assert_eq!(frames[0] + 1, frames[1]);
}

#[test]
fn a_recording_of_the_first_version_opens() {
    let desk = Desk::new();
    desk.write("whole.tlrec", STORED);
    let report = desk.json("audit whole.tlrec");
    assert_eq!((&report["frames"], bytes(&report)), (&3.into(), [0, 64 * 48 * 4, 0]));

    desk.write("cut.tlrec", &STORED[..STORED.rfind("vkQueuePresent").unwrap()]);
    let report = desk.json("audit cut.tlrec");
    assert_eq!((&report["frames"], &report["ending"]), (&2.into(), &"the recording is cut short".into()));
}

#[test]
fn a_file_that_cannot_be_read_gets_one_line() {
    let desk = Desk::new();
    for (contents, words) in [
        (STORED.replacen(":1}", ":2}", 1), "version 2"),
        (STORED.replacen("{\"call\"", "{call", 1), "line 2"),
        (STORED.replace("\"width\":64", "\"width\":4000000000"), "larger than any device"),
        ("RDOC, but no more".into(), "RenderDoc cannot open it"),
        (String::new(), "neither"),
    ] {
        desk.write("bad", contents);
        desk.run("audit bad").fails(1, &["bad", words]);
    }
    desk.write("frame.rdc", "RDOC");
    Run::of(desk.command("audit frame.rdc").env("PATH", "")).fails(1, &["renderdoccmd"]);
}

/// The other tests switch Mesa's layer off. With it on, the loader's table of functions leads back to that layer.
#[test]
fn an_instance_is_destroyed_safely_under_another_layer() {
    let desk = Desk::new();
    let mut command = desk.command("audit --json --");
    command.arg(BINARY).args(format!("render {SMALL} --exposure 1 -o picture.png").split(' '));
    command.env_remove("NODEVICE_SELECT").env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    assert_eq!(Run::of(&mut command).succeeds().json()["ending"], serde_json::Value::Null);
}
