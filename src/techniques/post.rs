//! The post effects, in the order in which they apply.

use crate::{
    passes::{
        self, Setup, Shading,
        guides::Guide,
        post::{PostEffect, PostInputs},
    },
    plan::{Builder, Image},
};

const EFFECTS: &[PostEffect] = &[
    // Each effect takes the picture that the one above it left.
    passes::motion_blur::EFFECT,
    passes::glow::EFFECT,
];

fn enabled(setup: &Setup) -> impl Iterator<Item = &'static PostEffect> {
    EFFECTS.iter().filter(|effect| (effect.is_on)(setup.config))
}

/// Whether an effect follows anti-aliasing, which must then leave radiance and not a tone-mapped picture.
pub(super) fn follows(setup: &Setup) -> bool {
    enabled(setup).next().is_some()
}

pub(super) fn guides(setup: &Setup) -> Vec<Guide> {
    enabled(setup).flat_map(|effect| effect.guides).copied().collect()
}

/// Returns the picture after the last effect.
pub(super) fn write(plan: &mut Builder, setup: &Setup, shading: &Shading, color: Image) -> Image {
    enabled(setup).fold(color, |color, effect| (effect.add)(plan, setup, PostInputs { color, guides: shading.guides }))
}
