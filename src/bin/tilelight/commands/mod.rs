//! One module for each command, with its arguments, its JSON document and its text.

pub mod advise;
pub mod audit;
pub mod capture;
pub mod compare;
pub mod completions;
pub mod diff;
pub mod info;
pub mod plan;
pub mod profile;
pub mod render;
mod sections;
pub mod shaders;
mod traffic;
