//! A raw Vulkan deferred renderer that keeps its G-buffer in tile memory and reports the time, bytes and error of
//! every technique.
//!
//! A [`Scene`] says what to render and a [`Config`] how. [`embed`] records frames on an engine's own device;
//! [`headless`] opens a device itself and returns pictures. Both describe their work in the types of [`report`].

#[cfg(feature = "cli")]
#[allow(missing_docs, reason = "it is exported only through `unstable`")]
mod audit;
pub mod config;
#[allow(missing_docs, reason = "it is exported only through `unstable`")]
mod description;
mod drivers;
pub mod embed;
mod error;
#[cfg(feature = "capi")]
#[allow(unsafe_code)]
mod ffi;
#[cfg(feature = "files")]
pub mod files;
mod format;
mod frame;
#[allow(unsafe_code)]
mod gpu;
pub mod headless;
mod ledger;
mod passes;
mod plan;
#[cfg(feature = "cli")]
mod recording;
pub mod report;
pub mod scene;
mod shaders;
mod techniques;

pub use ash;
pub use glam;

pub use self::{
    config::Config,
    error::{Error, Refusal, Result},
    scene::Scene,
};

/// What the `tilelight` binary needs for `audit` and `--adb`. Outside the stable API: any release may change it.
#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod unstable {
    pub mod recording {
        pub use crate::recording::{SIGNATURE, Tracker};
    }
    pub mod audit {
        pub use crate::audit::*;
    }
    pub mod files {
        pub use crate::files::{
            gltf::links::{Link, Links, find_links, load_linked_scene},
            spelling::respelled,
        };
    }
    pub use crate::description::{Aspects, FrameDescription};
}

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/views.md")]
struct ViewsGuide;
