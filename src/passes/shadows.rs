//! Draws the casters of each shadow map.

use ash::vk::Format;

use super::{Setup, depth};
use crate::{
    config::{ShadowDepth, ShadowSizing},
    plan::{Builder, Extent, Geometry, Image, Pass, Step},
};

pub fn image(plan: &mut Builder, setup: &Setup, name: &'static str) -> Image {
    plan.image(name, format(setup), Extent::new(size(setup)))
}

/// Only the lean preset leaves `Auto` undecided. In 16 bits a lamp's near plane is a fixed share of its reach, and
/// without a range that is the scene's extent, so a large ground would cost the lamp its nearest casters.
fn format(setup: &Setup) -> Format {
    match setup.config.shadow_depth {
        ShadowDepth::Auto if !setup.scene.has.unbounded_lamp_shadows => Format::D16_UNORM,
        ShadowDepth::Auto | ShadowDepth::D32 => setup.caps.depth_format(false),
        ShadowDepth::D16 => Format::D16_UNORM,
    }
}

/// A square, or a fitted atlas that is half as high as it is wide.
fn size(setup: &Setup) -> [u32; 2] {
    let side = setup.config.shadow_atlas;
    if setup.config.shadow_sizing != ShadowSizing::Fit {
        return [side; 2];
    }
    let (sixteenth_side, doublings) = (3 * side / 16, setup.scene.has.shadow_sixteenths.max(1).ilog2());
    [doublings.div_ceil(2), doublings / 2].map(|doublings| sixteenth_side << doublings)
}

pub fn pass(setup: &Setup, maps: Image) -> Pass {
    let step = Step { depth_bias: true, ..depth::step(setup, maps) };
    Pass::new("shadows", []).depth(maps).draw(Geometry::ShadowCasters, [step]).avoided_by("--shadows off")
}
