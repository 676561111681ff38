//! Drivers that come from tools/with-driver: those of real GPUs, on a stub that executes nothing, and a recent lavapipe.
//! Take it in with `#[path = "../common/with_driver.rs"] mod with_driver;`.
//!
//! Their packages cannot be had everywhere. A test then says that it was not run, and passes; with
//! `TILELIGHT_REQUIRE_DRIVERS` set, as .ci/run does, it fails.
#![allow(dead_code, reason = "no test binary uses all of it")]

use std::{
    fs::File,
    io::Write,
    path::Path,
    process::{Command, Output},
};

const WITH_DRIVER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tools/with-driver");

/// The exit code of tools/with-driver and tools/cross when what they need cannot be had.
const UNAVAILABLE: i32 = 69;

fn test_name() -> String {
    std::thread::current().name().unwrap_or("a test").into()
}

/// Says that the running test could not do its work, here and again at the end of tools/test.
pub fn report_not_run(reason: &str) {
    let line = format!("NOT RUN: {}: {reason}\n", test_name());
    assert!(std::env::var_os("TILELIGHT_REQUIRE_DRIVERS").is_none_or(|value| value.is_empty()), "{line}");
    // The harness would swallow `eprintln!` from a test that passes.
    _ = std::io::stderr().write_all(line.as_bytes());
    let list = Path::new(env!("CARGO_TARGET_TMPDIR")).join("not-run.txt");
    File::options().create(true).append(true).open(list).and_then(|mut file| file.write_all(line.as_bytes())).unwrap();
}

/// What a script printed, or `None` after [`report_not_run`]. Any other failure of the script fails the test.
pub fn if_available(output: &Output) -> Option<String> {
    let complaint = String::from_utf8_lossy(&output.stderr);
    if output.status.code() == Some(UNAVAILABLE) {
        report_not_run(complaint.lines().last().unwrap_or_default());
        return None;
    }
    assert!(output.status.success(), "{complaint}");
    Some(String::from_utf8_lossy(&output.stdout).trim().into())
}

/// Unpacks the packages of a driver in `tools/with-driver list`, unless that has been done.
pub fn fetch(driver: &str) -> Option<()> {
    if_available(&Command::new(WITH_DRIVER).args(["fetch", driver]).output().unwrap()).map(drop)
}

/// A command that runs `program` on a driver that has been fetched.
pub fn command(driver: &str, program: &Path) -> Command {
    let mut command = Command::new(WITH_DRIVER);
    command.arg(driver).arg(program).env_remove("LD_LIBRARY_PATH");
    command
}

/// Runs the body of a test on the recent lavapipe, which `Driver::Lavapipe` then means.
pub fn on_recent_lavapipe(body: impl FnOnce()) {
    run_on("lavapipe", body);
}

/// Runs the body of a test with one x86-64 driver as the only one. Such a driver needs a libc of its own, so the test
/// binary is started again for this one test.
pub fn run_on(driver: &str, body: impl FnOnce()) {
    if std::env::var_os("WITH_DRIVER").is_some() {
        return body();
    }
    let Some(()) = fetch(driver) else { return };
    let mut again = command(driver, &std::env::current_exe().unwrap());
    let output = again.args(["--exact", &test_name(), "--nocapture"]).output().unwrap();
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    print!("{stdout}");
    assert!(output.status.success() && stdout.contains(" 1 passed"), "{stderr}");
}
