//! The images that are drawn before the main render pass, and how a pass that shades materials binds them.

use super::{Setup, guides::Guides};
use crate::{
    plan::{Image, Pass},
    shaders::{Options, SLOT_OCCLUSION, SLOT_PROBES, SLOT_SHADOWS},
};

#[derive(Clone, Copy, Default)]
pub struct Shading {
    /// The shadow atlas. A reused shadow map is not here, since it serves only the lighting pass that follows it.
    pub shadows: Option<Image>,
    pub occlusion: Option<Image>,
    pub probes: Option<Image>,
    pub guides: Option<Guides>,
    pub small_particles: Option<Image>,
}

impl Shading {
    pub fn without_shadows(self) -> Self {
        Self { shadows: None, ..self }
    }

    /// The options of a pass that shades materials into `output`, and adds their emission and ambient light.
    pub fn options(&self, setup: &Setup, output: Image) -> Options {
        Options {
            ambient: setup.ambient(),
            shadows: self.shadows.is_some(),
            ssao: self.occlusion.is_some(),
            half_guides: self.occlusion.is_some() && setup.halves_guides(),
            probes: self.probes.is_some(),
            adds_base: true,
            ..setup.options_for(output)
        }
    }

    pub fn bind(&self, pass: Pass) -> Pass {
        pass.sample_compared(SLOT_SHADOWS, self.shadows)
            .sample(SLOT_OCCLUSION, self.occlusion)
            .sample_linear(SLOT_PROBES, self.probes)
    }
}
