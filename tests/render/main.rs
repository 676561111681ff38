//! The renderer's pictures, held against a ray caster and against closed forms.
//!
//! A failing comparison leaves our picture, the reference and their difference in `target/tmp/render`. With
//! `TILELIGHT_TEST_PICTURES` set, every comparison does.

mod antialiasing;
mod caster;
#[path = "../common/mod.rs"]
mod common;
mod effects;
mod faults;
mod scenes;
mod stereo;
mod support;
mod surfaces;
mod sweep;
mod techniques;
mod traffic;
#[path = "../common/with_driver.rs"]
mod with_driver;
