//! Screen-space occlusion of ambient light, at the size of the guides.

use ash::vk::Format;

use super::Setup;
use crate::{
    plan::{Builder, Image, Pass},
    shaders::{Options, SLOT_COLOR, SLOT_DEPTH, SSAO_BLUR_FRAG, SSAO_FRAG},
};

pub fn add(plan: &mut Builder, setup: &Setup, depth: Image) -> Image {
    let options = Options { half_guides: setup.halves_guides(), ..Options::default() };
    // At half size each texel also holds its distance, for the upsampling in occlusion.glsl.
    let format = if options.half_guides { Format::R32_SFLOAT } else { Format::R8_UNORM };
    let noisy = plan.image("noisy occlusion", Format::R8_UNORM, depth.extent);
    let smooth = plan.image("occlusion", format, depth.extent);
    let pass = |name, output, shader| {
        Pass::filter(name, output, shader, options).sample(SLOT_DEPTH, depth).avoided_by("--ssao off")
    };
    plan.alone(pass("ssao", noisy, &SSAO_FRAG));
    plan.alone(pass("ssao blur", smooth, &SSAO_BLUR_FRAG).sample(SLOT_COLOR, noisy));
    smooth
}
