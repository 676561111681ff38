//! Moves the lit picture into another encoding, sample by sample.

use super::options::rate;
use crate::{
    plan::{Image, Pass},
    shaders::{CONVERT_FRAG, Options, ShadingRate},
};

pub fn pass(name: &str, from: Image, to: Image) -> Pass {
    let options =
        Options { source_encoding: from.encoding, rate: rate(from.extent, ShadingRate::Sample), ..Options::default() };
    Pass::filter(name, to, &CONVERT_FRAG, options).inputs([from])
}
