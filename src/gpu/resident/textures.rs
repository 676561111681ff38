//! Materials' images, with their mipmaps.

use std::borrow::Cow;

use ash::vk::{self, Format, Handle as _, ImageUsageFlags as Usage};
use glam::Vec4;

use super::{Uploads, alpha_coverage};
use crate::{
    Error, Result, Scene,
    config::Cutout,
    description::counts::CountedTexture,
    format::FormatInfo,
    gpu::objects::{DeviceImage, ImageInfo, Kind},
    scene::{Handle, Texels, Texture, TextureFormat},
};

pub const SAMPLED: Usage = Usage::from_raw(Usage::SAMPLED.as_raw() | Usage::TRANSFER_DST.as_raw());

pub struct ResidentTexture {
    pub view: vk::ImageView,
    /// Identifies the view. Its handle cannot, because a driver may reuse the handle of a destroyed view.
    pub serial: u64,
    /// `None` for a texture that the host has lent.
    image: Option<DeviceImage>,
    /// The mean of its texels as they are stored, without decoding sRGB.
    pub mean: Vec4,
}

/// All that a texture's copy on the device depends on.
#[derive(Clone, Copy, Default, PartialEq)]
struct Version {
    revision: u64,
    /// The alpha cutoff that its mipmaps keep the coverage of.
    cutoff: Option<f32>,
}

#[derive(Default)]
pub struct Textures {
    by_index: Vec<Option<ResidentTexture>>,
    serial: u64,
    /// Counts the textures that have been uploaded or removed.
    pub seen: u64,
    /// By index, what each texture was last uploaded from.
    versions: Vec<Version>,
    /// The cutoffs that the materials ask for now. The list is kept so that a frame need not allocate it.
    wanted_cutoffs: Vec<Option<f32>>,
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

/// The image to create and its first level, which is reduced with a warning if the device cannot hold it.
fn fit_to_device<'a>(
    uploads: &mut Uploads,
    texture: &Texture,
    format: TextureFormat,
    rgba: &'a [u8],
) -> (ImageInfo, Cow<'a, [u8]>) {
    let given @ [width, height] = [texture.size[0], texture.size[1]];
    let step = given.map(|side| side.div_ceil(uploads.device.limits.max_image_dimension2_d));
    let size @ [new_width, new_height] = [0, 1].map(|axis| given[axis].div_ceil(step[axis]));
    let info = ImageInfo {
        levels: new_width.max(new_height).ilog2() + 1,
        ..ImageInfo::flat(format.info().format, size, SAMPLED | Usage::TRANSFER_SRC)
    };
    if size == given {
        return (info, rgba.into());
    }
    let name = &texture.name;
    uploads.warnings.push(format!(
        "texture {name:?} is {width}×{height}, more than the device allows: reduced to {new_width}×{new_height}"
    ));
    (info, reduced(rgba, given, step, format).into())
}

fn field_info(uploads: &Uploads, texture: &Texture) -> Result<ImageInfo> {
    let most = uploads.device.limits.max_image_dimension3_d;
    if texture.size.iter().any(|&side| side > most) {
        return Err(Error::DeviceLimit(format!("field {:?} is over this device's {most} texels a side", texture.name)));
    }
    Ok(ImageInfo { size: texture.size, is_3d: true, ..ImageInfo::flat(Format::R16G16B16A16_SFLOAT, [1; 2], SAMPLED) })
}

impl ResidentTexture {
    /// The texture as the ledger prices it, and its number of levels. Nothing is known of a host's view.
    pub fn counted(&self, name: &str) -> Option<(CountedTexture, u32)> {
        let ImageInfo { format, size, levels, .. } = self.image.as_ref()?.info;
        let is_compressible = [Format::R8G8B8A8_SRGB, Format::R8G8B8A8_UNORM].contains(&format);
        let (name, format, has_alpha) = (name.into(), FormatInfo::of(format).ok()?, self.mean.w < 0.999);
        Some((CountedTexture { name, format, size, is_compressible, has_alpha }, levels))
    }
}

impl Textures {
    pub fn get(&self, texture: Handle<Texture>) -> &ResidentTexture {
        self.by_index[texture.index() as usize].as_ref().expect("the scene keeps a material's textures alive")
    }

    pub fn update(&mut self, uploads: &mut Uploads, scene: &Scene, cutout: Cutout) -> Result<()> {
        self.start_update(scene, cutout);
        (0..self.by_index.len()).try_for_each(|index| self.update_one(uploads, scene, index))
    }

