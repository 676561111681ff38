//! Suns in the environment, and the glow around lamps.

use tilelight::{
    glam::{DVec3, Vec3, dvec3},
    scene::{Camera, Material, builtin},
};

use super::{WIDE, check_within, from_the_front};
use crate::{caster::Caster, effects::props::*, support::*};

/// A white, purely diffuse ball under a sky of radiance 1 with small `suns`, seen from opposite the first.
fn ball_behind(suns: &[DVec3]) -> Stage {
    let mut stage = Stage::default();
    stage.object(builtin::sphere(), with(matte(Vec3::ONE), |it| it.fresnel = Some([0.0; 4])), at(DVec3::ZERO, 1.0));
    let in_a_sun = |direction: DVec3| suns.iter().any(|sun| sun.angle_between(direction) < 0.04);
    stage.set_environment(environment(|direction| DVec3::splat(if in_a_sun(direction) { 3e4 } else { 1.0 })));
    stage.camera(Camera::look_at(-3.0 * suns[0].normalize(), DVec3::ZERO));
    stage
}

#[test]
fn ambient_light_neither_goes_black_nor_rings_behind_suns() {
    let (mut rig, mut results) = (Rig::new(SIZE), Vec::new());
    let suns = [dvec3(0.5, 0.7, -0.5), dvec3(-0.3, 0.6, -0.7), dvec3(0.9, 0.1, -0.2)];
    for options in ["ambient=sh", "ambient=cube"] {
        rig.configure(options);
        for count in [1, 3] {
            let stage = ball_behind(&suns[..count]);
            let ball = Caster::new(&stage).map(SIZE, |_| DVec3::ONE).select(|hit| hit.x > 0.0);
            let ours = rig.frame(&stage);
            let shades = || ours.within(&ball).map(|pixel| pixel.x);
            let name = format!("{options} behind {count} suns");
            results.push(check_within(&format!("{name}, darkest"), shades().fold(f64::MAX, f64::min), 0.9..=f64::MAX));
            if count == 1 {
                results.push(check_within(&format!("{name}, brightest"), shades().fold(0.0, f64::max), 0.9..=1.1));
            }
        }
    }
    assert_all(results);
}

#[test]
fn a_sun_in_the_environment_lights_by_its_cosine() {
    let sun = dvec3(0.5, 0.7, -0.5).normalize();
    let mut stage = ball_behind(&[sun]);
    stage.camera(Camera::look_at(dvec3(2.5, 0.5, 1.5), DVec3::ZERO));
    let texels = directions(256).filter(|(direction, _)| sun.angle_between(*direction) < 0.04);
    let irradiance = texels.map(|(_, solid_angle)| 3e4 * solid_angle).sum::<f64>() / std::f64::consts::PI;
    let caster = Caster::new(&stage);
    let truth = caster.map(SIZE, |surface| DVec3::splat(1.0 + irradiance * surface.normal.dot(sun).max(0.0)));
    let (ball, mut rig) = (truth.select(|pixel| pixel.x > 0.0).and(&caster.interior(SIZE)), Rig::new(SIZE));
    assert_all(["ambient=sh", "ambient=cube"].map(|it| check_close(it, &rig.render(&stage, it), &truth, &ball, 0.02)));
}

#[test]
fn glow_is_round_and_the_same_at_any_size() {
    let mut stage = Stage::default();
    let lamp = with(Material::new(Vec3::ZERO, 0.0, 1.0), |it| it.emissive = Vec3::splat(20.0));
    stage.object(builtin::sphere(), lamp, at(DVec3::ZERO, 0.1));
    stage.camera(from_the_front());
    let mut rig = Rig::new(WIDE);
    // The halo's mean over one pixel of the small picture, at offsets that are equally far from the middle.
    let [small, large] = [1, 4].map(|zoom| {
        rig.resize(WIDE.map(|side| zoom * side));
        let picture = rig.render(&stage, "glow=on");
        [[7, 0], [5, 5], [14, 0], [10, 10]].map(|[x, y]| {
            let pixels = (0..zoom * zoom).map(|i| picture.at((128 + x) * zoom + i % zoom, (72 + y) * zoom + i / zoom));
            pixels.sum::<DVec3>().x / f64::from(zoom * zoom)
        })
    });
    assert_all((0..4).map(|i| check_within(&format!("halo {i}, large over small"), large[i] / small[i], 0.8..=1.25)));
    assert_all(
        [0, 2].map(|i| check_within(&format!("halo {i}, diagonal over level"), large[i + 1] / large[i], 0.7..=1.1)),
    );
}
