use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, Vec3};

use super::{Environment, diffuse::polynomials};

const AXES: [DVec3; 6] = [DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y, DVec3::Z, DVec3::NEG_Z];

/// Each texel's direction and solid angle, from the documented mapping.
fn sphere(width: usize, height: usize) -> impl Iterator<Item = (DVec3, f64)> {
    (0..width * height).map(move |index| {
        let azimuth = TAU * (((index % width) as f64 + 0.5) / width as f64 - 0.5);
        let (sin, cos) = (PI * ((index / width) as f64 + 0.5) / height as f64).sin_cos();
        (DVec3::new(sin * azimuth.sin(), cos, -sin * azimuth.cos()), sin * TAU * PI / (width * height) as f64)
    })
}

/// An environment, and what it was made from as direction, solid angle and radiance.
fn painted(width: usize, height: usize, paint: impl Fn(DVec3) -> DVec3) -> (Environment, Vec<(DVec3, f64, DVec3)>) {
    let texels: Vec<_> = sphere(width, height).map(|(direction, size)| (direction, size, paint(direction))).collect();
    let radiance = texels.iter().map(|texel| texel.2.as_vec3()).collect();
    (Environment::new(width as u32, height as u32, radiance).unwrap(), texels)
}

fn integral(texels: &[(DVec3, f64, DVec3)], weight: impl Fn(DVec3) -> f64) -> DVec3 {
    texels.iter().map(|&(direction, size, radiance)| radiance * size * weight(direction)).sum()
}

fn level(environment: &Environment, level: usize) -> Vec<(DVec3, f64, DVec3)> {
    let [width, height] = environment.size.map(|side| side as usize >> level);
    assert_eq!(environment.levels[level].len(), width * height);
    let decode = |texel: &[half::f16; 4]| DVec3::from_slice(&texel.map(f64::from)) * f64::from(environment.scale);
    sphere(width, height).zip(&environment.levels[level]).map(|((at, size), texel)| (at, size, decode(texel))).collect()
}

fn diffuse(environment: &Environment, normal: DVec3) -> DVec3 {
    environment.diffuse.harmonics.iter().zip(polynomials(normal)).map(|(factor, term)| factor.as_dvec3() * term).sum()
}

fn ggx(n_dot_h: f64, roughness: f64) -> f64 {
    let alpha_squared = roughness.powi(4);
    alpha_squared / (PI * (n_dot_h * n_dot_h * (alpha_squared - 1.0) + 1.0).powi(2))
}

fn sunny(direction: DVec3) -> DVec3 {
    let in_sun = direction.angle_between(DVec3::new(0.5, 0.6, -0.3)) < 0.012;
    DVec3::new(0.4, 0.6, 1.0) + direction * 0.3 + DVec3::new(1e5, 8e4, 6e4) * f64::from(in_sun)
}

#[track_caller]
fn assert_near(found: DVec3, expected: DVec3, share: f64) {
    assert!((found - expected).abs().cmple(expected * share).all(), "{found} is not within {share} of {expected}");
}

#[test]
fn a_furnace_is_even_at_any_size_and_brightness() {
    for (width, height, radiance) in [(1, 1, 1.0), (7, 3, 1e-12), (3, 100, 1e30), (200, 90, 0.0)] {
        let white = DVec3::splat(radiance);
        let (furnace, _) = painted(width, height, |_| white);
        assert_eq!((furnace.size, furnace.levels.len()), ([256, 128], Environment::LEVELS));
        sphere(8, 4).for_each(|(normal, _)| assert_near(diffuse(&furnace, normal), white, 1e-3));
        furnace.diffuse.cube.iter().for_each(|face| assert_near(face.as_dvec3(), white, 1e-3));
        (0..Environment::LEVELS).flat_map(|k| level(&furnace, k)).for_each(|texel| assert_near(texel.2, white, 1e-3));
    }
}

#[test]
fn diffuse_light_matches_integration() {
    let lobe = |d: DVec3, towards: [f64; 3]| (1.0 + d.dot(DVec3::from(towards).normalize())).powi(3);
    let paint = |d| DVec3::new(lobe(d, [1.0, 2.0, 3.0]), lobe(d, [-3.0, 1.0, 1.0]), lobe(d, [1.0, -2.0, 0.5]));
    let (environment, texels) = painted(128, 64, paint);
    let expected = |normal: DVec3| integral(&texels, |direction| direction.dot(normal).max(0.0) / PI);
    sphere(10, 5).for_each(|(normal, _)| assert_near(diffuse(&environment, normal), expected(normal), 0.005));
    for (face, normal) in environment.diffuse.cube.iter().zip(AXES) {
        assert_near(face.as_dvec3(), expected(normal), 0.005);
    }
}

