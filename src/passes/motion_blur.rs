//! Smears each pixel along its velocity.

use super::{
    Setup,
    guides::Guide,
    post::{PostEffect, PostInputs},
};
use crate::{
    plan::{Builder, Image, Pass},
    shaders::*,
};

pub const EFFECT: PostEffect =
    PostEffect { is_on: |config| config.motion_blur, guides: &[Guide::Depth, Guide::Velocity], add };

fn add(plan: &mut Builder, setup: &Setup, inputs: PostInputs) -> Image {
    let color = inputs.stored_color(plan, setup);
    let (depth, velocity) = (inputs.guide(Guide::Depth), inputs.guide(Guide::Velocity));
    let tiled = color.extent.scaled(1.0 / VELOCITY_TILE as f32);
    let [tiles, spread] = ["velocity tiles", "velocity spread"].map(|name| plan.image(name, velocity.format, tiled));
    let output =
        inputs.target.unwrap_or_else(|| plan.encoded_image("blurred color", setup.post_buffer(), color.extent));
    let options = Options { half_guides: setup.halves_guides(), ..setup.display_options(color) };
    let pass = |name, to, shader, velocities| {
        Pass::filter(name, to, shader, options).sample(SLOT_FIRST, velocities).avoided_by("--motion-blur off")
    };
    plan.alone(pass("velocity tiles", tiles, &VELOCITY_TILES_FRAG, velocity));
    plan.alone(pass("velocity spread", spread, &VELOCITY_SPREAD_FRAG, tiles));
    let blur = pass("motion blur", output, &MOTION_BLUR_FRAG, velocity);
    plan.alone(blur.sample(SLOT_COLOR, color).sample(SLOT_DEPTH, depth).sample(SLOT_SECOND, spread));
    output
}
