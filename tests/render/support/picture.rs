//! Linear pictures, sets of their pixels, and the errors between them.

use std::{ops::Not, path::Path};

use tilelight::{glam::DVec3, headless::Picture};

pub fn linear_from_srgb(value: f64) -> f64 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub fn srgb_from_linear(value: f64) -> f64 {
    if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}

/// The Khronos PBR Neutral tone curve, from its specification.
pub fn pbr_neutral(radiance: DVec3) -> DVec3 {
    const F90: f64 = 0.04;
    const START: f64 = 0.8 - F90;
    const DESATURATION: f64 = 0.15;
    let least = radiance.min_element();
    let color = radiance - if least <= 2.0 * F90 { least - least * least / (4.0 * F90) } else { F90 };
    let peak = color.max_element();
    if peak <= START {
        return color;
    }
    let new_peak = 1.0 - (1.0 - START).powi(2) / (peak + 1.0 - 2.0 * START);
    DVec3::splat(new_peak).lerp(color * new_peak / peak, 1.0 / (DESATURATION * (peak - new_peak) + 1.0))
}

/// Linear RGB, in rows from the top.
#[derive(Debug, Clone, PartialEq)]
pub struct Image {
    pub size: [u32; 2],
    pub pixels: Vec<DVec3>,
}

/// A set of pixels. `!` gives the others.
#[derive(Debug, Clone, PartialEq)]
pub struct Mask {
    size: [u32; 2],
    members: Vec<bool>,
}

impl Mask {
    pub fn new(size: [u32; 2], members: Vec<bool>) -> Self {
        assert_eq!(members.len(), (size[0] * size[1]) as usize);
        Self { size, members }
    }

    pub fn all(size: [u32; 2]) -> Self {
        Self::new(size, vec![true; (size[0] * size[1]) as usize])
    }

    pub fn and(&self, other: &Self) -> Self {
        Self::new(self.size, self.members.iter().zip(&other.members).map(|(a, b)| a & b).collect())
    }

    /// With every pixel that touches one of these.
    pub fn grown(&self) -> Self {
        let [width, height] = self.size.map(|side| side as usize);
        let around = |at: usize, side: usize| at.saturating_sub(1)..(at + 2).min(side);
        let touches = |index: usize| {
            around(index / width, height).any(|y| around(index % width, width).any(|x| self.members[y * width + x]))
        };
        Self::new(self.size, (0..self.members.len()).map(touches).collect())
    }

    pub fn count(&self) -> usize {
        self.members.iter().filter(|&&member| member).count()
    }
}

impl Not for &Mask {
    type Output = Mask;

    fn not(self) -> Mask {
        Mask::new(self.size, self.members.iter().map(Not::not).collect())
    }
}

/// sRGB bytes are decoded. Every picture passes through here, so none may hold a NaN or an infinity.
impl From<Picture> for Image {
    fn from(picture: Picture) -> Self {
        let decode = |&[r, g, b, _]: &[u8; 4]| DVec3::from([r, g, b].map(|c| linear_from_srgb(f64::from(c) / 255.0)));
        let pixels: Vec<_> = match picture.radiance() {
            Some(radiance) => radiance.iter().map(|pixel| pixel.as_dvec3()).collect(),
            None => picture.srgb8().unwrap().as_chunks().0.iter().map(decode).collect(),
        };
        assert_eq!(pixels.iter().position(|pixel| !pixel.is_finite()), None, "this pixel is not finite");
        Self::new(picture.size(), pixels)
    }
}

impl Image {
    pub fn new(size: [u32; 2], pixels: Vec<DVec3>) -> Self {
        assert_eq!(pixels.len(), (size[0] * size[1]) as usize);
        Self { size, pixels }
    }

    pub fn at(&self, x: u32, y: u32) -> DVec3 {
        self.pixels[(y * self.size[0] + x) as usize]
    }

    pub fn map(&self, change: impl Fn(DVec3) -> DVec3) -> Self {
        Self::new(self.size, self.pixels.iter().copied().map(change).collect())
    }

    /// The pixels that pass a test.
    pub fn select(&self, test: impl Fn(DVec3) -> bool) -> Mask {
        Mask::new(self.size, self.pixels.iter().copied().map(test).collect())
    }

