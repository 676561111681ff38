//! The `tilelight` binary, run as people and scripts run it.

mod advise;
mod arguments;
#[path = "../common/mod.rs"]
mod common;
mod compare;
mod config;
mod diff;
mod lean;
mod manual;
mod outputs;
mod page;
mod profile;
mod render;
mod support;
mod tilers;
mod traffic;
mod view;
