//! Reading scenes, environments and configurations from files, and writing files whole.
//!
//! A file's content decides its format, never its extension. Whatever a file declares is either honoured or named in
//! a warning, and a file is refused only when what was asked of it cannot be read. Every size that a file claims is
//! checked against a limit before the memory is taken. Inside this module a failure is the text of its cause; the
//! public functions add the path and make it one line.

mod animation;
mod config;
mod environment;
pub(crate) mod failure;
pub(crate) mod gltf;
mod image;
mod input;
mod limits;
mod output;
pub(crate) mod spelling;
mod text;

pub use self::{
    animation::Animation,
    environment::{load_environment, load_environment_with_warnings},
    gltf::{LoadOptions, LoadedScene, load_scene},
    output::{check_writable, write_whole},
    text::read_text,
};
