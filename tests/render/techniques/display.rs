//! From radiance to bytes: exposure and the tone curves.

use tilelight::{
    glam::{DVec3, Vec3},
    headless::PixelFormat,
    scene::Material,
};

use crate::{caster::Caster, common::Driver, scenes::*, support::*};

#[test]
fn the_default_frame_is_the_tone_mapped_ray_cast() {
    let stage = with(yard(), add_boards);
    let caster = Caster::new(&stage);
    let reference = caster.render_through(SIZE, |radiance| pbr_neutral(1.5 * radiance));
    assert_all([Driver::Lavapipe, Driver::SwiftShader].map(|driver| {
        let ours = Rig::on(driver, SIZE, PixelFormat::Srgb8).render(&stage, "exposure=1.5");
        check_close(&format!("default frame {driver:?}"), &ours, &reference, &caster.interior(SIZE), 0.02)
    }));
}

#[test]
fn each_tone_curve_is_its_formula_to_a_byte() {
    const SIDE: usize = 16;
    const SIZE: [u32; 2] = [SIDE as u32; 2];
    let mut stage = easel();
    for index in 0..SIDE * SIDE {
        let radiance = spread(index).as_vec3() * (index as f32 / 20.0 - 7.0).exp2();
        stage.quad(
            with(Material::new(Vec3::ZERO, 0.0, 1.0), |material| material.emissive = radiance),
            cell(index, SIDE),
        );
    }
    let narkowicz = |x: DVec3| x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14);
    let curves: [(_, &(dyn Fn(DVec3) -> DVec3 + Sync)); 3] =
        [("neutral", &pbr_neutral), ("aces", &|radiance| narkowicz(0.6 * radiance)), ("none", &|radiance| radiance)];
    let bytes = |picture: Image| picture.map(|pixel| 255.0 * pixel.min(DVec3::ONE).map(srgb_from_linear));
    let mut rig = Rig::on(Driver::Lavapipe, SIZE, PixelFormat::Srgb8);
    assert_all(curves.map(|(name, curve)| {
        let ours = bytes(rig.render(&stage, &format!("tonemap={name} light-buffer=rgba16f")));
        let reference = bytes(Caster::new(&stage).render_through(SIZE, curve));
        check_at_most(name, ours.worst_error(&reference, &Mask::all(SIZE)), 1.0, [&ours, &reference])
    }));
}

#[test]
fn exposure_comes_before_the_buffers_and_is_divided_out_of_radiance() {
    // Either scene is out of a half float's range without its exposure.
    assert_all([1e-9, 1e9].map(|brightness| {
        let stage = yard_lit_by(lamps().map(|light| with(light, |light| light.intensity *= brightness)));
        let (caster, options) = (Caster::new(&stage), format!("exposure={}", 1.0 / brightness));
        let ours = Rig::new(SIZE).render(&stage, &options);
        check_close(&options, &ours, &caster.render(SIZE), &caster.interior(SIZE), 0.02)
    }));
}
