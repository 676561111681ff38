//! A geometry pass for what the effects sample: depth, velocity and glow strength. Drawing the meshes once more
//! lets the G-buffer stay on the tile.

use ash::vk::{CompareOp, Format};

use super::{Setup, depth};
use crate::{
    plan::{Builder, Geometry, Image, Pass, Reads, Step},
    shaders::{GUIDES_BACKGROUND_FRAG, GUIDES_FRAG, Options},
};

/// An image with one sample for each pixel of the target, or under `--guide-size half` for every four.
#[derive(Clone, Copy, PartialEq)]
pub enum Guide {
    Depth,
    /// In the guide's own texels since the previous frame.
    Velocity,
    /// Left out where every surface has a strength of 1.
    GlowStrength,
}

#[derive(Clone, Copy)]
pub struct Guides {
    pub depth: Image,
    pub velocity: Option<Image>,
    pub glow: Option<Image>,
}

impl Guides {
    /// Depth is always drawn, since it decides which surface the other guides describe.
    pub fn new(plan: &mut Builder, setup: &Setup, wanted: &[Guide]) -> Self {
        let extent = setup.output_extent().scaled(if setup.halves_guides() { 0.5 } else { 1.0 });
        Self {
            velocity: wanted.contains(&Guide::Velocity).then(|| plan.image("velocity", Format::R16G16_SFLOAT, extent)),
            glow: wanted
                .contains(&Guide::GlowStrength)
                .then(|| plan.image("glow strength", Format::R16_SFLOAT, extent)),
            depth: setup.plain_depth(plan, "guide depth", extent),
        }
    }

    pub fn get(&self, guide: Guide) -> Option<Image> {
        match guide {
            Guide::Depth => Some(self.depth),
            Guide::Velocity => self.velocity,
            Guide::GlowStrength => self.glow,
        }
    }

    pub fn pass(&self, setup: &Setup) -> Pass {
        let pass = Pass::new("guides", self.velocity.into_iter().chain(self.glow)).depth(self.depth);
        if pass.colors.is_empty() {
            return depth::pass(setup, &pass.name, self.depth);
        }
        let (outputs, writes_velocity) = (pass.colors.len() as u32, self.velocity.is_some());
        let options = Options { outputs, writes_velocity, ..setup.options(self.depth.extent) };
        let background = Step::screen(&GUIDES_BACKGROUND_FRAG, options).testing(CompareOp::EQUAL);
        let meshes = Step::mesh(&GUIDES_FRAG, options).reading(Reads::Motion);
        pass.draw(Geometry::Opaque, [meshes]).draw(Geometry::Screen, [background])
    }
}
