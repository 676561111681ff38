//! The engine that the tests play, and their ways of watching its guest.

pub mod changes;
pub mod counters;
pub mod disguise;
pub mod heap;
mod host;
mod memory;
mod objects;
mod pipelines;
mod pixels;
pub mod scenes;
pub mod spy;

pub use self::{
    host::{FRAMES_IN_FLIGHT, Guest, Host, SIZE},
    memory::Allocator,
    objects::Image,
    pipelines::{Pipelines, pipeline},
    pixels::Pixels,
};

/// Options as `key=value key=value`. There is no tone curve, so that pictures have closed forms.
pub fn config(options: &str) -> tilelight::Config {
    let mut config = tilelight::Config::default();
    for option in ["tonemap=none"].into_iter().chain(options.split_whitespace()) {
        let (key, value) = option.split_once('=').unwrap();
        config.set(key, value).unwrap();
    }
    config
}
