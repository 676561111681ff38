//! A glow around bright surfaces, blurred at half resolution.

use super::{
    HALF_FLOAT, Setup,
    guides::Guide,
    post::{PostEffect, PostInputs},
};
use crate::{
    plan::{Builder, Image, Pass},
    shaders::*,
};

pub const EFFECT: PostEffect = PostEffect { is_on: |config| config.glow, guides: &[Guide::GlowStrength], add };

fn add(plan: &mut Builder, _: &Setup, inputs: PostInputs) -> Image {
    let (color, strength) = (inputs.color, inputs.guide(Guide::GlowStrength));
    let half = color.extent.scaled(0.5);
    let [source, across, down] =
        ["glow source", "glow across", "glow"].map(|name| plan.encoded_image(name, HALF_FLOAT, half));
    let output = plan.encoded_image("color with glow", HALF_FLOAT, color.extent);
    let pass = |name, from: Image, to, shader, blurs_down| {
        let options = Options { source_encoding: from.encoding, blurs_down, ..Options::default() };
        Pass::filter(name, to, shader, options).avoided_by("--glow off")
    };
    plan.alone(
        pass("glow source", color, source, &GLOW_SOURCE_FRAG, false)
            .sample(SLOT_COLOR, color)
            .sample(SLOT_FIRST, strength),
    );
    plan.alone(pass("glow across", source, across, &GLOW_BLUR_FRAG, false).sample_linear(SLOT_COLOR, source));
    plan.alone(pass("glow down", across, down, &GLOW_BLUR_FRAG, true).sample_linear(SLOT_COLOR, across));
    plan.alone(
        pass("glow", color, output, &GLOW_APPLY_FRAG, false).sample(SLOT_COLOR, color).sample_linear(SLOT_FIRST, down),
    );
    output
}
