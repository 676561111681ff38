//! Darkens the picture away from the lens's axis. It reads only its own pixel, so it stays on the tile.

use super::{
    HALF_FLOAT, Setup,
    post::{PostEffect, PostInputs},
};
use crate::{
    plan::{Builder, Image, Pass},
    shaders::{Options, VIGNETTE_FRAG, VignetteParameters},
};

pub const EFFECT: PostEffect = PostEffect { is_on: |config| config.vignette > 0.0, guides: &[], add };

fn add(plan: &mut Builder, setup: &Setup, PostInputs { color, .. }: PostInputs) -> Image {
    let output = plan.encoded_image("vignetted color", HALF_FLOAT, color.extent);
    let options = Options { source_encoding: color.encoding, ..Options::default() };
    let pass = Pass::filter("vignette", output, &VIGNETTE_FRAG, options).inputs([color]);
    plan.subpass(pass.parameters(VignetteParameters { strength: setup.config.vignette }));
    output
}
