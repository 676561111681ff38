//! Copies each pixel's first sample of a kept attachment into an image of the target's size.

use ash::vk::CompareOp;

use super::options::rate;
use crate::{
    plan::{Geometry, Image, Pass, Step, format},
    shaders::{Options, RESOLVE_KEPT_FRAG, SLOT_FIRST, ShadingRate},
};

/// `from` is multisampled or supersampled.
pub fn pass(from: Image, to: Image) -> Pass {
    let options = Options { rate: rate(from.extent, ShadingRate::Pixel), ..Options::default() };
    let pass = if format::is_depth(to.format) {
        let step = Step::screen(&RESOLVE_KEPT_FRAG, Options { outputs: 0, ..options }).testing(CompareOp::ALWAYS);
        Pass::new("resolve depth", []).depth(to).draw(Geometry::Screen, [Step { writes_depth: true, ..step }])
    } else {
        Pass::filter("resolve normals", to, &RESOLVE_KEPT_FRAG, Options { outputs: 1, ..options })
    };
    let pass = if from.extent.is_multisampled() { pass.inputs([from]) } else { pass.sample(SLOT_FIRST, from) };
    Pass { covers: true, reads_first_sample: true, ..pass.avoided_by("--resolve-kept off") }
}
