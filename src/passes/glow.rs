//! A glow around bright surfaces. Its radius is a share of the picture's height, so it is blurred in images whose size
//! hardly grows with the picture's.

use super::{
    HALF_FLOAT, Setup,
    guides::Guide,
    post::{PostEffect, PostInputs},
};
use crate::{
    plan::{Builder, Geometry, Image, Pass, Step},
    shaders::*,
};

pub const EFFECT: PostEffect = PostEffect { is_on: |config| config.glow, guides: &[Guide::GlowStrength], add };

/// The glow's images are at least this high, if the picture is twice as high. The core's blur is then over a texel wide.
const LEAST_HEIGHT: u32 = 135;
const LARGEST_BLOCK: u32 = 32;

fn add(plan: &mut Builder, setup: &Setup, inputs: PostInputs) -> Image {
    let color = inputs.stored_color(plan, setup);
    let strength = setup.varies_glow().then(|| inputs.guide(Guide::GlowStrength));
    let block = ((setup.upright_height() / LEAST_HEIGHT).clamp(2, LARGEST_BLOCK).ilog2() as f32).exp2();
    let small = color.extent.scaled(1.0 / block);
    let [source, core, skirt] = ["glow source", "glow across", "wide glow across"]
        .map(|name| plan.encoded_image(name, setup.post_buffer(), small));
    // No blur follows this one, and enlarging it would enlarge the dither of packed floats.
    let halo = plan.encoded_image("glow", HALF_FLOAT, small);
    let output = inputs.target.unwrap_or_else(|| plan.encoded_image("color with glow", HALF_FLOAT, color.extent));

    let pass = |name, outputs: &[Image], shader, blurs_down| {
        let options = Options {
            output_encoding: outputs[0].encoding,
            varies_glow: strength.is_some(),
            half_guides: setup.halves_guides(),
            blurs_down,
            ..setup.display_options(color)
        };
        Pass { covers: true, ..Pass::new(name, outputs.iter().copied()) }
            .draw(Geometry::Screen, [Step::screen(shader, options)])
            .avoided_by("--glow off")
    };
    let extract = pass("glow source", &[source], &GLOW_SOURCE_FRAG, false).parameters(GlowSourceParameters { block });
    plan.alone(extract.sample(SLOT_COLOR, color).sample(SLOT_FIRST, strength));
    let across = pass("glow across", &[core, skirt], &GLOW_BLUR_FRAG, false).parameters(GlowBlurParameters { block });
    plan.alone(across.sample(SLOT_FIRST, source).sample(SLOT_SECOND, source));
    let down = pass("glow down", &[halo], &GLOW_BLUR_FRAG, true).parameters(GlowBlurParameters { block });
    plan.alone(down.sample(SLOT_FIRST, core).sample(SLOT_SECOND, skirt));
    let apply = pass("glow", &[output], &GLOW_APPLY_FRAG, false).parameters(GlowApplyParameters { block });
    plan.alone(apply.sample(SLOT_COLOR, color).sample_linear(SLOT_FIRST, halo));
    output
}
