//! Draws the panorama wherever no mesh was drawn.

use ash::vk::CompareOp;

use super::Setup;
use crate::{
    plan::{Geometry, Image, Pass, Step},
    shaders::{ENVIRONMENT_FRAG, Options},
};

pub fn step(options: Options) -> Step {
    Step::screen(&ENVIRONMENT_FRAG, options).testing(CompareOp::EQUAL)
}

pub fn pass(setup: &Setup, color: Image, depth: Image) -> Pass {
    let pass = Pass::new("environment", [color]).depth(depth);
    pass.draw(Geometry::Screen, [step(setup.options_for(color))]).drawing_if(setup.scene.has.environment)
}
