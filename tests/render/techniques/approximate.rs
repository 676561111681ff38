//! The techniques that give up exactness: what they keep, and what they lose.

use tilelight::{
    config::Brdf,
    glam::{DAffine3, DVec3, Vec3, dvec3, vec3},
    scene::{Light, Material},
};

use crate::{caster::Caster, scenes::*, support::*};

fn error_of(stage: &Stage, size: [u32; 2], options: &str, bound: f64) -> Result<(), String> {
    let caster = Caster::new(stage).brdf(Brdf::BlinnPhong);
    check_close(options, &Rig::new(size).render(stage, options), &caster.render(size), &caster.interior(size), bound)
}

#[test]
fn prepass_thin_is_exact_under_one_light_and_close_under_several() {
    assert_all([
        error_of(&yard_lit_by([lamps()[0]]), SIZE, "technique=prepass-thin", 0.02),
        error_of(&yard(), SIZE, "technique=prepass-thin lights=volumes", 0.15),
    ]);
}

#[test]
fn inferred_is_exact_at_full_scale_and_close_at_less() {
    assert_all([
        error_of(&yard(), SIZE, "technique=inferred light-scale=1", 0.02),
        error_of(&yard(), [191, 127], "technique=inferred light-scale=0.5", 0.03),
        error_of(&yard(), [191, 127], "technique=inferred light-scale=0.3 lights=stencil", 0.05),
    ]);
}

#[test]
fn inferred_light_does_not_bleed_across_an_edge() {
    const SIZE: [u32; 2] = [64, 64];
    // The lamp is between the wall and the card, so that the wall is bright and the card's front is black.
    let mut stage = easel();
    stage.quad(Material::default(), at(DVec3::ZERO, 2.0));
    let card = stage.quad(Material::default(), at(2.0 * DVec3::Z, 0.5) * DAffine3::from_rotation_z(0.3));
    stage.put(Light::point(dvec3(0.0, 0.0, 1.0), Vec3::splat(4.0), 5.0));
    let caster = Caster::new(&stage).brdf(Brdf::BlinnPhong);
    let on_card = caster.map(SIZE, |surface| DVec3::splat(f64::from(surface.instance == card))).select(|is| is.x > 0.0);
    let (ours, reference) = (Rig::new(SIZE).render(&stage, "technique=inferred"), caster.render(SIZE));
    let rim = on_card.and(&(!&on_card).grown());
    let wall_level = reference.mean().element_sum();
    assert_all([check_at_most(
        "bleeding",
        ours.sum(&rim) / rim.count() as f64 / wall_level,
        0.05,
        [&ours, &reference],
    )]);
}

#[test]
fn metals_keep_their_colour_in_every_technique_with_sums() {
    let mut stage = easel();
    stage.quad(Material::new(vec3(0.9, 0.6, 0.2), 1.0, 0.6), at(DVec3::ZERO, 2.0));
    stage.put(Light::point(dvec3(0.2, 0.1, 1.5), Vec3::splat(2.0), 5.0));
    let techniques = ["prepass", "prepass-thin", "hybrid", "inferred"];
    assert_all(techniques.map(|technique| error_of(&stage, SIZE, &format!("technique={technique}"), 0.05)));
}
