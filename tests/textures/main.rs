//! Compressed textures, from their files to the picture.
//!
//! SwiftShader has BC, ETC2 and ASTC, and lavapipe 22.3 only BC, so the same file is sampled as it is shipped on one and
//! decoded by tilelight on the other.

#![cfg(feature = "files")]

mod basis;
mod blocks;
#[path = "../common/mod.rs"]
mod common;
mod containers;
mod normals;
mod support;
#[path = "../common/texture_files.rs"]
mod texture_files;
