//! tilelight as the guest of an engine: the contract of docs/embedding.md, the C API and the examples.
#![cfg(all(feature = "viewer", target_os = "linux"))]
#![allow(unsafe_code)]

mod borrowed;
mod c_api;
mod cancel;
#[path = "../common/mod.rs"]
mod common;
mod devices;
mod examples;
mod failures;
mod guest;
mod hooks;
mod host_geometry;
#[path = "../common/installed.rs"]
mod installed;
mod kept;
mod measured;
mod mistakes;
#[path = "../common/programs.rs"]
mod programs;
mod sharing;
mod soak;
mod steady;
mod support;
mod targets;
#[cfg(feature = "files")]
#[path = "../common/texture_files.rs"]
mod texture_files;
mod textures;
mod threads;
mod uploads;
mod views;
mod warm_up;
#[path = "../common/with_driver.rs"]
mod with_driver;
