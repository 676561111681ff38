//! The passes in which the host draws. Each has a step that describes what the host may do, so that the derived
//! synchronization allows for it.

use ash::vk::CompareOp;

use super::{Setup, gbuffer::GBuffer};
use crate::{
    config::ShadowMaps,
    plan::{Blend, Builder, Fragment, Geometry, Hook, Image, Pass, Step},
    shaders::{LightLoop, Options, SCREEN_VERT},
};

/// If `hook` is set, lets the host add its geometry to the pass of meshes that was added last.
pub fn join(plan: &mut Builder, setup: &Setup, hook: Hook) {
    if let Some(pass) = beside(setup, hook, plan.last_pass()) {
        plan.join(pass);
    }
}

/// If `hook` is set, a pass with the attachments, textures and pipeline state that `meshes` draws the scene with.
pub fn beside(setup: &Setup, hook: Hook, meshes: &Pass) -> Option<Pass> {
    let step = meshes.steps().next().filter(|_| setup.has_hook(hook))?;
    let options = for_any_scene(setup, hook, step.options);
    let step = Step { vertex: &SCREEN_VERT, fragment: Fragment::Host, options, ..step.clone() };
    let pass = Pass { name: format!("hook: {}", meshes.name), draws: Vec::new(), ..meshes.clone() };
    Some(pass.draw(Geometry::Hook(hook), [step]))
}

/// The library's shaders leave out what the scene lacks. A host's must not, or it would have to build its pipelines
/// again when the scene changes.
fn for_any_scene(setup: &Setup, hook: Hook, options: Options) -> Options {
    let (config, is_lit) = (setup.config, options.lights != LightLoop::None);
    if !options.adds_base {
        return options;
    }
    Options {
        ambient: setup.chosen_ambient(),
        probes: hook != Hook::Probe,
        shadows: is_lit && config.shadows && config.shadow_maps == ShadowMaps::Atlas,
        has_spots: is_lit,
        has_unbounded: is_lit,
        ..options
    }
}

fn blended(pass: Pass, hook: Hook, options: Options) -> Pass {
    let step = Step::with_fragment(&SCREEN_VERT, Fragment::Host, options).blending(Blend::Over);
    let step = Step { depth_test: pass.depth.map(|_| CompareOp::GREATER), ..step };
    pass.draw(Geometry::Hook(hook), [step])
}

pub fn after_lighting(setup: &Setup, gbuffer: &GBuffer, color: Image) -> Pass {
    let pass = Pass::new("hook: after lighting", [color]).depth(gbuffer.depth).inputs(gbuffer.public_inputs());
    blended(pass, Hook::AfterLighting, setup.options_for(color))
}

pub fn overlay(setup: &Setup, output: Image) -> Pass {
    let options = Options { output_encoding: output.encoding, ..setup.display_options(output) };
    blended(Pass::new("hook: overlay", [output]), Hook::Overlay, options)
}
