//! Draws the intermediate image that `--show` names.

use super::{Setup, gbuffer::GBuffer};
use crate::{
    plan::{Blend, Geometry, Image, Pass, Reads, Step},
    shaders::{OVERDRAW_FRAG, SHOW_FRAG},
};

/// Counts the fragments that pass the depth test.
pub fn overdraw(setup: &Setup, counts: Image, depth: Image) -> Pass {
    let step = Step::mesh(&OVERDRAW_FRAG, setup.options(depth.extent)).blending(Blend::Add).reading(Reads::Coverage);
    Pass::new("overdraw", [counts]).depth(depth).draw(Geometry::Opaque, [step])
}

pub fn pass(setup: &Setup, gbuffer: &GBuffer, output: Image) -> Pass {
    Pass::filter("show", output, &SHOW_FRAG, gbuffer.variant(setup.display_options(gbuffer.normal)))
        .inputs(gbuffer.inputs())
}
