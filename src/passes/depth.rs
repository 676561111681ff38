//! Draws the opaque meshes into a depth attachment, with no colour.

use super::Setup;
use crate::{
    plan::{Geometry, Image, Pass, Reads, Step},
    shaders::DEPTH_FRAG,
};

pub fn step(setup: &Setup, depth: Image) -> Step {
    Step::mesh(&DEPTH_FRAG, setup.options(depth.extent)).reading(Reads::Coverage)
}

pub fn pass(setup: &Setup, name: &str, depth: Image) -> Pass {
    Pass::new(name, []).depth(depth).draw(Geometry::Opaque, [step(setup, depth)])
}
