//! `tilelight audit`, on real programs and a real driver.

mod command;
#[path = "../common/mod.rs"]
mod common;
mod findings;
mod page;
#[path = "../common/programs.rs"]
mod programs;
#[cfg(target_os = "linux")]
mod sources;
#[allow(dead_code, reason = "it is shared with the tests of the other commands")]
#[path = "../cli/support.rs"]
mod support;

use std::{path::PathBuf, sync::LazyLock};

use support::{Desk, Run};

/// The program in planted/.
static PLANTED: LazyLock<PathBuf> = LazyLock::new(|| programs::built_example("planted"));
/// The bytes of one of its pictures.
const PICTURE: u64 = 64 * 32 * 4;

/// Runs `audit FLAGS -- planted ARGUMENTS`.
fn audit_planted(desk: &Desk, flags: &str, arguments: &str) -> Run {
    Run::of(desk.command(&format!("audit {flags} --")).arg(&*PLANTED).args(arguments.split_whitespace()))
}
