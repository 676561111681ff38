//! Blends a jittered frame with its history.

use super::{HALF_FLOAT, Setup};
use crate::{
    plan::{Builder, Image, Pass, Role},
    shaders::{SLOT_COLOR, SLOT_DEPTH, SLOT_FIRST, TEMPORAL_FRAG},
};

/// The pass's one colour attachment is the new history.
pub fn pass(plan: &mut Builder, setup: &Setup, color: Image, depth: Image) -> Pass {
    let [history, previous] =
        [("history", Role::History), ("previous history", Role::PreviousHistory)].map(|(name, role)| {
            let image = plan.encoded_image(name, HALF_FLOAT, color.extent);
            plan.give_role(image, role);
            image
        });
    Pass::filter("temporal", history, &TEMPORAL_FRAG, setup.display_options(color))
        .sample(SLOT_COLOR, color)
        .sample(SLOT_DEPTH, depth)
        .sample_linear(SLOT_FIRST, previous)
}
