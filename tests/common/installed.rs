//! The C library as a user gets it, and running users' programs under validation. Take it in with
//! `#[path = "../common/installed.rs"] mod installed;`, beside `common` and `programs`.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    sync::OnceLock,
};

use crate::{
    common::{self, Driver},
    programs::{in_checkout, stdout_of},
};

/// The flags that users' C and C++ is compiled with.
pub const STRICT: [&str; 4] = ["-Wall", "-Wextra", "-pedantic", "-Werror"];

/// Where `tools/install` has put it. The folder was moved afterwards, since nothing in it may depend on its place.
pub fn prefix() -> &'static Path {
    static PREFIX: OnceLock<PathBuf> = OnceLock::new();
    PREFIX.get_or_init(|| {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(env!("CARGO_CRATE_NAME"));
        let [first, moved] = ["first prefix", "prefix"].map(|name| folder.join(name));
        _ = (fs::remove_dir_all(&first), fs::remove_dir_all(&moved));
        stdout_of(in_checkout(concat!(env!("CARGO_MANIFEST_DIR"), "/tools/install")).arg("--dev").arg(&first));
        fs::rename(first, &moved).unwrap();
        moved
    })
}

/// The words of pkg-config's answer about the installed library.
pub fn pkg_config(question: &str) -> Vec<String> {
    let mut command = Command::new("pkg-config");
    command.args(question.split(' ')).arg("tilelight").env("PKG_CONFIG_PATH", prefix().join("lib/pkgconfig"));
    stdout_of(&mut command).split_whitespace().map(String::from).collect()
}

/// A program that sees lavapipe alone, and gets the validation layer without asking for it. The layer prints to
/// standard output.
pub fn validated(program: &Path) -> Command {
    let mut command = Command::new(program);
    command.env_remove("LD_LIBRARY_PATH").envs(common::environment(Driver::Lavapipe)).envs([
        ("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"),
        ("VK_KHRONOS_VALIDATION_VALIDATE_SYNC", "true"),
        ("VK_KHRONOS_VALIDATION_SYNCVAL_SHADER_ACCESSES_HEURISTIC", "true"),
        ("VK_KHRONOS_VALIDATION_REPORT_FLAGS", "error,warn,perf,info"),
    ]);
    command
}

/// Fails unless the layer has said that it checks synchronization, and nothing else.
#[track_caller]
pub fn assert_validated(output: &str) {
    let is_active = output.contains("Validation Information") && output.to_lowercase().contains("synchronization");
    let has_spoken =
        ["Validation Error", "Validation Warning", "Validation Performance"].iter().any(|it| output.contains(it));
    assert!(is_active && !has_spoken, "{output}");
}
