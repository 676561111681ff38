//! A decoded image of radiance.

use glam::{Mat3, Vec3};

use crate::files::{
    failure::Outcome,
    limits::{self, check_image_size, zeroed},
};

pub struct Panorama {
    pub width: usize,
    pub height: usize,
    /// Row by row from the top.
    pub radiance: Vec<Vec3>,
}

impl Panorama {
    pub fn black(width: usize, height: usize) -> Outcome<Self> {
        check_image_size(width as u64, height as u64, limits::ENVIRONMENT_TEXELS)?;
        Ok(Self { width, height, radiance: zeroed(width * height)? })
    }

    /// An image whose texel at a column and a row is what `texel` returns for them.
    pub fn from_fn(width: usize, height: usize, texel: impl Fn(usize, usize) -> Vec3) -> Outcome<Self> {
        let mut panorama = Self::black(width, height)?;
        for (index, radiance) in panorama.radiance.iter_mut().enumerate() {
            *radiance = texel(index % width, index / width);
        }
        Ok(panorama)
    }

    pub fn at(&self, column: usize, row: usize) -> Vec3 {
        self.radiance[row * self.width + column]
    }

    pub fn transform_colors(&mut self, matrix: Mat3) {
        if !matrix.abs_diff_eq(Mat3::IDENTITY, 1e-4) {
            // An infinite channel times a zero of the matrix would be NaN, and the sun would go black.
            let brightest = self.radiance.iter().filter(|texel| texel.is_finite()).fold(Vec3::ZERO, |a, b| a.max(*b));
            let finite = |value: f32| if value == f32::INFINITY { brightest.max_element() } else { value };
            self.radiance.iter_mut().for_each(|texel| *texel = matrix * texel.map(finite));
        }
    }
}
