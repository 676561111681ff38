//! Normals, two light sums, then the meshes again with their materials.

use super::{Lit, stages};
use crate::{
    passes::{HALF_FLOAT, Setup, Shading, gbuffer::GBuffer, material, normals},
    plan::Builder,
};

pub(super) fn write(plan: &mut Builder, setup: &Setup, shading: &Shading) -> Lit {
    let gbuffer = GBuffer::thin(plan, setup, setup.extent(), ["depth", "normal"]);
    plan.render_pass("main", normals::pass(setup, &gbuffer, None));
    let sums = stages::light_sums(plan, setup, shading, &gbuffer);
    let color = setup.color_written_once(plan, HALF_FLOAT);
    plan.subpass(material::pass(setup, shading, &sums, color, gbuffer.depth));
    Lit { color, depth: gbuffer.depth, gbuffer: Some(gbuffer), samples: None }
}
