//! Builds for other systems, from tools/cross. Take it in with `#[path = "../common/cross.rs"] mod cross;`, beside
//! `programs` and `with_driver`. Each is `None` if it cannot be had, which has then been reported.
#![allow(dead_code, reason = "no test binary uses all of it")]

use std::{path::PathBuf, process::Output, sync::LazyLock};

use crate::{
    programs::{ROOT, in_checkout},
    with_driver::if_available,
};

fn build(system: &str) -> Output {
    in_checkout(&format!("{ROOT}/tools/cross")).arg(system).output().unwrap()
}

/// A build takes minutes, so a variable can name one that exists.
fn given_or_built(variable: &str, built: &LazyLock<Output>) -> Option<PathBuf> {
    std::env::var(variable).ok().or_else(|| if_available(built)).map(PathBuf::from)
}

/// The command for arm64 Linux.
pub fn arm64() -> Option<PathBuf> {
    static BUILT: LazyLock<Output> = LazyLock::new(|| build("arm64"));
    given_or_built("TILELIGHT_ARM64", &BUILT)
}

/// The command for Windows. The C library is beside it.
pub fn windows() -> Option<PathBuf> {
    static BUILT: LazyLock<Output> = LazyLock::new(|| build("windows"));
    given_or_built("TILELIGHT_WINDOWS", &BUILT)
}
