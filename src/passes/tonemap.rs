//! Tone-maps each sample of the lit picture and takes their mean.

use super::{Setup, options::rate};
use crate::{
    plan::{Image, Pass},
    shaders::{Encoding, Options, ShadingRate, TONEMAP_FRAG},
};

pub fn pass(setup: &Setup, color: Image, output: Image) -> Pass {
    let name = if output.encoding == Encoding::Display { "tonemap" } else { "resolve" };
    let options = Options { rate: rate(color.extent, ShadingRate::Pixel), ..setup.display_options(color) };
    Pass::filter(name, output, &TONEMAP_FRAG, options).inputs([color])
}
