//! Applies the G-buffer's materials to the light sums.

use ash::vk::CompareOp;

use super::{Setup, gbuffer::GBuffer, options::rate, sums::Sums};
use crate::{
    plan::{Blend, Geometry, Image, Pass, Step},
    shaders::{COMBINE_FRAG, Options, ShadingRate},
};

pub fn pass(setup: &Setup, gbuffer: &GBuffer, sums: &Sums, color: Image) -> Pass {
    let options = Options { rate: rate(color.extent, ShadingRate::Sample), ..setup.options_for(color) };
    let step = Step::screen(&COMBINE_FRAG, sums.reader(gbuffer.variant(options)))
        .testing(CompareOp::LESS)
        .blending(Blend::Add);
    let pass = Pass::new("combine", [color]).depth(gbuffer.depth).inputs(gbuffer.inputs().chain(sums.images()));
    pass.draw(Geometry::Screen, [step])
}
