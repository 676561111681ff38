//! Soft particles, drawn in place or into a small picture that is laid over the frame.

use ash::vk::CompareOp;

use super::{Setup, options::rate};
use crate::{
    plan::{Blend, Geometry, Image, Pass, Step},
    shaders::*,
};

const AVOIDED_BY: &str = "--particle-scale 1";

fn step(options: Options) -> Step {
    Step::new(&PARTICLE_VERT, &PARTICLE_FRAG, options).blending(Blend::Over)
}

pub fn pass(setup: &Setup, color: Image, depth: Image) -> Pass {
    let step = step(Options { rate: rate(color.extent, ShadingRate::Pixel), ..setup.options_for(color) });
    let pass = Pass::new("particles", [color]).depth(depth).inputs([depth]);
    pass.draw(Geometry::Particles, [step.testing(CompareOp::GREATER_OR_EQUAL)])
}

pub fn small(small: Image, guide_depth: Image) -> Pass {
    let pass = Pass::new("particles", [small]).sample(SLOT_DEPTH, guide_depth).avoided_by(AVOIDED_BY);
    pass.draw(Geometry::Particles, [step(Options { offscreen: true, ..Options::default() })])
}

pub fn upsample(setup: &Setup, small: Image, guide_depth: Image, color: Image) -> Pass {
    let step = Step::screen(&PARTICLE_UPSAMPLE_FRAG, setup.options_for(color)).blending(Blend::Over);
    let pass = Pass::new("particle upsample", [color]).sample(SLOT_COLOR, small).sample(SLOT_DEPTH, guide_depth);
    pass.draw(Geometry::Screen, [step]).avoided_by(AVOIDED_BY)
}
