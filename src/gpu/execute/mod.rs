//! The executor: gives a plan its Vulkan objects, and turns it and a frame's data into commands. It names, labels
//! and measures every pass itself.

mod compiled;
mod draws;
mod executable;
mod executor;
mod meshes;
mod programs;
mod queries;
mod recorder;
mod streams;

pub use self::executor::{Executor, Job};
