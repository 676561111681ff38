//! The importer, tried on files that the tests write themselves.

#![cfg(feature = "files")]

mod animation;
mod bad_files;
#[path = "../common/mod.rs"]
mod common;
mod compression;
mod fixture;
mod geometry;
mod images;
mod materials;
mod memory;
mod mutation;
mod nodes;
mod samples;
mod saved_forms;
