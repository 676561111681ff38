//! Opening devices, and the pictures of `tilelight::headless`.

mod accumulation;
#[path = "../common/mod.rs"]
mod common;
mod devices;
mod errors;
mod metering;
mod phone;
mod scenes;
mod tiles;
