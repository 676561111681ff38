//! The surroundings of a scene, prepared once on the CPU for image-based lighting.
//!
//! A [`panorama`] is resampled to a power of two. [`diffuse`] reduces it to a few colours for matte surfaces.
//! Reflections use the split sum of Karis, "Real Shading in Unreal Engine 4" (2013): [`prefilter`] blurs the panorama
//! for each roughness, and [`reflectance`] tabulates the share of that light which a surface reflects.

mod diffuse;
mod fourier;
mod panorama;
mod prefilter;
mod reflectance;
#[cfg(test)]
mod tests;

use std::fmt;

use glam::Vec3;
use half::f16;

use self::{diffuse::DiffuseLight, panorama::Panorama};
use crate::{Result, error::ensure};

/// A panorama, prepared for use as background, diffuse light and reflections.
pub struct Environment {
    pub(crate) diffuse: DiffuseLight,
    /// The width and height of level 0. Each further level halves both.
    pub(crate) size: [u32; 2],
    /// The factor from a texel to radiance. A sun's radiance is too great for a half float to hold unscaled.
    pub(crate) scale: f32,
    /// The panorama, then its reflection at each even step of roughness up to 1.
    pub(crate) levels: Vec<Vec<[f16; 4]>>,
}

impl Environment {
    pub(crate) const LEVELS: usize = 6;
    /// At this width the last level still has 8×4 texels.
    const MIN_WIDTH: usize = 256;
    const MAX_WIDTH: usize = 2048;
    const BRIGHTEST_TEXEL: f32 = 16384.0;
    /// This leaves room to sum radiance in a float.
    const MAX_RADIANCE: f32 = 1e30;

    /// Prepares an equirectangular panorama of linear radiance, given row by row from the top (+Y). The direction
    /// d is at u = 0.5 + atan2(d.x, −d.z) ÷ 2π, v = acos(d.y) ÷ π.
    ///
    /// It is resampled to between 256 and 2,048 texels wide. Negative values, which lossy files hold, count as 0.
    ///
    /// # Errors
    /// [`Error::InvalidInput`](crate::Error::InvalidInput) if it has no texels, if their number is not
    /// `width` × `height`, or if one is not finite or is above 10³⁰.
    pub fn new(width: u32, height: u32, mut radiance: Vec<Vec3>) -> Result<Self> {
        ensure!(width > 0 && height > 0, "an environment has no texels");
        ensure!(
            radiance.len() as u64 == u64::from(width) * u64::from(height),
            "an environment has {} texels for {width}×{height}",
            radiance.len()
        );
        ensure!(
            radiance.iter().all(|texel| texel.is_finite() && texel.max_element() <= Self::MAX_RADIANCE),
            "an environment has radiance that is not finite or is above {:e}",
            Self::MAX_RADIANCE
        );
        radiance.iter_mut().for_each(|texel| *texel = texel.max(Vec3::ZERO));
        let given = Panorama { width: width as usize, height: height as usize, texels: radiance };
        let width = given.width.max(2 * given.height).clamp(Self::MIN_WIDTH, Self::MAX_WIDTH).next_power_of_two();
        Ok(Self::prepare(given.averaged(width)))
    }

    /// A neutral grey studio with soft lights and a mean radiance of about 1.
    pub fn studio() -> Self {
        // Key, fill, overhead and rim: direction, cosine of the angular radius, and peak radiance.
        let softboxes = [
            (Vec3::new(-0.6, 0.6, 0.7), 0.80, 6.0),
            (Vec3::new(0.9, 0.15, 0.5), 0.75, 1.8),
            (Vec3::new(0.1, 1.0, -0.1), 0.85, 2.5),
            (Vec3::new(0.5, 0.4, -0.9), 0.90, 3.0),
        ]
        .map(|(towards, edge, peak)| (towards.normalize(), edge, peak));
        Self::from_fn(Self::MIN_WIDTH, |direction| {
            let lights = softboxes.iter().map(|&(towards, edge, peak)| {
                let inside = ((direction.dot(towards) - edge) / (1.0 - edge)).max(0.0);
                peak * inside * inside * (3.0 - 2.0 * inside)
            });
            Vec3::splat(0.45 + 0.2 * direction.y + lights.sum::<f32>())
        })
    }

    /// Prepares the radiance seen in each direction, at a `width` that [`new`](Self::new) could have chosen.
    pub(super) fn from_fn(width: usize, radiance: impl Fn(Vec3) -> Vec3) -> Self {
        Self::prepare(Panorama::from_fn(width, radiance))
    }

    fn prepare(mut panorama: Panorama) -> Self {
        let peak = panorama.texels.iter().fold(Vec3::ZERO, |peak, &texel| peak.max(texel)).max_element();
        let scale = (peak / Self::BRIGHTEST_TEXEL).max(f32::MIN_POSITIVE);
        let diffuse = DiffuseLight::new(panorama.averaged(Self::MIN_WIDTH));
        panorama.texels.iter_mut().for_each(|texel| *texel /= scale);
        let half_floats = |level: &Panorama| {
            level.texels.iter().map(|texel| texel.extend(1.0).to_array().map(f16::from_f32)).collect()
        };
        let mut levels = vec![half_floats(&panorama)];
        levels.extend(prefilter::rough_levels(&panorama, Self::LEVELS - 1).iter().map(half_floats));
        Self { diffuse, size: [panorama.width as u32, panorama.height as u32], scale, levels }
    }
}

/// Leaves out the texels, which would fill a screen.
impl fmt::Debug for Environment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Environment")
            .field("size", &self.size)
            .field("mean", &(self.diffuse.harmonics[0] + self.diffuse.sun / 4.0))
            .finish_non_exhaustive()
    }
}
