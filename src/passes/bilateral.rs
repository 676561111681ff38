//! Gives each unlit sample of an edge the light of the neighbours most like it.

use super::{Setup, gbuffer::GBuffer};
use crate::{
    plan::{Image, Pass},
    shaders::{BILATERAL_FRAG, FILL_SAMPLES_FRAG, Options, SLOT_COLOR, SLOT_DEPTH, SLOT_NORMAL},
};

pub fn pass(setup: &Setup, color: Image, samples: &GBuffer, output: Image) -> Pass {
    Pass::filter("bilateral", output, &BILATERAL_FRAG, setup.display_options(color))
        .sample(SLOT_COLOR, color)
        .sample(SLOT_DEPTH, samples.depth)
        .sample(SLOT_NORMAL, samples.normal)
}

/// Copies the filtered picture to every sample of `samples`, for blended surfaces to be drawn over.
pub fn fill_samples(filtered: Image, samples: Image) -> Pass {
    Pass::filter("fill samples", samples, &FILL_SAMPLES_FRAG, Options::default()).sample(SLOT_COLOR, filtered)
}
