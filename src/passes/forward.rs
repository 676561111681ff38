//! Meshes that are lit as they are drawn.

use ash::vk::CompareOp;

use super::{Setup, Shading};
use crate::{
    plan::{Blend, Geometry, Image, Pass, Step},
    shaders::*,
};

fn shaded_pass(shading: &Shading, name: &str, color: Image, depth: Image, geometry: Geometry, step: Step) -> Pass {
    shading.bind(Pass::new(name, [color])).depth(depth).draw(geometry, [step])
}

/// Draws the opaque meshes over a finished depth buffer. `lights` is the clustered loop or none.
pub fn opaque(setup: &Setup, shading: &Shading, color: Image, depth: Image, lights: LightLoop) -> Pass {
    let step = Step::mesh_again(&FORWARD_FRAG, Options { lights, ..shading.options(setup, color) });
    shaded_pass(shading, "forward", color, depth, Geometry::Opaque, step)
}

/// Adds one light at a time.
pub fn per_light(setup: &Setup, shading: &Shading, color: Image, depth: Image) -> Pass {
    let shading = Shading { shadows: shading.shadows, ..Shading::default() };
    let options = Options { lights: LightLoop::One, adds_base: false, ..shading.options(setup, color) };
    let blend = if color.encoding == Encoding::Log { Blend::Multiply } else { Blend::Add };
    shaded_pass(
        &shading,
        "forward lights",
        color,
        depth,
        Geometry::OpaquePerLight,
        Step::mesh_again(&FORWARD_FRAG, options).blending(blend),
    )
}

pub fn transparent(setup: &Setup, shading: &Shading, color: Image, depth: Image) -> Pass {
    // Screen-space occlusion describes the opaque surface behind, so it does not apply here.
    let shading = Shading { occlusion: None, ..*shading };
    let options = Options { lights: LightLoop::Clustered, blended: true, ..shading.options(setup, color) };
    let step = Step::new(&MESH_VERT, &FORWARD_FRAG, options).testing(CompareOp::GREATER_OR_EQUAL).blending(Blend::Over);
    shaded_pass(&shading, "transparent", color, depth, Geometry::Blended, step)
}
