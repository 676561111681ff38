//! Occlusion, glow, tone curves and colour correction.

use tilelight::{
    glam::{DAffine3, DVec3, Vec3, dvec3},
    headless::PixelFormat,
    scene::{Camera, Light, Material, builtin},
};

use super::props::*;
use crate::{caster::Caster, common::Driver, support::*};

/// A floor in an even white environment, with or without a wall that stands along z = 0.
fn corner(scale: f64, with_wall: bool) -> Stage {
    let mut stage = Stage::default();
    stage.floor(grey(), 8.0 * scale);
    if with_wall {
        stage.quad(grey(), at(DVec3::ZERO, 8.0 * scale));
    }
    stage.set_environment(environment(|_| DVec3::ONE));
    stage.camera(Camera::look_at(dvec3(1.0, 3.0, 4.0) * scale, DVec3::ZERO));
    stage
}

#[test]
fn occlusion_darkens_ambient_light_in_corners_alone_at_any_scale() {
    let [mut plain, mut occluded] = [Rig::new(SIZE), Rig::new(SIZE)];
    plain.configure("ambient=sh");
    occluded.configure("ambient=sh ssao=on");
    let open = corner(1.0, false);
    assert_same("open floor", &occluded.frame(&open), &plain.frame(&open));

    let mut stage = corner(1.0, true);
    let (ours, without) = (occluded.frame(&stage), plain.frame(&stage));
    let from_crease = Caster::new(&stage).map(SIZE, |surface| DVec3::splat(surface.position.with_x(0.0).length()));
    let (crease, away) = (from_crease.select(|it| it.x < 0.08), from_crease.select(|it| it.x > 1.2));
    let kept = ours.sum(&crease) / without.sum(&crease);
    // A right-angled crease hides half the sky.
    assert!((0.4..0.8).contains(&kept), "{kept} of the light is kept in the crease");
    assert_close("away from the crease", &ours, &without, &away, 0.002);
    for scale in [1e-3, 1e3] {
        assert_close("scaled corner", &occluded.frame(&corner(scale, true)), &ours, &Mask::all(SIZE), 0.003);
    }

    stage.set_environment(environment(|_| DVec3::ZERO));
    stage.put(Light::directional(Vec3::NEG_ONE, Vec3::ONE));
    assert_same("direct light", &occluded.frame(&stage), &plain.frame(&stage));
}

#[test]
fn glow_surrounds_bright_surfaces_in_proportion_to_their_strength() {
    let (mut stage, mut rig) = (Stage::default(), Rig::new(SIZE));
    stage.quad(unlit(Vec3::splat(0.25)), at(-DVec3::Z, 2.0));
    let lamp = stage.quad(unlit(Vec3::splat(0.4)), at(DVec3::ZERO, 0.125));
    stage.camera(head_on());
    let material = stage.get(lamp).unwrap().material;
    let mut halo = |radiance: f32, strength: f32| {
        let emitter =
            with(Material::new(Vec3::ZERO, 0.0, 1.0), |it| (it.emissive, it.glow) = (radiance * Vec3::X, strength));
        stage.set(material, emitter).unwrap();
        rig.render(&stage, "glow=on").difference(&Caster::new(&stage).render(SIZE))
    };
    assert!(halo(0.4, 1.0).mean().x < 1e-4, "a dim surface glows");
    assert!(halo(16.0, 0.0).mean().x < 1e-4, "a surface with no strength glows");

    let (single, triple) = (halo(16.0, 1.0), halo(16.0, 3.0));
    assert_close("glow strength", &triple, &single.map(|glow| 3.0 * glow), &Mask::all(SIZE), 0.01);
    assert!(single.mean().y < 1e-4, "the glow has another colour");
    let turned = Image::new(SIZE, single.pixels.iter().rev().copied().collect());
    assert_close("glow symmetry", &turned, &single, &Mask::all(SIZE), 0.01);
    let outwards = [55, 58, 62, 66].map(|x| single.at(x, 48).x);
    assert!(outwards.is_sorted_by(|near, far| near > far) && outwards[3] > 0.0, "{outwards:?}");
    let spread = single.mean().x / (16.0 * 0.125_f64.powi(2));
    assert!((spread - 0.3).abs() < 0.01, "the halo holds {spread} of the lamp's light");
}

/// Emits every hue, from dark to eight times white.
fn swatches() -> Stage {
    let mut stage = Stage::default();
    for index in 0..64_u8 {
        let hue = Vec3::new(1.0, f32::from(index % 4) / 3.0, f32::from(index / 4 % 2) * 0.8);
        let material = with(Material::new(Vec3::ZERO, 0.0, 1.0), |it| {
            it.emissive = hue * 2.5_f32.powi(i32::from(index / 8) - 5) * 1.3
        });
        let place = dvec3(f64::from(index % 8) - 3.5, f64::from(index / 8) - 3.5, 0.0);
        stage.object(
            builtin::quad(),
            material,
            at(DVec3::ZERO, 0.25) * DAffine3::from_translation(place) * at(DVec3::ZERO, 0.5),
        );
    }
    stage.camera(head_on());
    stage
}

#[test]
fn tone_curves_and_colour_correction_follow_their_formulas() {
    let clamp = |color: DVec3| color.clamp(DVec3::ZERO, DVec3::ONE);
    // Narkowicz's fit, without the exposure that is built into it.
    let aces = |color: DVec3| color.map(|x| 0.6 * x).map(|x| x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14));
    let graded = |color: DVec3| {
        let (lift, gain) = (dvec3(0.1, 0.0, 0.05), dvec3(0.9, 1.0, 0.7));
        (lift + (gain - lift) * pbr_neutral(color)).powf(1.0 / 1.4)
    };
    let luminance = |color: DVec3| DVec3::splat(color.dot(dvec3(0.2126, 0.7152, 0.0722)));
    let cases: [(&str, &dyn Fn(DVec3) -> DVec3); 6] = [
        ("tonemap=neutral", &pbr_neutral),
        ("tonemap=aces", &aces),
        ("tonemap=none exposure=0.25", &|color| color / 4.0),
        ("lift=0.1,0,0.05 gamma=1.4 gain=0.9,1,0.7", &graded),
        ("tonemap=none saturation=0", &|color| luminance(clamp(color))),
        ("tonemap=none saturation=1.5", &|color| luminance(clamp(color)).lerp(clamp(color), 1.5)),
    ];
    let (stage, mut rig) = (swatches(), Rig::on(Driver::Lavapipe, SIZE, PixelFormat::Srgb8));
    let radiance = Caster::new(&stage).render(SIZE);
    let in_steps = |image: &Image| image.map(|color| 255.0 * clamp(color).map(srgb_from_linear));
    assert_all(cases.map(|(options, curve)| {
        let (ours, expected) = (rig.render(&stage, &format!("light_buffer=rgba16f {options}")), radiance.map(curve));
        check_at_most(
            options,
            in_steps(&ours).worst_error(&in_steps(&expected), &Mask::all(SIZE)),
            1.5,
            [&ours, &expected],
        )
    }));
}
