//! Running cargo and other programs from a test. Take it in with `#[path = "../common/programs.rs"] mod programs;`.
#![allow(dead_code, reason = "no test binary uses all of it")]

use std::{
    path::{Path, PathBuf},
    process::Command,
};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Cargo's folder of outputs.
pub fn target() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()
}

/// A program in the checkout, without the variables that cargo gives a test: build scripts would take them for a
/// change, and run again.
pub fn in_checkout(program: &str) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        let given = ["CARGO_PKG_", "CARGO_MANIFEST_", "OUT_DIR", "LD_LIBRARY_PATH"];
        if given.iter().any(|start| name.to_string_lossy().starts_with(start)) {
            command.env_remove(name);
        }
    }
    command.current_dir(ROOT);
    command
}

/// Builds an example as tools/test does, and returns its path.
pub fn built_example(example: &str) -> PathBuf {
    stdout_of(in_checkout(env!("CARGO")).args(["build", "--features", "capi", "--example", example]));
    target().join("debug/examples").join(example)
}

/// What a command printed. Fails, with all of that, unless it succeeded.
#[track_caller]
pub fn stdout_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}; run tools/setup test"));
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?}: {}\n{stdout}\n{stderr}", output.status);
    stdout.into()
}
