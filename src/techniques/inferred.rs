//! The pre-pass, lit at a lower resolution in a render pass of its own.

use ash::vk::Format;

use super::{Lit, stages};
use crate::{
    passes::{
        HALF_FLOAT, Setup, Shading,
        gbuffer::GBuffer,
        material::{self, SmallPicture},
        normals,
    },
    plan::Builder,
};

pub(super) fn write(plan: &mut Builder, setup: &Setup, shading: &Shading) -> Lit {
    let extent = setup.extent().with_samples(1).scaled(setup.config.light_scale);
    let gbuffer = GBuffer::thin(plan, setup, extent, ["small depth", "small normal"]);
    let objects = plan.image("small objects", Format::R8G8B8A8_UNORM, extent);
    plan.render_pass("small", normals::pass(setup, &gbuffer, Some(objects)));
    let sums = stages::light_sums(plan, setup, shading, &gbuffer);

    let color = setup.color_written_once(plan, HALF_FLOAT);
    let depth = setup.plain_depth(plan, "depth", color.extent);
    plan.render_pass(
        "main",
        material::inferred(setup, shading, &SmallPicture { gbuffer, objects, sums }, color, depth),
    );
    Lit { color, depth, gbuffer: None, samples: None }
}
