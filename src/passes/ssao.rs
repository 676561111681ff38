//! Screen-space occlusion of ambient light.

use ash::vk::Format;

use crate::{
    plan::{Builder, Image, Pass},
    shaders::{Options, SLOT_COLOR, SLOT_DEPTH, SSAO_BLUR_FRAG, SSAO_FRAG},
};

pub fn add(plan: &mut Builder, depth: Image) -> Image {
    let [noisy, smooth] = ["noisy occlusion", "occlusion"].map(|name| plan.image(name, Format::R8_UNORM, depth.extent));
    let pass = |name, output, shader| {
        Pass::filter(name, output, shader, Options::default()).sample(SLOT_DEPTH, depth).avoided_by("--ssao off")
    };
    plan.alone(pass("ssao", noisy, &SSAO_FRAG));
    plan.alone(pass("ssao blur", smooth, &SSAO_BLUR_FRAG).sample(SLOT_COLOR, noisy));
    smooth
}
