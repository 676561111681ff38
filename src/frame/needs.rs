//! The CPU work that a plan's draws call for. What none of them needs is not done.

use crate::{
    plan::{Geometry, LightShape, Plan, Role},
    shaders::{AmbientModel, LightLoop, ShownImage},
};

#[derive(Debug, Clone, Copy, Default)]
pub struct Needs {
    pub clusters: bool,
    pub meshes_per_light: bool,
    pub sprites: bool,
    pub probes: bool,
    pub ambient: bool,
    pub jitter: bool,
    pub shadows: bool,
    /// Each shadowed light has the whole map to itself, and draws of its own.
    pub reuses_shadow_map: bool,
    /// Each shadowed sun has draws of its own.
    pub masks_cascades: bool,
}

impl Needs {
    pub fn of(plan: &Plan) -> Self {
        let draws = |geometry| plan.draws().any(|draw| draw.geometry == geometry);
        let options = || plan.draws().flat_map(|draw| &draw.steps).map(|step| step.options);
        Self {
            clusters: options()
                .any(|options| options.lights == LightLoop::Clustered || options.show == ShownImage::LightCount),
            meshes_per_light: draws(Geometry::OpaquePerLight),
            sprites: draws(Geometry::Particles),
            probes: draws(Geometry::ProbeMeshes),
            ambient: options().any(|options| options.ambient != AmbientModel::None),
            jitter: plan.with_role(Role::History).is_some(),
            shadows: draws(Geometry::ShadowCasters),
            reuses_shadow_map: plan.render_passes.iter().any(|render_pass| render_pass.per_light),
            masks_cascades: plan.draws().any(|draw| matches!(draw.geometry, Geometry::Lights(_, LightShape::Cascades))),
        }
    }
}
