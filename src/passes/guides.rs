//! A geometry pass for what the effects sample: depth, velocity and glow strength. Drawing the meshes once more
//! lets the G-buffer stay on the tile.

use ash::vk::{CompareOp, Format};

use super::{Setup, depth};
use crate::{
    plan::{Builder, Geometry, Image, Pass, Reads, Step},
    shaders::{GUIDES_BACKGROUND_FRAG, GUIDES_FRAG, Options},
};

#[derive(Clone, Copy)]
pub struct Guides {
    pub depth: Image,
    pub velocity: Option<Image>,
    pub glow: Option<Image>,
}

impl Guides {
    pub fn new(plan: &mut Builder, setup: &Setup) -> Self {
        let extent = setup.output_extent();
        Self {
            velocity: setup.config.motion_blur.then(|| plan.image("velocity", Format::R16G16_SFLOAT, extent)),
            glow: setup.config.glow.then(|| plan.image("glow strength", Format::R16_SFLOAT, extent)),
            depth: setup.plain_depth(plan, "guide depth", extent),
        }
    }

    pub fn pass(&self, setup: &Setup) -> Pass {
        let pass = Pass::new("guides", self.velocity.into_iter().chain(self.glow)).depth(self.depth);
        if pass.colors.is_empty() {
            return depth::pass(setup, &pass.name, self.depth);
        }
        let (outputs, alternate) = (pass.colors.len() as u32, self.velocity.is_none());
        let options = Options { outputs, alternate, ..setup.options(self.depth.extent) };
        let background = Step::screen(&GUIDES_BACKGROUND_FRAG, options).testing(CompareOp::EQUAL);
        let meshes = Step::mesh(&GUIDES_FRAG, options).reading(Reads::Motion);
        pass.draw(Geometry::Opaque, [meshes]).draw(Geometry::Screen, [background])
    }
}
