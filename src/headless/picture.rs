//! Pictures in host memory.

use ash::vk;
use glam::Vec3;
use half::f16;

use crate::{Error, Result};

/// What the pixels of a [`Picture`] hold.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PixelFormat {
    /// Tone-mapped sRGB bytes.
    #[default]
    Srgb8,
    /// Linear radiance with the exposure divided out.
    Radiance,
}

/// A rendered picture, row after row from the top left.
#[derive(Clone, PartialEq)]
pub struct Picture {
    size: [u32; 2],
    pixels: Pixels,
}

#[derive(Clone, PartialEq)]
enum Pixels {
    Srgb8(Vec<[u8; 4]>),
    Radiance(Vec<Vec3>),
}

impl Picture {
    /// Width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// RGBA, if it is [`PixelFormat::Srgb8`].
    pub fn srgb8(&self) -> Option<&[u8]> {
        if let Pixels::Srgb8(pixels) = &self.pixels { Some(pixels.as_flattened()) } else { None }
    }

    /// RGB, if it is [`PixelFormat::Radiance`].
    pub fn radiance(&self) -> Option<&[Vec3]> {
        if let Pixels::Radiance(pixels) = &self.pixels { Some(pixels) } else { None }
    }

    pub(super) fn black(size: [u32; 2], format: PixelFormat) -> Result<Self> {
        let pixels = match format {
            PixelFormat::Srgb8 => Pixels::Srgb8(collect(size, std::iter::repeat([0, 0, 0, 255]))?),
            PixelFormat::Radiance => Pixels::Radiance(collect(size, std::iter::repeat(Vec3::ZERO))?),
        };
        Ok(Self { size, pixels })
    }

    /// Converts the texels that were read back from a target. Floats are divided by `exposure`.
    pub(super) fn decode(format: vk::Format, size: [u32; 2], texels: &[u8], exposure: f32) -> Result<Self> {
        let pixels = match format {
            vk::Format::R32G32B32A32_SFLOAT => {
                let colors = texels.chunks_exact(16).map(|texel| bytemuck::pod_read_unaligned::<Vec3>(&texel[..12]));
                Pixels::Radiance(collect(size, colors.map(|color| color / exposure))?)
            }
            vk::Format::R16G16B16A16_SFLOAT => {
                let colors = texels.chunks_exact(8).map(|texel| bytemuck::pod_read_unaligned::<[f16; 3]>(&texel[..6]));
                Pixels::Radiance(collect(size, colors.map(|color| Vec3::from(color.map(f32::from)) / exposure))?)
            }
            _ => Pixels::Srgb8(collect(size, texels.as_chunks().0.iter().copied())?),
        };
        Ok(Self { size, pixels })
    }

    /// Joins the views of a frame, which are alike and at least one, from left to right.
    pub(super) fn side_by_side(mut views: Vec<Self>) -> Result<Self> {
        if views.len() == 1 {
            return Ok(views.remove(0));
        }
        let format = if views[0].srgb8().is_some() { PixelFormat::Srgb8 } else { PixelFormat::Radiance };
        let [width, height] = views[0].size;
        let mut joined = Self::black([width * views.len() as u32, height], format)?;
        (0..).zip(&views).for_each(|(index, view)| joined.paste(view, [0; 2], [index * width, 0], view.size));
        Ok(joined)
    }

    /// Copies a rectangle of `size` from the place `from` in `source`, which has the same format, to the place `to`.
    pub(super) fn paste(&mut self, source: &Self, from: [u32; 2], to: [u32; 2], size: [u32; 2]) {
        let row = |[x, y]: [u32; 2], down: u32, width: u32| {
            let start = (y + down) as usize * width as usize + x as usize;
            start..start + size[0] as usize
        };
        for down in 0..size[1] {
            let (read, written) = (row(from, down, source.size[0]), row(to, down, self.size[0]));
            match (&mut self.pixels, &source.pixels) {
                (Pixels::Srgb8(ours), Pixels::Srgb8(theirs)) => ours[written].copy_from_slice(&theirs[read]),
                (Pixels::Radiance(ours), Pixels::Radiance(theirs)) => ours[written].copy_from_slice(&theirs[read]),
                _ => unreachable!("the tiles of a picture have its format"),
            }
        }
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Picture").field("size", &self.size).finish_non_exhaustive()
    }
}

/// The mean of pictures, taken in linear light.
pub(super) struct Mean {
    size: [u32; 2],
    colors: Vec<Vec3>,
    count: f32,
}

impl Mean {
    pub fn new(size: [u32; 2]) -> Result<Self> {
        Ok(Self { size, colors: collect(size, std::iter::repeat(Vec3::ZERO))?, count: 0.0 })
    }

    pub fn add(&mut self, picture: &Picture) {
        self.count += 1.0;
        let blend = |(mean, color): (&mut Vec3, Vec3)| *mean += (color - *mean) / self.count;
        match &picture.pixels {
            Pixels::Radiance(pixels) => self.colors.iter_mut().zip(pixels.iter().copied()).for_each(blend),
            Pixels::Srgb8(pixels) => {
                let table: [f32; 256] = std::array::from_fn(|byte| linear_from_srgb(byte as f32));
                let linear = |&[r, g, b, _]: &[u8; 4]| Vec3::from([r, g, b].map(|byte| table[usize::from(byte)]));
                self.colors.iter_mut().zip(pixels.iter().map(linear)).for_each(blend);
            }
        }
    }

    pub fn finish(self, format: PixelFormat) -> Result<Picture> {
        let pixels = match format {
            PixelFormat::Radiance => Pixels::Radiance(self.colors),
            PixelFormat::Srgb8 => {
                let halfway: [f32; 255] = std::array::from_fn(|byte| linear_from_srgb(byte as f32 + 0.5));
                let byte = |value: f32| halfway.partition_point(|&step| step < value) as u8;
                Pixels::Srgb8(collect(self.size, self.colors.iter().map(|c| [byte(c.x), byte(c.y), byte(c.z), 255]))?)
            }
        };
        Ok(Picture { size: self.size, pixels })
    }
}

fn linear_from_srgb(byte: f32) -> f32 {
    let value = byte / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// Allocates the pixels of a picture of `size`. Running out of memory is an error, not an abort.
fn collect<T>([width, height]: [u32; 2], pixels: impl Iterator<Item = T>) -> Result<Vec<T>> {
    let count = (width as usize).saturating_mul(height as usize);
    let mut all = Vec::new();
    all.try_reserve_exact(count).map_err(|_| Error::OutOfMemory(format!("a picture of {width}x{height}")))?;
    all.extend(pixels.take(count));
    Ok(all)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_floats_decode_with_the_exposure_divided_out() {
        let texels = [0.5, 2.0, 8.0, 1.0].map(f16::from_f32);
        let picture = Picture::decode(vk::Format::R16G16B16A16_SFLOAT, [1, 1], bytemuck::bytes_of(&texels), 4.0);
        assert_eq!(picture.unwrap().radiance().unwrap(), [Vec3::new(0.125, 0.5, 2.0)]);
    }
}
