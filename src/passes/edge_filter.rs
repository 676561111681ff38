//! Softens edges found from depth and, where the technique has them, normals and object indices.

use super::{Setup, gbuffer::GBuffer};
use crate::{
    config::{self, AntiAliasing},
    plan::{Image, Pass},
    shaders::*,
};

pub fn pass(setup: &Setup, color: Image, depth: Image, gbuffer: Option<&GBuffer>, output: Image) -> Pass {
    let normal = gbuffer.map(|gbuffer| gbuffer.normal);
    let objects =
        gbuffer.and_then(|gbuffer| gbuffer.color).filter(|_| setup.config.gbuffer == config::GBuffer::Palette);
    let options = Options {
        compares_normals: normal.is_some(),
        compares_objects: objects.is_some(),
        uses_noisy_disc: setup.config.aa == AntiAliasing::EdgeNoise,
        ..setup.display_options(color)
    };
    Pass::filter("edge filter", output, &EDGE_FILTER_FRAG, options)
        .sample(SLOT_COLOR, color)
        .sample(SLOT_DEPTH, depth)
        .sample(SLOT_NORMAL, normal)
        .sample(SLOT_FIRST, objects)
}
