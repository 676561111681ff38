//! Where the recording goes.

use std::{env, path::PathBuf};

const FILE: &str = "tilelight.tlrec";

pub fn recording() -> PathBuf {
    env::var_os("TILELIGHT_RECORDING").map_or_else(|| own_folder().unwrap_or_default().join(FILE), PathBuf::from)
}

/// An Android app gets no variables from its user, and starts in `/`, where it may not write.
#[cfg(target_os = "android")]
fn own_folder() -> Option<PathBuf> {
    use std::{fs, os::unix::fs::MetadataExt};

    Some(app_folder(&fs::read_to_string("/proc/self/cmdline").ok()?, fs::metadata("/proc/self").ok()?.uid()))
        .filter(|folder| folder.is_dir())
}

#[cfg(not(target_os = "android"))]
fn own_folder() -> Option<PathBuf> {
    None
}

/// An app's processes are named `PACKAGE` or `PACKAGE:NAME`, and each of the phone's users has 100,000 user ids.
#[cfg(any(target_os = "android", test))]
fn app_folder(command_line: &str, user_id: u32) -> PathBuf {
    let package = command_line.split(['\0', ':']).next().unwrap_or_default();
    format!("/data/user/{}/{package}", user_id / 100_000).into()
}

#[test]
fn an_apps_recording_goes_into_its_own_folder() {
    assert_eq!(app_folder("com.example.game\0\0\0", 10_245).to_str(), Some("/data/user/0/com.example.game"));
    assert_eq!(app_folder("com.example.game:render\0", 1_010_245).to_str(), Some("/data/user/10/com.example.game"));
}
