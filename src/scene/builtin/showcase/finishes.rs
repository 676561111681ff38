//! Car paint and dirt. They are custom passes, so they are seen only with the palette G-buffer.

use glam::{DVec3, Vec4, vec4};

use crate::{
    scene::{CustomBlend, CustomPass, CustomShader, CustomTarget},
    shaders::{CAR_PAINT_FRAG, DIRT_FRAG, Options, Shader, ShadingRate},
};

pub(super) fn car_paint(target: CustomTarget, center: DVec3) -> CustomPass {
    let parameters = [vec4(1.0, 0.45, 0.05, 0.4), center.as_vec3().extend(0.008)];
    pass("car paint", &CAR_PAINT_FRAG, target, CustomBlend::Over, parameters)
}

pub(super) fn dirt(target: CustomTarget) -> CustomPass {
    let parameters = [vec4(0.36, 0.3, 0.22, 0.7), vec4(0.45, 0.0, 0.9, 0.0)];
    pass("dirt", &DIRT_FRAG, target, CustomBlend::Multiply, parameters)
}

fn pass(
    name: &str,
    shader: &Shader,
    target: CustomTarget,
    blend: CustomBlend,
    [first, second]: [Vec4; 2],
) -> CustomPass {
    let words = |rate| shader.code(&Options { rate, ..Options::default() }).expect("both rates are compiled").into();
    let shader =
        CustomShader { single_sampled: words(ShadingRate::Single), multisampled: Some(words(ShadingRate::Sample)) };
    let parameters = [first, second, Vec4::ZERO, Vec4::ZERO];
    CustomPass { blend, parameters, optional: true, ..CustomPass::new(name, shader, target) }
}
