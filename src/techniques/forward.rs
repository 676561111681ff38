//! A depth pre-pass, then meshes that light themselves.

use super::Lit;
use crate::{
    passes::{Setup, Shading, depth, forward},
    plan::{Builder, Image},
    shaders::LightLoop,
};

pub(super) fn write(plan: &mut Builder, setup: &Setup, shading: &Shading) -> Lit {
    let color = setup.color_written_once(plan, setup.light_buffer());
    draw_twice(plan, setup, shading, color, LightLoop::Clustered)
}

pub(super) fn write_multipass(plan: &mut Builder, setup: &Setup, shading: &Shading) -> Lit {
    let color = plan.encoded_image("color", setup.light_buffer(), setup.extent());
    let lit = draw_twice(plan, setup, &shading.without_shadows(), color, LightLoop::None);
    plan.join(forward::per_light(setup, shading, color, lit.depth));
    lit
}

fn draw_twice(plan: &mut Builder, setup: &Setup, shading: &Shading, color: Image, lights: LightLoop) -> Lit {
    let depth = setup.plain_depth(plan, "depth", color.extent);
    plan.render_pass("main", depth::pass(setup, "depth", depth));
    plan.subpass(forward::opaque(setup, shading, color, depth, lights));
    Lit { color, depth, gbuffer: None, samples: None }
}
