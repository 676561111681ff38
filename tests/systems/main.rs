//! tilelight on other systems than the one that runs the tests: a stand-in phone, arm64 under qemu, and Windows under Wine.
#![cfg(all(feature = "cli", target_os = "linux"))]

mod adb;
mod android;
mod arm64;
#[path = "../common/mod.rs"]
mod common;
#[path = "../common/cross.rs"]
mod cross;
#[allow(dead_code, reason = "tests/desktop uses the rest")]
#[path = "../desktop/display.rs"]
mod display;
mod phone;
mod pictures;
#[path = "../common/programs.rs"]
mod programs;
#[allow(dead_code, reason = "tests/cli uses the rest")]
#[path = "../cli/support.rs"]
mod support;
mod windows;
mod wine;
#[path = "../common/with_driver.rs"]
mod with_driver;
