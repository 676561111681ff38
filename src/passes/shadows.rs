//! Draws the casters of each shadow map.

use super::{Setup, depth};
use crate::plan::{Builder, Extent, Geometry, Image, Pass, Step};

pub fn image(plan: &mut Builder, setup: &Setup, name: &'static str) -> Image {
    setup.plain_depth(plan, name, Extent::new([setup.config.shadow_atlas; 2]))
}

pub fn pass(setup: &Setup, maps: Image) -> Pass {
    let step = Step { depth_bias: true, ..depth::step(setup, maps) };
    Pass::new("shadows", []).depth(maps).draw(Geometry::ShadowCasters, [step]).avoided_by("--shadows off")
}
