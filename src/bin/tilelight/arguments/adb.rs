//! `--adb`, which the commands that need no window take.

use std::{
    ffi::{OsStr, OsString},
    path::Path,
};

use clap::Arg;

pub const ADB: &str = "adb";

/// Its value is empty if no serial number is given.
pub fn adb_flag() -> Arg {
    let flag = Arg::new(ADB).long(ADB).value_name("SERIAL").help_heading("Device");
    let flag = flag.num_args(0..=1).require_equals(true).default_missing_value("");
    flag.help("Run on an Android phone, and bring the results back [default: the only one connected]")
}

/// Turns `--adb SERIAL` into `--adb=SERIAL`, and leaves a scene after a bare `--adb` alone.
pub fn join_serial(words: Vec<OsString>) -> Vec<OsString> {
    let mut joined: Vec<OsString> = Vec::new();
    for word in words {
        // What follows `--` is for the program that `audit` runs.
        let is_ours = !joined.iter().any(|word| word == "--");
        match joined.last_mut() {
            Some(last) if is_ours && last == "--adb" && word.to_str().is_some_and(is_serial) => {
                last.extend([OsStr::new("="), &word]);
            }
            _ => joined.push(word),
        }
    }
    joined
}

/// A serial number may also be an address, such as `192.168.1.7:5555`.
fn is_serial(word: &str) -> bool {
    let lower = word.to_ascii_lowercase();
    let is_scene = lower.starts_with("builtin:") || lower.ends_with(".glb") || lower.ends_with(".gltf");
    !word.starts_with('-') && !is_scene && !Path::new(word).is_file()
}
