//! The subpass of everything that is drawn onto the lit picture.

use super::Lit;
use crate::{
    config::{AntiAliasing, Show},
    passes::{HALF_FLOAT, Setup, Shading, convert, custom, environment, forward, hook, particles},
    plan::{Builder, Hook, Image, Pass},
    shaders::Encoding,
};

/// Returns the picture, which may have had to move.
pub(super) fn write(plan: &mut Builder, setup: &Setup, shading: &Shading, lit: &Lit) -> Image {
    let (Lit { mut color, depth, .. }, has) = (*lit, setup.scene.has);
    let is_resolved = color.extent != depth.extent;
    if is_resolved || !setup.shows_everything() {
        return color;
    }
    if color.encoding == Encoding::Log && setup.blends_over() {
        color = plan.encoded_image("linear color", HALF_FLOAT, color.extent);
        plan.subpass(convert::pass("decode", lit.color, color));
    }

    let mut passes = Vec::new();
    if let Some(gbuffer) = &lit.gbuffer {
        passes.extend(custom::passes(setup, gbuffer, color));
        passes.extend(setup.has_hook(Hook::AfterLighting).then(|| hook::after_lighting(setup, gbuffer, color)));
    }
    passes.extend((has.environment || setup.keeps_room()).then(|| environment::pass(setup, color, depth)));
    if !waits_for_samples(setup) {
        passes.extend(translucent_passes(setup, shading, color, depth));
    }
    add_subpass(plan, passes);
    color
}

/// Whether blended surfaces are left until anti-aliasing has made a multisampled picture. These two methods light one
/// sample a pixel and find edges from opaque depth, so an outline that was blended earlier would stay jagged.
pub(super) fn waits_for_samples(setup: &Setup) -> bool {
    matches!(setup.config.aa, AntiAliasing::MsaaBilateral | AntiAliasing::MsaaRerender)
        && setup.config.show == Show::Final
        && setup.scene.has.blended
}

/// Adds the subpass of what [`waits_for_samples`].
pub(super) fn write_onto_samples(plan: &mut Builder, setup: &Setup, shading: &Shading, color: Image, depth: Image) {
    add_subpass(plan, translucent_passes(setup, shading, color, depth));
}

/// Blended meshes, the host's, and particles, in that order.
fn translucent_passes(setup: &Setup, shading: &Shading, color: Image, depth: Image) -> Vec<Pass> {
    let (mut passes, has) = (Vec::new(), setup.scene.has);
    passes.extend(has.blended.then(|| forward::transparent(setup, shading, color, depth)));
    passes.extend(passes.last().and_then(|meshes| hook::beside(setup, Hook::Transparent, meshes)));
    passes.extend(match shading.small_particles.zip(shading.guides) {
        Some((small, guides)) => Some(particles::upsample(setup, small, guides.depth, color)),
        None => has.particles.then(|| particles::pass(setup, color, depth)),
    });
    passes
}

fn add_subpass(plan: &mut Builder, passes: Vec<Pass>) {
    for (index, pass) in passes.into_iter().enumerate() {
        if index == 0 { plan.subpass(pass) } else { plan.join(pass) }
    }
}
