//! The second geometry pass of the pre-pass techniques, which applies materials to the light sums.

use super::{Setup, Shading, gbuffer::GBuffer, options::rate, sums::Sums};
use crate::{
    plan::{Geometry, Image, Pass, Step},
    shaders::*,
};

/// Each fragment reads the sums of its own pixel from the tile.
pub fn pass(setup: &Setup, shading: &Shading, sums: &Sums, color: Image, depth: Image) -> Pass {
    let shading = shading.without_shadows();
    let options =
        sums.reader(Options { rate: rate(color.extent, ShadingRate::Pixel), ..shading.options(setup, color) });
    let pass = Pass::new("material", [color]).depth(depth).inputs([depth].into_iter().chain(sums.images()));
    shading.bind(pass).draw(Geometry::Opaque, [Step::mesh_again(&MATERIAL_FRAG, options)])
}

/// The images that inferred lighting draws at its lower resolution.
pub struct SmallPicture {
    pub gbuffer: GBuffer,
    pub objects: Image,
    pub sums: Sums,
}

/// Each fragment samples the sums through a filter that ignores other surfaces.
pub fn inferred(setup: &Setup, shading: &Shading, small: &SmallPicture, color: Image, depth: Image) -> Pass {
    let shading = shading.without_shadows();
    let step = Step::mesh(&INFERRED_FRAG, small.sums.reader(shading.options(setup, color)));
    shading
        .bind(Pass::new("material", [color]).depth(depth))
        .sample(SLOT_COLOR, small.objects)
        .sample(SLOT_DEPTH, small.gbuffer.depth)
        .sample(SLOT_NORMAL, small.gbuffer.normal)
        .sample(SLOT_FIRST, small.sums.diffuse)
        .sample(SLOT_SECOND, small.sums.specular)
        .draw(Geometry::Opaque, [step])
        .avoided_by("--technique prepass")
}
