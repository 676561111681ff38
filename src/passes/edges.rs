//! Finds the pixels whose samples show more than one surface, and marks them in the stencil or shows them.

use ash::vk::StencilOp;

use super::{Setup, gbuffer::GBuffer};
use crate::{
    plan::{Geometry, Image, Pass, Stencil, Step},
    shaders::{EDGES_FRAG, Options},
};

/// Set on every sample of a pixel that shows more than one surface.
pub const EDGE_BIT: u32 = 0x80;

pub fn mark(setup: &Setup, gbuffer: &GBuffer) -> Pass {
    let stencil = Stencil { written: EDGE_BIT, on_pass: StencilOp::REPLACE, ..Stencil::equal(EDGE_BIT, 0) };
    let step = Step::screen(&EDGES_FRAG, gbuffer.variant(setup.options(gbuffer.depth.extent)));
    let pass = Pass::new("edges", []).depth(gbuffer.depth).inputs(gbuffer.inputs());
    pass.draw(Geometry::Screen, [Step { stencil: Some(stencil), ..step }])
}

pub fn show(setup: &Setup, gbuffer: &GBuffer, output: Image) -> Pass {
    let options = gbuffer.variant(Options { outputs: 1, ..setup.options(gbuffer.depth.extent) });
    Pass::filter("edges", output, &EDGES_FRAG, options).inputs(gbuffer.inputs())
}
