//! The CPU work that a plan's draws call for. Work that no draw needs is skipped.

use crate::{
    plan::{Geometry, Hook, LightShape, Pass, Plan, Role, format},
    shaders::{AmbientModel, LightLoop, ShownImage},
};

#[derive(Debug, Clone, Copy, Default)]
pub struct Needs {
    /// A shader looks up light lists.
    pub clusters: bool,
    /// The meshes are drawn once for each light that touches them.
    pub meshes_per_light: bool,
    pub sprites: bool,
    pub probes: bool,
    pub ambient: bool,
    /// The frame is blended with its history, so the camera must jitter.
    pub jitter: bool,
    pub shadows: bool,
    /// The width and height of the image that shadow maps are drawn into.
    pub shadow_atlas: [u32; 2],
    /// That image has only 16 bits of depth.
    pub coarse_shadow_depth: bool,
    /// The host draws into the shadow atlas, and what it draws may move in any frame.
    pub host_casts_shadows: bool,
    /// Likewise for the probes.
    pub host_shows_in_probes: bool,
    /// Each shadowed light has the whole map to itself, and draws of its own.
    pub reuses_shadow_map: bool,
    /// Each shadowed sun has draws of its own.
    pub masks_cascades: bool,
    /// The host draws into the depth buffer or reads it, and so relies on the camera's own planes.
    pub shares_depth: bool,
}

impl Needs {
    pub fn of(plan: &Plan) -> Self {
        let draws = |geometry| plan.draws().any(|draw| draw.geometry == geometry);
        // A hook's options allow for any scene. The pass of meshes beside it says what this scene needs.
        let own_passes = || plan.passes().filter(|pass| pass.hook().is_none());
        let options = || own_passes().flat_map(Pass::steps).map(|step| step.options);
        let draws_casters = |pass: &&Pass| pass.draws.iter().any(|draw| draw.geometry == Geometry::ShadowCasters);
        let atlas = plan.passes().find(draws_casters).and_then(|pass| pass.depth);
        Self {
            shadow_atlas: atlas.map_or([0; 2], |atlas| atlas.extent.size),
            coarse_shadow_depth: atlas.is_some_and(|atlas| format::bits(atlas.format) == 16),
            clusters: options()
                .any(|options| options.lights == LightLoop::Clustered || options.show == ShownImage::LightCount),
            meshes_per_light: draws(Geometry::OpaquePerLight),
            sprites: draws(Geometry::Particles),
            probes: draws(Geometry::ProbeMeshes),
            ambient: options().any(|options| options.ambient != AmbientModel::None),
            jitter: plan.with_role(Role::History).is_some(),
            shares_depth: plan.with_role(Role::KeptDepth).is_some()
                || plan.draws().any(|draw| matches!(draw.geometry, Geometry::Hook(..))),
            shadows: draws(Geometry::ShadowCasters),
            host_casts_shadows: draws(Geometry::Hook(Hook::Shadow)),
            host_shows_in_probes: draws(Geometry::Hook(Hook::Probe)),
            reuses_shadow_map: plan.render_passes.iter().any(|render_pass| render_pass.per_light),
            masks_cascades: plan.draws().any(|draw| matches!(draw.geometry, Geometry::Lights(_, LightShape::Cascades))),
        }
    }
}
