//! Equirectangular images: where their texels point, and how they change size.

use std::f64::consts::{PI, TAU};

use glam::Vec3;

pub(super) struct Panorama {
    pub width: usize,
    pub height: usize,
    pub texels: Vec<Vec3>,
}

/// One row of texels, as a circle on the unit sphere.
#[derive(Clone, Copy)]
pub(super) struct Ring {
    pub y: f32,
    pub radius: f32,
    pub texel_solid_angle: f32,
}

impl Panorama {
    pub fn from_fn(width: usize, radiance: impl Fn(Vec3) -> Vec3) -> Self {
        let mut panorama = Self { width, height: width / 2, texels: Vec::new() };
        panorama.texels = panorama.directions().map(|(direction, _)| radiance(direction)).collect();
        panorama
    }

    pub fn ring(&self, row: usize) -> Ring {
        let (radius, y) = (PI * (row as f64 + 0.5) / self.height as f64).sin_cos();
        let share = area_above(row + 1, self.height) - area_above(row, self.height);
        Ring { y: y as f32, radius: radius as f32, texel_solid_angle: (2.0 * TAU * share / self.width as f64) as f32 }
    }

    /// The direction and solid angle of each texel.
    pub fn directions(&self) -> impl Iterator<Item = (Vec3, f32)> {
        let azimuth = |column| (TAU * ((column as f64 + 0.5) / self.width as f64 - 0.5)) as f32;
        let columns: Vec<_> = (0..self.width).map(|column| azimuth(column).sin_cos()).collect();
        (0..self.height).map(|row| self.ring(row)).flat_map(move |ring| {
            let around = columns.clone().into_iter();
            around.map(move |(sin, cos)| {
                (Vec3::new(sin * ring.radius, ring.y, -cos * ring.radius), ring.texel_solid_angle)
            })
        })
    }

    /// Resized so that each texel is the mean over its solid angle, which conserves energy.
    pub fn averaged(&self, width: usize) -> Self {
        let height = width / 2;
        if (width, height) == (self.width, self.height) {
            return Self { width, height, texels: self.texels.clone() };
        }
        let across = overlaps(self.width, width, |edge, count| edge as f64 / count as f64);
        let mut texels = Vec::with_capacity(width * height);
        let mut merged = vec![Vec3::ZERO; self.width];
        for rows in overlaps(self.height, height, area_above) {
            merged.fill(Vec3::ZERO);
            for (row, share) in rows {
                merged.iter_mut().zip(&self.texels[row * self.width..]).for_each(|(sum, texel)| *sum += texel * share);
            }
            let mean =
                |columns: &Vec<(usize, f32)>| columns.iter().map(|&(at, share)| merged[at] * share).sum::<Vec3>();
            texels.extend(across.iter().map(mean));
        }
        Self { width, height, texels }
    }

    /// Resized by bilinear interpolation, which adds neither blur nor blocks to an image that is already smooth.
    pub fn interpolated(self, width: usize) -> Self {
        if width == self.width {
            return self;
        }
        let (height, step) = (width / 2, self.width as f32 / width as f32);
        let source = |index: usize| {
            let at = (index as f32 + 0.5) * step - 0.5;
            (at.floor() as isize, at - at.floor())
        };
        let texel = |x: isize, y: isize| {
            let row = y.clamp(0, self.height as isize - 1) as usize;
            self.texels[row * self.width + x.rem_euclid(self.width as isize) as usize]
        };
        let texels = (0..width * height).map(|index| {
            let ((x, right), (y, down)) = (source(index % width), source(index / width));
            let row = |y| texel(x, y).lerp(texel(x + 1, y), right);
            row(y).lerp(row(y + 1), down)
        });
        Self { width, height, texels: texels.collect() }
    }
}

/// The share of the sphere that lies above a row.
fn area_above(row: usize, height: usize) -> f64 {
    (1.0 - (PI * row as f64 / height as f64).cos()) / 2.0
}

/// The weights for resampling a line of `from` cells to `to` cells: for each new cell, the old cells that overlap it
/// and the share of it that each covers. `measure(i, n)` is the size of the first i of n cells.
fn overlaps(from: usize, to: usize, measure: impl Fn(usize, usize) -> f64) -> Vec<Vec<(usize, f32)>> {
    let cell = |index: usize| {
        let (start, end) = (measure(index, to), measure(index + 1, to));
        let share = |source| (measure(source + 1, from).min(end) - measure(source, from).max(start)) / (end - start);
        let sources = index * from / to..((index + 1) * from).div_ceil(to);
        sources.map(|source| (source, share(source).max(0.0) as f32)).collect()
    };
    (0..to).map(cell).collect()
}
