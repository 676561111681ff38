//! Tone-maps each sample of the lit picture and takes their mean.

use super::{Setup, setup::rate};
use crate::{
    plan::{Image, Pass},
    shaders::{ENCODING_DISPLAY, Options, RATE_PIXEL, TONEMAP_FRAG},
};

pub fn pass(setup: &Setup, color: Image, output: Image) -> Pass {
    let name = if output.encoding == ENCODING_DISPLAY { "tonemap" } else { "resolve" };
    let options = Options { rate: rate(color.extent, RATE_PIXEL), ..setup.display_options(color) };
    Pass::filter(name, output, &TONEMAP_FRAG, options).inputs([color])
}
