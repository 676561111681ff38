//! Draws the meshes again, multisampled, with colours taken from the lit picture.

use ash::vk::CompareOp;

use super::Setup;
use crate::{
    plan::{Geometry, Image, Pass, Reads, Step},
    shaders::*,
};

/// `lit` and `output` are each a colour and its depth.
pub fn pass(setup: &Setup, lit: [Image; 2], output: [Image; 2]) -> Pass {
    let Options { samples, cutout, output_encoding, .. } = setup.options_for(output[0]);
    let options = Options { samples, cutout, output_encoding, ..setup.display_options(lit[0]) };
    Pass::new("rerender", [output[0]])
        .depth(output[1])
        .sample(SLOT_COLOR, lit[0])
        .sample(SLOT_DEPTH, lit[1])
        .draw(Geometry::Opaque, [Step::mesh(&RERENDER_FRAG, options).reading(Reads::Coverage)])
        .draw(Geometry::Screen, [Step::screen(&RERENDER_BACKGROUND_FRAG, options).testing(CompareOp::EQUAL)])
}
