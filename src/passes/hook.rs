//! The passes in which the host draws. Each has a step that describes what the host may do, so that the derived
//! synchronization allows for it.

use super::{Setup, gbuffer::GBuffer};
use crate::{
    plan::{Blend, Fragment, Geometry, Hook, Image, Pass, Step},
    shaders::{Options, SCREEN_VERT},
};

fn draw(pass: Pass, hook: Hook, options: Options) -> Pass {
    let step = Step::with_fragment(&SCREEN_VERT, Fragment::Host, options);
    let step = Step { depth_test: pass.depth.map(|_| ash::vk::CompareOp::GREATER), ..step };
    let step = if hook == Hook::GBuffer { Step { writes_depth: true, ..step } } else { step.blending(Blend::Over) };
    pass.draw(Geometry::Hook(hook), [step])
}

pub fn gbuffer(setup: &Setup, gbuffer: &GBuffer, light: Image) -> Pass {
    let pass = Pass::new("hook: gbuffer", gbuffer.outputs(light)).depth(gbuffer.depth);
    draw(pass, Hook::GBuffer, setup.options_for(light))
}

pub fn after_lighting(setup: &Setup, gbuffer: &GBuffer, color: Image) -> Pass {
    let pass = Pass::new("hook: after lighting", [color]).depth(gbuffer.depth).inputs(gbuffer.public_inputs());
    draw(pass, Hook::AfterLighting, setup.options_for(color))
}

pub fn transparent(setup: &Setup, color: Image, depth: Image) -> Pass {
    draw(Pass::new("hook: transparent", [color]).depth(depth), Hook::Transparent, setup.options_for(color))
}

pub fn overlay(setup: &Setup, output: Image) -> Pass {
    let options = Options { output_encoding: output.encoding, ..setup.display_options(output) };
    draw(Pass::new("hook: overlay", [output]), Hook::Overlay, options)
}