    pub fn within(&self, mask: &Mask) -> impl Iterator<Item = DVec3> {
        assert_eq!(self.size, mask.size);
        self.pixels.iter().zip(&mask.members).filter_map(|(&pixel, &member)| member.then_some(pixel))
    }

    pub fn mean(&self) -> DVec3 {
        self.pixels.iter().sum::<DVec3>() / self.pixels.len() as f64
    }

    /// Over the channels of the pixels in `mask`.
    pub fn sum(&self, mask: &Mask) -> f64 {
        self.within(mask).map(DVec3::element_sum).sum()
    }

    /// The absolute difference of each channel.
    pub fn difference(&self, other: &Self) -> Self {
        assert_eq!(self.size, other.size);
        Self::new(self.size, self.pixels.iter().zip(&other.pixels).map(|(a, b)| (*a - *b).abs()).collect())
    }

    /// Summed absolute error.
    pub fn error(&self, reference: &Self, mask: &Mask) -> f64 {
        self.difference(reference).sum(mask)
    }

    /// Summed absolute error as a share of the reference's sum. Against black, any error is infinite.
    pub fn relative_error(&self, reference: &Self, mask: &Mask) -> f64 {
        assert!(mask.count() > 0, "no pixel is compared");
        let error = self.error(reference, mask);
        if error == 0.0 { 0.0 } else { error / reference.sum(mask) }
    }

    /// The largest error of one channel.
    pub fn worst_error(&self, reference: &Self, mask: &Mask) -> f64 {
        self.difference(reference).within(mask).map(DVec3::max_element).fold(0.0, f64::max)
    }
}

/// Fails, leaving pictures to look at, unless the [relative error](Image::relative_error) is within `bound`.
#[track_caller]
pub fn assert_close(name: &str, ours: &Image, reference: &Image, mask: &Mask, bound: f64) {
    if let Err(failure) = check_close(name, ours, reference, mask, bound) {
        panic!("{failure}");
    }
}

/// As [`assert_close`], for tests that gather their failures.
pub fn check_close(name: &str, ours: &Image, reference: &Image, mask: &Mask, bound: f64) -> Result<(), String> {
    check_at_most(name, ours.relative_error(reference, mask), bound, [ours, reference])
}

/// Holds any measure of two pictures to a bound. The measure is printed, for `--nocapture`.
pub fn check_at_most(name: &str, measure: f64, bound: f64, [ours, reference]: [&Image; 2]) -> Result<(), String> {
    println!("{name}: {measure:.4}");
    if measure <= bound && std::env::var_os("TILELIGHT_TEST_PICTURES").is_none() {
        return Ok(());
    }
    let path = save_comparison(name, ours, reference);
    if measure <= bound { Ok(()) } else { Err(format!("{name}: {measure:.4} is above {bound}; see {path}")) }
}

/// Fails with every failure among `results`.
#[track_caller]
pub fn assert_all(results: impl IntoIterator<Item = Result<(), String>>) {
    let failures: Vec<_> = results.into_iter().filter_map(Result::err).collect();
    assert!(failures.is_empty(), "{} failed:\n{}", failures.len(), failures.join("\n"));
}

/// Writes ours, the reference and eight times their difference side by side, enlarged, and returns the path.
pub fn save_comparison(name: &str, ours: &Image, reference: &Image) -> String {
    let panels = [ours, reference, &ours.difference(reference).map(|error| 8.0 * error)];
    let [width, height] = ours.size;
    let (zoom, exposure) = ((512 / width).max(1), 0.25 / reference.mean().max_element().max(1e-12));
    let sheet = image::RgbImage::from_fn(3 * width * zoom, height * zoom, |x, y| {
        let pixel = panels[(x / zoom / width) as usize].at(x / zoom % width, y / zoom) * exposure;
        image::Rgb(pixel.to_array().map(|value| (255.0 * srgb_from_linear(value / (1.0 + value))).round() as u8))
    });
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("render");
    let path = folder.join(name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-") + ".png");
    std::fs::create_dir_all(folder).unwrap();
    sheet.save(&path).unwrap();
    path.display().to_string()
}
