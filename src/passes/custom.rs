//! Users' shaders, each applied to one material or object.

use ash::vk::CompareOp;

use super::{Setup, gbuffer::GBuffer, options::rate};
use crate::{
    config,
    plan::{Blend, Fragment, Geometry, Image, Pass, Step},
    scene::CustomBlend,
    shaders::{Options, SCREEN_VERT, ShadingRate},
};

pub fn passes(setup: &Setup, gbuffer: &GBuffer, color: Image) -> Vec<Pass> {
    let empty = |name| Pass::new(name, [color]).depth(gbuffer.depth).inputs(gbuffer.public_inputs());
    if setup.keeps_room() && setup.config.gbuffer == config::GBuffer::Palette && setup.scene.custom_passes.is_empty() {
        let step = Step::with_fragment(&SCREEN_VERT, Fragment::None, Options::default());
        let step = step.testing(CompareOp::LESS).blending(Blend::Over);
        return vec![empty("custom".into()).draw(Geometry::Nothing, [step])];
    }
    let passes = setup.scene.custom_passes.iter().enumerate().map(|(index, (name, shader, blend))| {
        let multisampled = shader.multisampled.as_ref().filter(|_| color.extent.is_multisampled());
        let blend = match blend {
            CustomBlend::Add => Blend::Add,
            CustomBlend::Multiply => Blend::Multiply,
            CustomBlend::Over => Blend::Over,
        };
        let options = Options {
            writes_factor: blend == Blend::Multiply,
            rate: rate(color.extent, ShadingRate::Sample),
            ..setup.options_for(color)
        };
        let fragment = Fragment::Custom(multisampled.unwrap_or(&shader.single_sampled).clone());
        let step = Step::with_fragment(&SCREEN_VERT, fragment, options).testing(CompareOp::LESS).blending(blend);
        empty(format!("custom: {name}")).draw(Geometry::Custom(index), [step])
    });
    passes.collect()
}
