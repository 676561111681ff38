//! Reading scenes, environments and configurations from files, and writing files whole.

mod animation;
mod config;
mod environment;
pub(crate) mod failure;
mod gltf;
mod input;
mod limits;
mod output;
mod picture;
mod text;

pub use self::{
    animation::Animation,
    environment::load_environment,
    gltf::{LoadOptions, LoadedScene, load_scene},
    output::{check_writable, write_whole},
    text::read_text,
};
