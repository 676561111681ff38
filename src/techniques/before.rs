//! The render passes that come first, so that the main one need not be interrupted.

use super::post;
use crate::{
    passes::{HALF_FLOAT, Setup, Shading, guides::Guides, hook, particles, probes, shadows, ssao},
    plan::{Builder, Hook, Maps, Role},
};

pub(super) fn write(plan: &mut Builder, setup: &Setup) -> Shading {
    let (config, has, mut shading) = (setup.config, setup.scene.has, Shading::default());
    if has.shadows && !setup.reuses_shadow_map() {
        let atlas = *shading.shadows.insert(shadows::image(plan, setup, "shadow atlas"));
        plan.give_role(atlas, Role::Kept(Maps::Shadows));
        plan.alone(shadows::pass(setup, atlas));
        hook::join(plan, setup, Hook::Shadow);
    }
    if has.probe_slots > 0 && setup.shows_everything() {
        shading.probes = Some(probes::add(plan, setup, shading.shadows));
    }

    let small_particles = has.particles && config.particle_scale < 1.0 && setup.shows_everything();
    let post_guides = post::guides(setup);
    if config.ssao || small_particles || !post_guides.is_empty() {
        let guides = *shading.guides.insert(Guides::new(plan, setup, &post_guides));
        plan.alone(guides.pass(setup));
        hook::join(plan, setup, Hook::Guides);
        shading.occlusion = config.ssao.then(|| ssao::add(plan, setup, guides.depth));
        if small_particles {
            let small =
                plan.encoded_image("particles", HALF_FLOAT, setup.output_extent().scaled(config.particle_scale));
            plan.alone(particles::small(*shading.small_particles.insert(small), guides.depth));
        }
    }
    shading
}