#[test]
fn every_level_keeps_the_energy_of_a_hard_sun() {
    let (environment, texels) = painted(400, 230, sunny);
    let energy = integral(&texels, |_| 1.0);
    assert!(energy.x > 30.0, "the sun fell between texels");
    for k in 0..Environment::LEVELS {
        assert_near(integral(&level(&environment, k), |_| 1.0), energy, if k == 0 { 0.002 } else { 0.03 });
    }
}

#[test]
fn reflections_of_a_hard_sun_match_integration() {
    let (environment, texels) = painted(512, 256, sunny);
    for k in 1..Environment::LEVELS {
        let filtered = level(&environment, k);
        let brightest = filtered.iter().max_by(|a, b| a.2.x.total_cmp(&b.2.x));
        let (mut error, mut total) = (0.0, 0.0);
        for &(normal, _, found) in filtered.iter().step_by(filtered.len() / 24 + 1).chain(brightest) {
            let weight =
                |l: DVec3| ggx((l + normal).normalize_or_zero().dot(normal), k as f64 / 5.0) * l.dot(normal).max(0.0);
            let expected = integral(&texels, weight) / texels.iter().map(|t| t.1 * weight(t.0)).sum::<f64>();
            assert_near(found, expected, 0.25);
            (error, total) = (error + found.distance(expected), total + expected.length());
        }
        assert!(error < 0.04 * total, "level {k} is off by {}", error / total);
    }
}

#[test]
fn the_reflectance_table_matches_integration() {
    let (table, size) = (Environment::reflectance_table(), Environment::TABLE_SIZE);
    assert_eq!(table.len(), size * size);
    for (x, y) in [(3, 14), (16, 10), (31, 16), (8, 24), (1, 31), (31, 31)] {
        let [n_dot_v, roughness] = [x, y].map(|index| (index as f64 + 0.5) / size as f64);
        let view = DVec3::new((1.0 - n_dot_v * n_dot_v).sqrt(), n_dot_v, 0.0);
        let smith = |cosine: f64| (cosine * cosine * (1.0 - roughness.powi(4)) + roughness.powi(4)).sqrt();
        let reflected = sphere(512, 256).filter(|(light, _)| light.y > 0.0).map(|(light, solid_angle)| {
            let half = (light + view).normalize();
            let visibility = 0.5 / (light.y * smith(n_dot_v) + n_dot_v * smith(light.y));
            let schlick = (1.0 - half.dot(view)).powi(5);
            DVec2::new(1.0 - schlick, schlick) * ggx(half.y, roughness) * visibility * light.y * solid_angle
        });
        let (found, expected) = (DVec2::from(table[y * size + x].map(f64::from)), reflected.sum::<DVec2>());
        assert!(found.abs_diff_eq(expected, 0.012), "{found} is not {expected} at {x}, {y}");
    }
    let albedo = |[scale, bias]: &[half::f16; 2]| scale.to_f32() + bias.to_f32();
    assert!(table.iter().all(|texel| albedo(texel) <= 1.001), "energy is gained");
    assert!(table[..size].iter().all(|texel| albedo(texel) > 0.99), "a mirror loses energy");
}

#[test]
fn the_studio_is_grey_and_lit_from_the_front_and_above() {
    let studio = Environment::studio();
    assert_near(studio.diffuse.harmonics[0].as_dvec3(), DVec3::ONE, 0.1);
    let [_, _, top, bottom, front, back] = studio.diffuse.cube.map(|face| face.x);
    assert!(top > 2.0 * bottom && front > 1.3 * back, "{:?}", studio.diffuse.cube);
    assert!(level(&studio, 0).iter().all(|texel| texel.2.x > 0.2 && texel.2 == DVec3::splat(texel.2.x)));
}

#[test]
fn bad_panoramas_are_refused_and_negative_light_is_dropped() {
    assert!(Environment::new(0, 0, Vec::new()).is_err());
    assert!(Environment::new(u32::MAX, u32::MAX, vec![Vec3::ONE]).is_err());
    for value in [f32::NAN, f32::INFINITY, f32::MAX] {
        assert!(Environment::new(1, 1, vec![Vec3::new(1.0, value, 1.0)]).is_err());
    }
    assert_eq!(Environment::new(1, 1, vec![Vec3::NEG_ONE]).unwrap().diffuse.cube, [Vec3::ZERO; 6]);
}
