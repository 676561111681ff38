//! Running the binary, and judging its pictures and captures.

use std::{fs, path::Path, process::Command};

use image::RgbaImage;
use serde_json::Value;

use crate::common::{self, Driver};

/// `tilelight` on lavapipe in `folder`, with no display and no cache of the user's.
pub fn tilelight(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tilelight"));
    command.args(arguments.split_whitespace()).current_dir(folder).envs(common::environment(Driver::Lavapipe));
    command.env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR")).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command.env_remove("WAYLAND_SOCKET");
    command
}

/// What a command that must succeed prints.
#[track_caller]
pub fn stdout_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}: run tools/setup test"));
    assert!(output.status.success(), "{command:?}: {}\n{}", output.status, String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The one line with which a command fails.
#[track_caller]
pub fn failure_of(command: &mut Command, code: i32) -> String {
    let output = command.output().unwrap();
    let text = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(code), "{text}");
    let lines: Vec<_> = text.lines().filter(|line| !line.contains("not a conformant")).collect();
    assert_eq!(lines.len(), 1, "{text}");
    lines[0].into()
}

/// What `tilelight render` makes of these arguments.
pub fn rendered(arguments: &str) -> RgbaImage {
    let folder = tempfile::tempdir().unwrap();
    stdout_of(&mut tilelight(folder.path(), &format!("render {arguments} -o picture.png")));
    image::open(folder.path().join("picture.png")).unwrap().into_rgba8()
}

/// The share of pixels that differ by more than rounding.
pub fn difference(a: &RgbaImage, b: &RgbaImage) -> f64 {
    if a.dimensions() != b.dimensions() {
        return 1.0;
    }
    let unlike = a.pixels().zip(b.pixels()).filter(|(a, b)| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 1));
    unlike.count() as f64 / f64::from(a.width() * a.height())
}

/// What RenderDoc sees in a capture, and the bytes of the target after replaying it.
pub fn replay(capture: &Path) -> (Value, Vec<u8>) {
    let picture = capture.with_extension("rgba");
    // The module belongs to the distribution's Python.
    let mut python = Command::new("/usr/bin/python3");
    python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/desktop/replay.py")).arg(capture).arg(&picture);
    let seen = stdout_of(python.envs(common::environment(Driver::Lavapipe)).env_remove("DISPLAY"));
    (serde_json::from_str(&seen).unwrap(), fs::read(picture).unwrap())
}
