//! Reading scenes, environments and text from files.

mod animation;
mod environment;
mod failure;
mod gltf;
mod input;
mod limits;
mod picture;
mod text;

pub use self::{
    animation::Animation,
    environment::load_environment,
    gltf::{LoadOptions, LoadedScene, load_scene},
    text::read_text,
};
