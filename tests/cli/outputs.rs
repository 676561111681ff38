//! Full disks, unwritable paths, closed pipes and Ctrl-C.
#![cfg(unix)]

use std::{
    fs,
    io::{BufRead, BufReader, Read},
    os::unix::{fs::PermissionsExt, process::ExitStatusExt},
    process::Stdio,
};

use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};

use crate::support::{BINARY, Desk, Run, SMALL, scene};

/// Would run for hours.
const ENDLESS: &str = "scene.gltf --size 2000x2000 --frames 65536";

/// Runs with files limited to `blocks` of 1,024 bytes, past which a write fails as on a full disk.
fn with_little_room(desk: &Desk, blocks: u32, line: &str) -> Run {
    let mut shell = desk.program("bash");
    shell.args(["-c", &format!("ulimit -f {blocks}; exec \"$@\""), "bash", BINARY]).args(line.split_whitespace());
    // The limit would cut the driver's shared cache short too.
    Run::of(shell.env("MESA_SHADER_CACHE_DISABLE", "true"))
}

#[test]
fn a_full_disk_leaves_the_earlier_file() {
    let desk = Desk::new();
    desk.write("out/picture.exr", "earlier");
    with_little_room(&desk, 1, &format!("render {SMALL} --exposure 1 -o out/picture.exr"))
        .fails(1, &["out/picture.exr"]);
    with_little_room(&desk, 0, &format!("render {ENDLESS} -o out/picture.exr")).fails(1, &["out/picture.exr"]);
    assert_eq!((desk.list("out"), desk.read("out/picture.exr")), (vec!["picture.exr".into()], "earlier".into()));
}

#[test]
fn an_unwritable_path_is_found_before_the_work() {
    let desk = Desk::new();
    desk.write("folder.png/file", "");
    for (line, path) in [
        ("render -o", "absent/out.png"),
        ("render -o", "folder.png"),
        ("profile --trace", "absent/trace.json"),
        ("profile -o", "scene.bin"),
        ("compare --vary aa -o", "scene.bin/report"),
        ("advise -o", "absent/chosen.toml"),
    ] {
        desk.run(&format!("{line} {path} {ENDLESS}")).fails(1, &[path]);
    }
}

#[test]
fn a_link_is_followed_and_its_file_keeps_its_permissions() {
    let desk = Desk::new();
    desk.write("real", "earlier");
    fs::set_permissions(desk.path("real"), fs::Permissions::from_mode(0o640)).unwrap();
    std::os::unix::fs::symlink("real", desk.path("link")).unwrap();
    tilelight::files::write_whole(&desk.path("link"), b"later").unwrap();
    assert!(desk.path("link").is_symlink() && desk.read("real") == "later");
    let mode = |name| desk.path(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!(mode("real"), 0o640);
    tilelight::files::write_whole(&desk.path("new"), b"").unwrap();
    assert_eq!(mode("new"), mode("scene.bin"));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let desk = Desk::new();
    for line in ["plan scene.gltf --no-device", "plan scene.gltf --no-device --json", "completions bash", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Run::of(desk.command(line).stdout(writer)).succeeds().stderr, "", "{line}");
    }
}

#[test]
fn ctrl_c_ends_it_quietly_with_no_file() {
    let desk = Desk::new();
    // The importer's warning tells that the process is under way.
    let mut warns = scene(1);
    warns["cameras"][0]["perspective"]["znear"] = 0.into();
    desk.write("scene.gltf", warns.to_string());
    let before = desk.list("");
    for line in ["render -o out.png", "compare --vary passes -o report"] {
        let mut child = desk.command(&format!("{line} {ENDLESS}")).stderr(Stdio::piped()).spawn().unwrap();
        let (mut stderr, mut said) = (BufReader::new(child.stderr.take().unwrap()), String::new());
        stderr.read_line(&mut said).unwrap();
        // A shell's background job has SIGINT ignored, so a second signal follows, which is handled alike.
        for signal in [Signal::SIGINT, Signal::SIGTERM] {
            kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        }
        assert!(child.wait().unwrap().signal().is_some());
        stderr.read_to_string(&mut said).unwrap();
        assert_eq!((said.lines().count(), desk.list("")), (1, before.clone()), "{said}");
    }
}
