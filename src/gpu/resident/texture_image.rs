//! From a texture to the image that a device can hold, and the bytes of its mip levels.

use std::borrow::Cow;

use ash::vk::{Format, ImageUsageFlags as Usage};
use glam::Vec4;

use super::{Uploads, alpha_coverage, shipped};
use crate::{
    Error, Result,
    format::{Compression, level_size},
    gpu::objects::ImageInfo,
    scene::{ShippedImage, Texture, TextureFormat},
};

pub const SAMPLED: Usage = Usage::from_raw(Usage::SAMPLED.as_raw() | Usage::TRANSFER_DST.as_raw());

/// What is learnt of a texture while it is uploaded. A renderer that takes another's copy takes this with it.
#[derive(Clone, Copy)]
pub struct TextureFacts {
    pub priced_format: Format,
    pub mean: Vec4,
}

pub struct TextureImage<'a> {
    pub info: ImageInfo,
    /// Every level, or only the first if the device is to make the others.
    pub levels: Vec<Cow<'a, [u8]>>,
    /// The format that was shipped, even if the device lacks it and `info` has another.
    pub priced_format: Format,
    /// The mean of the texels as they are stored.
    pub mean: Vec4,
}

impl<'a> TextureImage<'a> {
    /// With a `cutoff`, the mipmaps keep the share of the texels whose alpha reaches it.
    pub fn of_rgba(
        uploads: &mut Uploads,
        texture: &Texture,
        format: TextureFormat,
        rgba: Cow<'a, [u8]>,
        cutoff: Option<f32>,
    ) -> Self {
        let given = [texture.size[0], texture.size[1]];
        let step = given.map(|side| side.div_ceil(uploads.device.limits.max_image_dimension2_d));
        let size @ [width, height] = [0, 1].map(|axis| given[axis].div_ceil(step[axis]));
        warn_if_reduced(uploads, texture, size);
        let mean = mean(&rgba);
        let mut levels = vec![if size == given { rgba } else { reduced(&rgba, given, step, format).into() }];
        let mut info = ImageInfo::flat(format.info().format, size, SAMPLED | Usage::TRANSFER_SRC);
        info.levels = width.max(height).ilog2() + 1;
        if let Some(cutoff) = cutoff {
            let smaller = alpha_coverage::smaller_levels(&levels[0], size, format, cutoff);
            levels.extend(smaller.into_iter().map(Cow::Owned));
            info.levels = levels.len() as u32;
        }
        Self { info, levels, priced_format: info.format, mean }
    }

    pub fn of_shipped(uploads: &mut Uploads, texture: &Texture, image: &'a ShippedImage) -> Result<Self> {
        let device = uploads.device;
        let choice = shipped::Choice::new(image, texture.size, &device.features, device.limits.max_image_dimension2_d);
        let priced_format = choice.priced_format;
        if choice.levels.is_empty() {
            let rgba = image.decode(&texture.name, 0)?.into();
            return Ok(Self { priced_format, ..Self::of_rgba(uploads, texture, TextureFormat::of(image), rgba, None) });
        }
        let [width, height, _] = level_size(texture.size, choice.levels.start);
        warn_if_reduced(uploads, texture, [width, height]);
        let info = ImageInfo {
            levels: choice.levels.len() as u32,
            swizzle: shipped::view_swizzle(image),
            ..ImageInfo::flat(image.sampled_format(choice.format), [width, height], SAMPLED)
        };
        // The mean matters only for metallic-roughness textures, and for the alpha of uncompressed ones.
        let is_compressed_color = image.is_srgb && Compression::of(priced_format).is_some();
        let mean = if is_compressed_color { Vec4::ONE } else { mean(&shipped::thumbnail(texture, image)?) };
        Ok(Self { info, levels: choice.bytes(image, &texture.name)?, priced_format, mean })
    }

    pub fn of_field(uploads: &Uploads, texture: &Texture, texels: &'a [u8]) -> Result<Self> {
        let (name, most) = (&texture.name, uploads.device.limits.max_image_dimension3_d);
        if texture.size.iter().any(|&side| side > most) {
            return Err(Error::DeviceLimit(format!("field {name:?} is over this device's {most} texels a side")));
        }
        let flat = ImageInfo::flat(Format::R16G16B16A16_SFLOAT, [1; 2], SAMPLED);
        let info = ImageInfo { size: texture.size, is_3d: true, ..flat };
        Ok(Self { info, levels: vec![texels.into()], priced_format: info.format, mean: Vec4::ONE })
    }
}

fn warn_if_reduced(uploads: &mut Uploads, texture: &Texture, [new_width, new_height]: [u32; 2]) {
    let (name, [width, height, _]) = (&texture.name, texture.size);
    if [width, height] != [new_width, new_height] {
        uploads.warnings.push(format!(
            "texture {name:?} is {width}×{height}, more than the device allows: reduced to {new_width}×{new_height}"
        ));
    }
}

/// Estimates the mean texel from a few thousand samples.
fn mean(rgba: &[u8]) -> Vec4 {
    let (texels, _) = rgba.as_chunks::<4>();
    // An odd step does not stay in one column of an image whose width is a power of two.
    let taken = texels.iter().step_by((texels.len() / 4096) | 1);
    let count = taken.len() as f32;
    taken.map(|texel| Vec4::from(texel.map(f32::from))).sum::<Vec4>() / (255.0 * count)
}

/// The mean of each block of `step` texels. Squares stand in for sRGB's curve.
fn reduced(rgba: &[u8], [width, height]: [u32; 2], step: [u32; 2], format: TextureFormat) -> Vec<u8> {
    let texel = |x: u32, y: u32| {
        let block = (y * step[1]..height.min((y + 1) * step[1]))
            .flat_map(move |y| (x * step[0]..width.min((x + 1) * step[0])).map(move |x| (x, y)));
        [0, 1, 2, 3].map(|channel| {
            let power = if format == TextureFormat::Srgb8 && channel < 3 { 2 } else { 1 };
            let values = block
                .clone()
                .map(|(x, y)| f32::from(rgba[4 * (y as usize * width as usize + x as usize) + channel]).powi(power));
            (values.sum::<f32>() / block.clone().count() as f32).powf(1.0 / power as f32).round() as u8
        })
    };
    (0..height.div_ceil(step[1])).flat_map(|y| (0..width.div_ceil(step[0])).flat_map(move |x| texel(x, y))).collect()
}
