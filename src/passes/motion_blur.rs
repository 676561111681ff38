//! Smears each pixel along its velocity.

use super::{
    HALF_FLOAT, Setup,
    guides::Guide,
    post::{PostEffect, PostInputs},
};
use crate::{
    plan::{Builder, Image, Pass},
    shaders::*,
};

pub const EFFECT: PostEffect =
    PostEffect { is_on: |config| config.motion_blur, guides: &[Guide::Depth, Guide::Velocity], add };

fn add(plan: &mut Builder, _: &Setup, inputs: PostInputs) -> Image {
    let (color, depth, velocity) = (inputs.color, inputs.guide(Guide::Depth), inputs.guide(Guide::Velocity));
    let tiled = velocity.extent.scaled(1.0 / VELOCITY_TILE as f32);
    let [tiles, spread] = ["velocity tiles", "velocity spread"].map(|name| plan.image(name, velocity.format, tiled));
    let output = plan.encoded_image("blurred color", HALF_FLOAT, color.extent);
    let options = Options { source_encoding: color.encoding, ..Options::default() };
    let pass = |name, to, shader, velocities| {
        Pass::filter(name, to, shader, options).sample(SLOT_FIRST, velocities).avoided_by("--motion-blur off")
    };
    plan.alone(pass("velocity tiles", tiles, &VELOCITY_TILES_FRAG, velocity));
    plan.alone(pass("velocity spread", spread, &VELOCITY_SPREAD_FRAG, tiles));
    let blur = pass("motion blur", output, &MOTION_BLUR_FRAG, velocity);
    plan.alone(blur.sample(SLOT_COLOR, color).sample(SLOT_DEPTH, depth).sample(SLOT_SECOND, spread));
    output
}
