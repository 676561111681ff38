//! A panorama as rough surfaces reflect it.
//!
//! Every texel is weighed against every other, so a sun leaves no noise. That is affordable because the weight
//! between two rows depends only on the difference in azimuth: a circular convolution, and so a product of spectra.

use std::{array, f32::consts::TAU};

use glam::{Vec3, Vec4};

use super::{
    fourier::{Complex4, Fourier},
    panorama::Panorama,
};

/// In a narrower panorama, averaging would move a sun visibly.
const MIN_FILTER_WIDTH: usize = 64;
/// At this width the narrowest lobe is eight texels across, and the cost grows with the cube of the width.
const MAX_FILTER_WIDTH: usize = 512;

/// `count` images, each half the size of the one before, at even steps of roughness up to 1.
pub(super) fn rough_levels(panorama: &Panorama, count: usize) -> Vec<Panorama> {
    let mut levels = Vec::with_capacity(count);
    let mut source = None;
    for level in 1..=count {
        let width = panorama.width >> level;
        let filter_width = width.max(panorama.width / 4).clamp(MIN_FILTER_WIDTH, MAX_FILTER_WIDTH);
        let reduced = source.as_ref().unwrap_or(panorama).averaged(filter_width);
        levels.push(convolve(&reduced, level as f32 / count as f32).interpolated(width));
        source = Some(reduced);
    }
    levels
}

/// GGX's distribution times n·l, up to a constant factor, with the view along the normal as in Karis's split sum.
fn lobe(n_dot_l: Vec4, alpha_squared: f32) -> Vec4 {
    let denominator = (1.0 + n_dot_l) * alpha_squared + (1.0 - n_dot_l);
    n_dot_l.max(Vec4::ZERO) / (denominator * denominator)
}

fn convolve(source: &Panorama, roughness: f32) -> Panorama {
    let &Panorama { width, height, .. } = source;
    let alpha_squared = roughness.powi(4);
    let fourier = Fourier::new(width);
    let rings: Vec<_> = (0..height).map(|row| source.ring(row)).collect();
    let cosines: Vec<_> = (0..width).map(|column| (TAU * column as f32 / width as f32).cos()).collect();

    // The fourth signal is 1 everywhere, so that it ends as the sum of the weights.
    let mut spectra: Vec<_> = source.texels.iter().map(|texel| Complex4::real(texel.extend(1.0))).collect();
    spectra.chunks_exact_mut(width).for_each(|row| fourier.transform(row));

    let mut sums = vec![Complex4::default(); width * height];
    let mut weights = vec![Complex4::default(); width];
    for (row, ring) in rings.iter().enumerate().take(height / 2) {
        for (group, others) in rings.chunks_exact(4).enumerate() {
            let vertical = Vec4::from_array(array::from_fn(|i| others[i].y * ring.y));
            let horizontal = Vec4::from_array(array::from_fn(|i| others[i].radius * ring.radius));
            let solid_angle = Vec4::from_array(array::from_fn(|i| others[i].texel_solid_angle));
            if (vertical + horizontal).max_element() <= 0.0 {
                continue;
            }
            for (weight, &cosine) in weights.iter_mut().zip(&cosines) {
                *weight = Complex4::real(lobe(vertical + horizontal * cosine, alpha_squared) * solid_angle);
            }
            fourier.transform(&mut weights);
            for lane in 0..4 {
                // The southern half has the same weights, mirrored.
                let other = 4 * group + lane;
                for (to, from) in [(row, other), (height - 1 - row, height - 1 - other)] {
                    add_product(&mut sums[to * width..][..width], &spectra[from * width..][..width], &weights, lane);
                }
            }
        }
    }
    sums.chunks_exact_mut(width).for_each(|row| fourier.transform(row));
    let texels = sums.iter().map(|sum| (sum.re.truncate() / sum.re.w).max(Vec3::ZERO)).collect();
    Panorama { width, height, texels }
}

/// Adds the conjugate of `spectrum` times one lane of `weights`, whose spectrum is real because the lobe is even.
fn add_product(sums: &mut [Complex4], spectrum: &[Complex4], weights: &[Complex4], lane: usize) {
    for ((sum, value), weight) in sums.iter_mut().zip(spectrum).zip(weights) {
        sum.re += value.re * weight.re[lane];
        sum.im -= value.im * weight.re[lane];
    }
}
