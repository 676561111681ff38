//! Items beyond meshes and lights: particles and custom deferred passes.

use std::sync::Arc;

use glam::{DVec3, Vec4};

use super::{
    Handle, Instance, Material, Scene,
    sealed::{AnyHandle, Checked},
};
use crate::{Config, Result, config::GBuffer, error::ensure};

/// One round, unlit sprite that fades where it meets a surface.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Particle {
    /// Its centre.
    pub position: DVec3,
    /// Its size, and the depth over which it fades.
    pub radius: f32,
    /// Radiance, and the opacity at its middle.
    pub color: Vec4,
}

impl Particle {
    /// A particle at `position`.
    pub fn new(position: DVec3, radius: f32, color: Vec4) -> Self {
        Self { position, radius, color }
    }
}

/// A group of soft particles. The particles of all groups are sorted together and blended after the transparent
/// meshes.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Particles {
    /// The particles, in any order.
    pub particles: Vec<Particle>,
}

impl From<Vec<Particle>> for Particles {
    fn from(particles: Vec<Particle>) -> Self {
        Self { particles }
    }
}

impl Checked for Particles {
    fn check(&self, _: &Scene) -> Result<()> {
        for Particle { position, radius, color } in &self.particles {
            ensure!(
                position.as_vec3().is_finite() && radius.is_finite() && *radius > 0.0,
                "a particle has no place or size"
            );
            ensure!(
                color.is_finite() && color.min_element() >= 0.0 && color.w <= 1.0,
                "a particle's colour is out of range"
            );
        }
        Ok(())
    }
}

/// A fragment shader for a [`CustomPass`], made by [`CustomShader::from_spirv`].
#[derive(Debug, Clone, PartialEq)]
pub struct CustomShader {
    pub(crate) single_sampled: Arc<[u32]>,
    pub(crate) multisampled: Option<Arc<[u32]>>,
}

/// The pixels that a [`CustomPass`] applies to.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum CustomTarget {
    /// The pixels of one material.
    Material(Handle<Material>),
    /// The pixels of one instance.
    Instance(Handle<Instance>),
}

/// How a [`CustomPass`]'s colour meets the lit picture.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CustomBlend {
    /// The colour is added.
    #[default]
    Add,
    /// The colour multiplies the picture.
    Multiply,
    /// The colour, premultiplied by its alpha, is laid over the picture.
    Over,
}

/// A user's shader that runs after lighting on one material or object. It needs the palette G-buffer.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CustomPass {
    /// The pass's name in profiles and captures.
    pub name: String,
    /// The fragment shader that it runs.
    pub shader: CustomShader,
    /// The material or instance that it applies to. It is drawn only over their bounds on screen.
    pub target: CustomTarget,
    /// How its colour is applied.
    pub blend: CustomBlend,
    /// Values that the shader can read.
    pub parameters: [Vec4; 4],
    /// Whether a frame without the palette G-buffer skips the pass instead of being refused. Built-in scenes set this,
    /// because they must work with any options.
    pub(crate) optional: bool,
}

impl CustomPass {
    /// An additive pass with all parameters 0.
    pub fn new(name: impl Into<String>, shader: CustomShader, target: CustomTarget) -> Self {
        Self {
            name: name.into(),
            shader,
            target,
            blend: CustomBlend::Add,
            parameters: [Vec4::ZERO; 4],
            optional: false,
        }
    }
}

impl Scene {
    /// The custom passes that a frame with `config` must run.
    pub(crate) fn custom_passes_for(&self, config: &Config) -> impl Iterator<Item = &CustomPass> {
        let has_palette = config.gbuffer == GBuffer::Palette;
        self.custom_passes.iter().map(|(_, pass)| pass).filter(move |pass| has_palette || !pass.optional)
    }
}

impl Checked for CustomPass {
    fn check(&self, _: &Scene) -> Result<()> {
        ensure!(
            self.parameters.iter().all(|value| value.is_finite()),
            "pass {:?} has a parameter that is not finite",
            self.name
        );
        Ok(())
    }

    fn references(&self, visit: &mut dyn FnMut(AnyHandle)) {
        visit(match self.target {
            CustomTarget::Material(material) => AnyHandle::Material(material),
            CustomTarget::Instance(instance) => AnyHandle::Instance(instance),
        });
    }
}
