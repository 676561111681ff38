//! Averages a supersampled picture down to the target's size.

use super::Setup;
use crate::{
    plan::{Image, Pass},
    shaders::{DOWNSAMPLE_FRAG, Options, SLOT_COLOR},
};

pub fn pass(setup: &Setup, color: Image, output: Image) -> Pass {
    let options = Options { samples: setup.config.samples, ..setup.display_options(color) };
    Pass::filter("downsample", output, &DOWNSAMPLE_FRAG, options).sample(SLOT_COLOR, color)
}
