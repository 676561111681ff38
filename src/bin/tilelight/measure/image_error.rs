//! How far one tone-mapped picture is from another.

use image::{Rgb, RgbImage};
use nv_flip::FlipImageRgb8;
use serde::Serialize;

/// The PSNR of identical pictures. JSON has no infinity, and null would mean that it was not measured.
pub const HIGHEST_PSNR: f64 = 100.0;
/// A pixel is on an edge if a channel of the reference spans more than this among it and its eight neighbours.
const EDGE_CONTRAST: u8 = 24;

#[derive(Debug, Clone, Copy, Serialize)]
pub struct ImageError {
    /// In decibels, over the sRGB bytes.
    pub psnr: f64,
    /// The mean of LDR-FLIP, from 0 for no difference to 1 (Andersson et al. 2020, "FLIP: A Difference Evaluator for
    /// Alternating Images").
    pub flip: f64,
    /// `None` if the reference has no edges.
    pub edge_psnr: Option<f64>,
}

impl ImageError {
    /// Measures the error of `picture`, and also returns FLIP's map of where the error is.
    pub fn between(reference: &RgbImage, picture: &RgbImage) -> (Self, RgbImage) {
        let (width, height) = reference.dimensions();
        let for_flip = |image: &RgbImage| FlipImageRgb8::with_data(width, height, image);
        let errors = if reference == picture {
            nv_flip::FlipImageFloat::with_data(width, height, &vec![0.0; reference.pixels().len()])
        } else {
            nv_flip::flip(for_flip(reference), for_flip(picture), nv_flip::DEFAULT_PIXELS_PER_DEGREE)
        };
        let flip = errors.to_vec().into_iter().map(f64::from).sum::<f64>() / reference.pixels().len() as f64;
        let map = RgbImage::from_raw(width, height, errors.apply_color_lut(&nv_flip::magma_lut()).to_vec());
        let on_edges = reference.enumerate_pixels().filter(|&(x, y, _)| is_edge(reference, x, y));
        let edge_psnr = psnr_over(on_edges.map(|(x, y, wanted)| (wanted, picture.get_pixel(x, y))));
        (Self { psnr: psnr(reference, picture), flip, edge_psnr }, map.unwrap_or_default())
    }
}

pub fn psnr(reference: &RgbImage, picture: &RgbImage) -> f64 {
    psnr_over(reference.pixels().zip(picture.pixels())).unwrap_or(HIGHEST_PSNR)
}

fn psnr_over<'a>(pairs: impl Iterator<Item = (&'a Rgb<u8>, &'a Rgb<u8>)>) -> Option<f64> {
    let squares = pairs.flat_map(|(a, b)| a.0.into_iter().zip(b.0)).map(|(a, b)| u64::from(a.abs_diff(b)).pow(2));
    let (sum, count) = squares.fold((0, 0_u64), |(sum, count), square| (sum + square, count + 1));
    (count > 0).then(|| (10.0 * (255.0 * 255.0 * count as f64 / sum as f64).log10()).min(HIGHEST_PSNR))
}

fn is_edge(image: &RgbImage, x: u32, y: u32) -> bool {
    let around = |place: u32, size: u32| place.saturating_sub(1)..(place + 2).min(size);
    let (mut low, mut high) = ([u8::MAX; 3], [0; 3]);
    for row in around(y, image.height()) {
        for column in around(x, image.width()) {
            for (channel, value) in image.get_pixel(column, row).0.into_iter().enumerate() {
                (low[channel], high[channel]) = (low[channel].min(value), high[channel].max(value));
            }
        }
    }
    low.into_iter().zip(high).any(|(low, high)| high - low > EDGE_CONTRAST)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn columns(grey: impl Fn(u32) -> u8) -> RgbImage {
        RgbImage::from_fn(20, 6, |x, _| Rgb([grey(x); 3]))
    }

    #[test]
    fn identical_pictures_have_finite_figures() {
        let (error, _) = ImageError::between(&columns(|_| 90), &columns(|_| 90));
        assert_eq!((error.psnr, error.flip, error.edge_psnr), (HIGHEST_PSNR, 0.0, None));
    }

    #[test]
    fn an_error_on_an_edge_weighs_more_there() {
        let step = |x| if x < 10 { 0 } else { 255 };
        // A fifth of the range, in one of twenty columns and one of the edge's two.
        let (error, map) = ImageError::between(&columns(step), &columns(|x| if x == 9 { 51 } else { step(x) }));
        assert!((error.psnr - 10.0 * (25.0_f64 * 20.0).log10()).abs() < 1e-9, "{error:?}");
        assert!((error.edge_psnr.unwrap() - 10.0 * (25.0_f64 * 2.0).log10()).abs() < 1e-9, "{error:?}");
        assert!(error.flip > 0.0 && map.get_pixel(9, 3)[0] > map.get_pixel(0, 3)[0], "{error:?}");
    }

    #[test]
    fn one_pixel_can_be_judged() {
        let [black, white] = [0, 255].map(|grey| RgbImage::from_pixel(1, 1, Rgb([grey; 3])));
        let (error, _) = ImageError::between(&black, &white);
        assert!(error.psnr == 0.0 && error.flip > 0.9, "{error:?}");
    }
}
