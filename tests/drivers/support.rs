//! Running the `tilelight` command on a real GPU's driver.

use std::{ffi::OsStr, path::PathBuf, process::Command};

use serde_json::Value;
use tempfile::TempDir;

use crate::{
    cross,
    programs::{ROOT, in_checkout, stdout_of},
    with_driver,
};

/// One of the drivers in `tools/with-driver list`, with the binary for its architecture and a folder to run in.
pub struct Stub {
    pub name: &'static str,
    pub folder: TempDir,
    binary: PathBuf,
}

impl Stub {
    /// `None` if the driver cannot be had, which has then been reported: `let Some(stub) = … else { return };`.
    pub fn new(name: &'static str) -> Option<Self> {
        with_driver::fetch(name)?;
        let drivers = stdout_of(in_checkout(&format!("{ROOT}/tools/with-driver")).arg("list"));
        let is_arm64 = drivers.lines().any(|line| line == format!("{name} arm64"));
        let binary = if is_arm64 { cross::arm64()? } else { env!("CARGO_BIN_EXE_tilelight").into() };
        Some(Self { name, folder: TempDir::new().unwrap(), binary })
    }

    /// `tilelight` with the words of `line`.
    pub fn command(&self, line: &str) -> Command {
        let mut command = with_driver::command(self.name, &self.binary);
        command.args(line.split_whitespace()).current_dir(&self.folder);
        command
    }

    /// The document of a command that succeeds.
    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&stdout_of(self.command(line).arg("--json"))).unwrap()
    }

    /// Records `count` frames under validation, with the driver's own `variables` set, and returns their plan. With
    /// the exposure given, no frame of the exposure meter comes first.
    pub fn frames(&self, count: u32, flags: &str, variables: &[(&str, &OsStr)]) -> Result<Value, String> {
        let mut render = self.command(&format!("render {flags} --exposure 1 --frames {count} --validate -o frame.png"));
        let output = render.envs(variables.iter().copied()).output().unwrap();
        match output.status.success() {
            true => Ok(self.json(&format!("plan {flags} --exposure 1"))),
            false => Err(format!("{}: {}", output.status, String::from_utf8_lossy(&output.stderr))),
        }
    }

    /// Runs `check` with each set of flags, and fails with every failure.
    #[track_caller]
    pub fn assert_each(&self, flags: impl IntoIterator<Item = String>, check: impl Fn(&str) -> Result<(), String>) {
        let failure = |flags: String| check(&flags).err().map(|cause| format!("{} {flags}: {cause}", self.name));
        let failures: Vec<_> = flags.into_iter().filter_map(failure).collect();
        assert!(failures.is_empty(), "{} failed:\n{}", failures.len(), failures.join("\n"));
    }
}

pub fn items(array: &Value) -> &[Value] {
    array.as_array().unwrap_or_else(|| panic!("not an array: {array}"))
}

pub fn number(value: &Value) -> u64 {
    value.as_u64().unwrap_or_else(|| panic!("not a whole number: {value}"))
}
