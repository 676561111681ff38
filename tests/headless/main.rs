//! Opening devices, and the pictures of `tilelight::headless`.

#[path = "../common/mod.rs"]
mod common;
mod devices;
