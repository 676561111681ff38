//! The first geometry pass of the pre-pass techniques.

use super::{Setup, gbuffer::GBuffer};
use crate::{
    plan::{Geometry, Image, Pass, Step},
    shaders::{NORMALS_FRAG, Options},
};

pub fn pass(setup: &Setup, gbuffer: &GBuffer, objects: Option<Image>) -> Pass {
    let options = Options { outputs: 1 + u32::from(objects.is_some()), ..setup.options(gbuffer.depth.extent) };
    let pass = Pass::new("normals", [gbuffer.normal].into_iter().chain(objects)).depth(gbuffer.depth);
    pass.draw(Geometry::Opaque, [Step::mesh(&NORMALS_FRAG, options)])
}
