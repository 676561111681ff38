//! What real GPUs' drivers make of our frames, read from their own traces and command streams.
//!
//! The drivers run on a stub of the kernel (tools/with-driver). They compile shaders and build command streams, but
//! nothing executes, so there are no pictures or times here. Pictures on a recent lavapipe are in tests/render.
#![cfg(all(feature = "cli", target_os = "linux"))]

mod budgets;
#[path = "../common/mod.rs"]
mod common;
mod counters;
#[path = "../common/cross.rs"]
mod cross;
mod exceptions;
mod panvk;
#[path = "../common/programs.rs"]
mod programs;
mod shaders;
mod support;
mod turnip;
#[path = "../common/with_driver.rs"]
mod with_driver;
