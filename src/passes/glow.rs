//! A glow around bright surfaces, blurred at half resolution.

use super::HALF_FLOAT;
use crate::{
    plan::{Builder, Image, Pass},
    shaders::*,
};

pub fn add(plan: &mut Builder, color: Image, strength: Image) -> Image {
    let half = color.extent.scaled(0.5);
    let [source, across, down] =
        ["glow source", "glow across", "glow"].map(|name| plan.encoded_image(name, HALF_FLOAT, half));
    let output = plan.encoded_image("color with glow", HALF_FLOAT, color.extent);
    let pass = |name, from: Image, to, shader, alternate| {
        let options = Options { source_encoding: from.encoding, alternate, ..Options::default() };
        Pass::filter(name, to, shader, options).sample(SLOT_COLOR, from).avoided_by("--glow off")
    };
    plan.alone(pass("glow source", color, source, &GLOW_SOURCE_FRAG, false).sample(SLOT_FIRST, strength));
    plan.alone(pass("glow across", source, across, &GLOW_BLUR_FRAG, false));
    plan.alone(pass("glow down", across, down, &GLOW_BLUR_FRAG, true));
    plan.alone(pass("glow", color, output, &GLOW_APPLY_FRAG, false).sample(SLOT_FIRST, down));
    output
}
