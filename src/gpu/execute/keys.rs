//! What a frame changes in the pipelines that its plan declares. Recording and the warm-up both take it from here, so
//! that they cannot disagree.

use ash::vk::CompareOp;

use crate::{
    frame::LightKinds,
    gpu::objects::pipeline::Key,
    plan::{Blend, Fragment, Pass, Stencil, Step},
    shaders::*,
};

/// What a draw adds to the frame's counters.
#[derive(Clone, Copy, Default)]
pub struct Counting {
    /// The lights that it evaluates.
    pub lights: bool,
    /// The texels of the background that it reads.
    pub texels: bool,
}

pub fn specialized(mut key: Key, lights: LightKinds, counting: Counting) -> Key {
    key.step.options.counting = counting.texels && key.step.draws_background();
    let options = &mut key.step.options;
    if options.lights != LightLoop::None {
        (options.has_spots, options.has_unbounded) = (lights.has_spots, lights.has_unbounded);
        options.counting = counting.lights;
    }
    key.step.repeat = 0;
    key
}

/// A step that passes the samples that `step` does, and changes nothing.
pub fn counting_samples(step: &Step) -> Step {
    let stencil = step.stencil.map(|stencil| Stencil { written: 0, ..stencil });
    Step { fragment: Fragment::None, stencil, ..step.clone() }
}

/// The pipeline that marks the texels which a mesh's pipeline reads in `pass`. A field has none: its texture counts
/// whole, and its cube does not tell where its surface is.
pub fn marking_texels(key: Key, pass: &Pass) -> Option<Key> {
    let shades = pass.sampled.iter().any(|sampled| sampled.slot == SLOT_OCCLUSION);
    let step = Step {
        fragment: Fragment::Shader(&TOUCHES_FRAG),
        options: Options { shades, ..key.step.options },
        blend: Blend::Replace,
        depth_test: key.step.depth_test.map(|_| CompareOp::GREATER_OR_EQUAL),
        writes_depth: false,
        ..key.step
    };
    (step.options.surface != SurfaceKind::Field).then_some(Key { step, ..key })
}