    /// The bytes of the images that the device has no version of.
    pub fn missing_bytes(&self, scene: &Scene) -> usize {
        let is_missing =
            |handle: Handle<Texture>| self.by_index.get(handle.index() as usize).is_none_or(Option::is_none);
        let missing = scene.textures.iter().filter(|&(handle, _)| is_missing(handle));
        missing.filter_map(|(_, texture)| texture.rgba()).map(|(_, rgba)| rgba.len()).sum()
    }

    /// Uploads missing textures until `bytes` are staged.
    pub fn upload_missing(&mut self, uploads: &mut Uploads, scene: &Scene, cutout: Cutout, bytes: usize) -> Result<()> {
        self.start_update(scene, cutout);
        for index in 0..self.by_index.len() {
            if self.by_index[index].is_none() && uploads.staging.total < bytes {
                self.update_one(uploads, scene, index)?;
            }
        }
        Ok(())
    }

    fn start_update(&mut self, scene: &Scene, cutout: Cutout) {
        self.by_index.resize_with(scene.textures.slots().len(), || None);
        self.versions.resize(self.by_index.len(), Version::default());
        alpha_coverage::find_cutoffs(scene, &mut self.wanted_cutoffs);
        // Dithering keeps a share of the pixels equal to alpha, so it needs the true mean of alpha.
        if cutout == Cutout::Dither {
            self.wanted_cutoffs.fill(None);
        }
    }

    fn update_one(&mut self, uploads: &mut Uploads, scene: &Scene, index: usize) -> Result<()> {
        let slot = &scene.textures.slots()[index];
        let version = Version { revision: slot.revision, cutoff: self.wanted_cutoffs[index] };
        if std::mem::replace(&mut self.versions[index], version) != version {
            self.seen += 1;
            match &slot.item {
                Some(texture) => self.upload(uploads, index, texture)?,
                None => self.replace(uploads, index, None),
            }
        }
        Ok(())
    }

    fn replace(
        &mut self,
        uploads: &mut Uploads,
        index: usize,
        new: Option<(vk::ImageView, Option<DeviceImage>, Vec4)>,
    ) {
        self.serial += 1;
        let new = new.map(|(view, image, mean)| ResidentTexture { view, serial: self.serial, image, mean });
        uploads.retired.add(std::mem::replace(&mut self.by_index[index], new));
    }

    fn upload(&mut self, uploads: &mut Uploads, index: usize, texture: &Texture) -> Result<()> {
        let ((mut info, texels), mean) = match &texture.texels {
            Texels::Bytes(format, rgba) => (fit_to_device(uploads, texture, *format, rgba), mean(rgba)),
            Texels::Field(texels) => ((field_info(uploads, texture)?, bytemuck::cast_slice(texels).into()), Vec4::ONE),
            Texels::Borrowed(view) => {
                self.replace(uploads, index, Some((vk::ImageView::from_raw(*view), None, Vec4::ONE)));
                return Ok(());
            }
        };
        let mut smaller = Vec::new();
        if let (Some(cutoff), Some((format, _))) = (self.versions[index].cutoff, texture.rgba()) {
            smaller = alpha_coverage::smaller_levels(&texels, [info.size[0], info.size[1]], format, cutoff);
            info.levels = 1 + smaller.len() as u32;
        }
        let levels: Vec<&[u8]> = std::iter::once(&*texels).chain(smaller.iter().map(Vec::as_slice)).collect();
        // A texture that changes every frame keeps its image, and so its materials keep their sets.
        if let Some(ResidentTexture { image: Some(image), mean: old_mean, .. }) = &mut self.by_index[index]
            && image.info == info
        {
            *old_mean = mean;
            return uploads.image(image, &levels);
        }
        let image = DeviceImage::new(uploads.device, &format!("texture {}", texture.name), Kind::Texture, info)?;
        uploads.image(&image, &levels)?;
        self.replace(uploads, index, Some((*image.view, Some(image), mean)));
        Ok(())
    }
}

/// One texel of zeros, for a binding that must hold something.
pub fn blank(uploads: &mut Uploads) -> Result<DeviceImage> {
    let image = DeviceImage::new(
        uploads.device,
        "blank",
        Kind::Texture,
        ImageInfo::flat(Format::R8G8B8A8_UNORM, [1; 2], SAMPLED),
    )?;
    uploads.image(&image, &[&[0; 4]])?;
    Ok(image)
}
