//! Reading scenes, environments and text from files.

mod animation;
mod failure;
mod gltf;
mod input;
mod limits;
mod picture;
mod text;

pub use self::{
    animation::Animation,
    gltf::{LoadOptions, LoadedScene, load_scene},
    text::read_text,
};
