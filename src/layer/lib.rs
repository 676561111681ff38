//! `VK_LAYER_TILELIGHT_audit`: a Vulkan layer that writes a recording of what a program does to its images.
//!
//! This is a crate of its own, with no dependencies. build/layer.rs compiles it into a shared library, which the
//! `tilelight` command carries inside it. The layer runs in other people's programs, so it only takes notes, and leaves
//! every judgement to the reader in src/bin/tilelight/sources. docs/layer.md describes the recording.
//!
//! | Module | Job |
//! |---|---|
//! | [`json`], [`vk`] | Vulkan's structures, and how each is written as JSON |
//! | [`place`], [`output`] | the file, and keeping a failure of the layer away from the program |
//! | [`loader`], [`android`], [`hooks`] | joining the chain of layers, and the table of calls that are intercepted |
//! | [`device`], [`layouts`], [`descriptors`], [`pipelines`] | what must be remembered about objects |
//! | [`commands`], [`draws`], [`distinct`] | command buffers, in which thousands of draws shrink to one record |
//! | [`targets`], [`render_passes`] | render passes, and the key by which each is found again in another run |
//! | [`proving`], [`poison`], [`pictures`] | `--prove`, the only mode that changes what the program does |
//!
//! No lock is held during a call down the chain, so the layer cannot add a deadlock.
//!
//! # Safety
//!
//! Every `unsafe fn` here has the same contract: its arguments are those of a Vulkan call that keeps to the
//! specification's valid usage. A pointer that the specification says is ignored is never followed.

#![allow(unsafe_code, unsafe_op_in_unsafe_fn, reason = "nearly every line reads the arguments of a C call")]
#![allow(clippy::missing_safety_doc, reason = "the one contract is stated above")]

mod android;
mod commands;
mod descriptors;
mod device;
mod distinct;
mod draws;
mod hash;
mod hooks;
mod json;
mod layouts;
mod loader;
mod output;
mod pictures;
mod pipelines;
mod place;
mod poison;
mod proving;
mod render_passes;
mod targets;
mod vk;
