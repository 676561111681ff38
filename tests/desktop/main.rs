//! The commands that work with other programs: `capture` with RenderDoc, and `view` with an X server.
#![cfg(all(feature = "viewer", target_os = "linux"))]

mod capture;
#[path = "../common/mod.rs"]
mod common;
mod display;
mod support;
mod viewer;
mod window;
