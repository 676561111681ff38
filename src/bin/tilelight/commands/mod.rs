//! One module for each command, with its arguments, its JSON document and its text.

pub mod capture;
pub mod completions;
pub mod info;
pub mod plan;
pub mod profile;
pub mod render;
mod sections;
