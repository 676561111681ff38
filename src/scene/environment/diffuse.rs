//! Diffuse light from a panorama, as spherical harmonics and as an ambient cube.
//!
//! Nine or six colours cannot describe a sun: the fit overshoots, and the side away from the sun rings or goes black.
//! So a sun is taken out first and lights surfaces by its exact cosine. If the rest still rings, as under several
//! bright lamps, its harmonics are windowed (Sloan, "Stupid Spherical Harmonics Tricks", 2008).

use std::f64::consts::PI;

use glam::{DVec3, Vec3};

use super::panorama::Panorama;

/// For each polynomial, the square of its harmonic's normalization times its band's share of the clamped cosine
/// (1, 2/3 and 1/4), all times π (Ramamoorthi and Hanrahan, "An Efficient Representation for Irradiance Environment
/// Maps", 2001).
const HARMONIC_FACTORS: [f64; 9] =
    [1.0 / 4.0, 1.0 / 2.0, 1.0 / 2.0, 1.0 / 2.0, 15.0 / 16.0, 15.0 / 16.0, 5.0 / 64.0, 15.0 / 16.0, 15.0 / 64.0];
const BANDS: [i32; 9] = [0, 1, 1, 1, 2, 2, 2, 2, 2];

/// The width of the panorama in which lights are looked for, and whose directions serve as test normals.
const COARSE_WIDTH: usize = 32;
/// The cosine of the angle within which light counts as part of the sun: 15°.
const SUN_CONE_COSINE: f32 = 0.966;
/// A patch of sky is a sun if it is this many times as bright as the mean of the sky around it.
const SUN_CONTRAST: f32 = 16.0;
/// Within a sun's cone, radiance up to this many times the sky's mean stays with the sky.
const SKY_CEILING: f32 = 4.0;
/// Harmonics ring if they fall below this share of the least light that any normal truly gets.
const DEEPEST_UNDERSHOOT: f64 = 0.75;

/// Irradiance ÷ π at the unit normal n is max(sky(n), `floor`) + `sun` · max(n · `towards_sun`, 0), where the sky is
/// either the harmonics or the cube.
pub(crate) struct DiffuseLight {
    /// Factors of the normal's 1, y, z, x, xy, yz, 3z² − 1, xz and x² − y².
    pub harmonics: [Vec3; 9],
    /// The sky's light at the normals +X, −X, +Y, −Y, +Z and −Z.
    pub cube: [Vec3; 6],
    /// The least light that the sky gives any normal.
    pub floor: Vec3,
    /// Zero if the panorama has no sun.
    pub sun: Vec3,
    pub towards_sun: Vec3,
}

pub(super) fn polynomials(DVec3 { x, y, z }: DVec3) -> [f64; 9] {
    [1.0, y, z, x, x * y, y * z, 3.0 * z * z - 1.0, x * z, x * x - y * y]
}

/// Each texel's direction, and the irradiance ÷ π that it gives a surface that faces it.
fn texel_lights(panorama: &Panorama) -> impl Iterator<Item = (DVec3, DVec3)> {
    let texels = panorama.directions().zip(&panorama.texels);
    texels.map(|((direction, solid_angle), radiance)| (direction.as_dvec3(), (radiance * solid_angle).as_dvec3() / PI))
}

impl DiffuseLight {
    pub(super) fn new(mut sky: Panorama) -> Self {
        let (sun, towards_sun) = take_sun(&mut sky).unwrap_or_default();
        let (mut harmonics, mut cube) = ([DVec3::ZERO; 9], [DVec3::ZERO; 6]);
        for (direction, light) in texel_lights(&sky) {
            for ((sum, polynomial), factor) in harmonics.iter_mut().zip(polynomials(direction)).zip(HARMONIC_FACTORS) {
                *sum += light * (polynomial * factor);
            }
            for (axis, cosine) in direction.to_array().into_iter().enumerate() {
                cube[2 * axis + usize::from(cosine < 0.0)] += light * cosine.abs();
            }
        }
        let lights: Vec<_> = texel_lights(&sky.averaged(COARSE_WIDTH)).collect();
        let normals = || lights.iter().map(|&(direction, _)| direction);
        let irradiance = |normal: DVec3| lights.iter().map(|(from, light)| light * from.dot(normal).max(0.0)).sum();
        let floor = normals().map(irradiance).chain(cube).fold(DVec3::INFINITY, DVec3::min);
        Self {
            harmonics: windowed(harmonics, normals(), floor).map(|factor| factor.as_vec3()),
            cube: cube.map(|face| face.as_vec3()),
            floor: floor.as_vec3(),
            sun,
            towards_sun,
        }
    }
}

/// Removes the panorama's brightest light, if it stands out as a sun does. Returns the light's irradiance ÷ π and the
/// direction towards it.
fn take_sun(panorama: &mut Panorama) -> Option<(Vec3, Vec3)> {
    let coarse = panorama.averaged(COARSE_WIDTH);
    let patches = coarse.directions().zip(&coarse.texels).map(|((at, _), texel)| (at, texel.element_sum()));
    let (axis, peak) = patches.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let is_inside = |direction: Vec3| direction.dot(axis) > SUN_CONE_COSINE;

    let outside = texel_lights(panorama).filter(|(direction, _)| !is_inside(direction.as_vec3()));
    let sky_mean = (outside.map(|(_, light)| light.element_sum()).sum::<f64>() / 4.0) as f32;
    if peak <= SUN_CONTRAST * sky_mean {
        return None;
    }
    let (mut light, mut moment) = (DVec3::ZERO, DVec3::ZERO);
    let directions: Vec<_> = panorama.directions().collect();
    for ((direction, solid_angle), texel) in directions.into_iter().zip(&mut panorama.texels) {
        if is_inside(direction) && texel.element_sum() > SKY_CEILING * sky_mean {
            let kept = *texel * (SKY_CEILING * sky_mean / texel.element_sum());
            let taken = ((std::mem::replace(texel, kept) - kept) * solid_angle).as_dvec3() / PI;
            light += taken;
            moment += direction.as_dvec3() * taken.element_sum();
        }
    }
    // A wide light gives less than its sum, as its rim shines at a slant.
    let towards = moment.try_normalize()?;
    Some(((light * (moment.length() / light.element_sum())).as_vec3(), towards.as_vec3()))
}

/// Damps the higher bands just enough that the harmonics stay near or above `floor` at all of `normals`.
fn windowed(harmonics: [DVec3; 9], normals: impl Iterator<Item = DVec3> + Clone, floor: DVec3) -> [DVec3; 9] {
    // A Gaussian window scales band l by strength^(l (l + 1) / 2).
    let window = |strength: f64| std::array::from_fn(|i| harmonics[i] * strength.powi(BANDS[i] * (BANDS[i] + 1) / 2));
    // A sky with a black side is allowed a slight undershoot, which the floor hides.
    let lowest = DEEPEST_UNDERSHOOT * floor.element_sum() - 0.02 * harmonics[0].element_sum();
    let is_smooth = |factors: &[DVec3; 9]| {
        let at =
            |normal| factors.iter().zip(polynomials(normal)).map(|(factor, term)| factor.element_sum() * term).sum();
        normals.clone().map(at).all(|light: f64| light >= lowest)
    };
    (0..=50).rev().map(|step| window(f64::from(step) / 50.0)).find(is_smooth).unwrap_or(harmonics)
}
