//! Materials' images, with their mipmaps.

use std::sync::Arc;

use ash::vk::{self, Format, Handle as _};
use glam::Vec4;

pub use super::texture_image::SAMPLED;
use super::{
    Uploads, alpha_coverage,
    sharing::{Catalog, Version},
    texture_image::{TextureFacts, TextureImage},
};
use crate::{
    Result, Scene,
    config::Cutout,
    description::counts::CountedTexture,
    format::FormatInfo,
    gpu::objects::{DeviceImage, ImageInfo, Kind},
    scene::{Handle, HostImage, Texels, Texture, TextureFormat},
};

type TextureCatalog = Catalog<DeviceImage, TextureFacts>;

/// A texture as its traffic is priced.
#[derive(Debug, Clone, Copy, PartialEq)]
struct TextureLayout {
    /// The format that was shipped, even where the device lacks it and holds the texture decoded. For Basis Universal
    /// it is the format that was transcoded to.
    priced_format: Format,
    /// The size of the first level on the device.
    size: [u32; 3],
    levels: u32,
}

pub struct ResidentTexture {
    pub view: vk::ImageView,
    /// Identifies the view. Its handle cannot, because a driver may reuse the handle of a destroyed view.
    pub serial: u64,
    /// `None` for a texture that the host has lent.
    image: Option<Arc<DeviceImage>>,
    /// The mean of its texels as they are stored, without decoding sRGB.
    pub mean: Vec4,
    /// `None` for a host's view that the host has not described.
    layout: Option<TextureLayout>,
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
    /// The indices that have changed since the last commit, and whether each was uploaded here.
    uncommitted: Vec<(usize, bool)>,
}

impl ResidentTexture {
    /// The texture as the ledger prices it, and its number of levels. `None` for a host's view that is not described.
    pub fn counted(&self, name: &str) -> Option<(CountedTexture, u32)> {
        let TextureLayout { priced_format: format, size, levels } = self.layout?;
        let is_compressible = [Format::R8G8B8A8_SRGB, Format::R8G8B8A8_UNORM].contains(&format);
        let (name, format, has_alpha) = (name.into(), FormatInfo::of(format).ok()?, self.mean.w < 0.999);
        Some((CountedTexture { name, format, size, is_compressible, has_alpha }, levels))
    }
}

impl Textures {
    pub fn get(&self, texture: Handle<Texture>) -> &ResidentTexture {
        self.by_index[texture.index() as usize].as_ref().expect("the scene keeps a material's textures alive")
    }

    pub fn update(
        &mut self,
        uploads: &mut Uploads,
        catalog: &mut TextureCatalog,
        scene: &Scene,
        cutout: Cutout,
    ) -> Result<()> {
        self.start_update(scene, cutout);
        (0..self.by_index.len()).try_for_each(|index| self.update_one(uploads, catalog, scene, index))
    }

    pub fn commit(&mut self) {
        self.uncommitted.clear();
    }

    /// The images stay, to be filled by the next update.
    pub fn cancel(&mut self, catalog: &mut TextureCatalog) {
        for (index, was_uploaded) in self.uncommitted.drain(..) {
            let version = std::mem::take(&mut self.versions[index]);
            if was_uploaded {
                catalog.withdraw(index, version);
            }
        }
    }

    /// Whether the device has no version of the texture, or only an image whose upload was cancelled.
    fn is_missing(&self, index: usize) -> bool {
        self.by_index.get(index).is_none_or(|texture| texture.is_none() || self.versions[index] == Version::default())
    }

    /// The bytes of the images that the device has no version of.
    pub fn missing_bytes(&self, scene: &Scene) -> usize {
        let missing = scene.textures.iter().filter(|&(handle, _)| self.is_missing(handle.index() as usize));
        let bytes = |texture: &Texture| match &texture.texels {
            // A compressed texture takes about as much if the device needs it decoded.
            Texels::Bytes(..) | Texels::Shipped(_) => TextureFormat::Linear8.info().bytes(texture.size) as usize,
            Texels::Field(_) | Texels::Borrowed(..) => 0,
        };
        missing.map(|(_, texture)| bytes(texture)).sum()
    }

    /// Uploads missing textures until `bytes` are staged.
    pub fn upload_missing(
        &mut self,
        uploads: &mut Uploads,
        catalog: &mut TextureCatalog,
        scene: &Scene,
        cutout: Cutout,
        bytes: usize,
    ) -> Result<()> {
        self.start_update(scene, cutout);
        for index in 0..self.by_index.len() {
            if self.is_missing(index) && uploads.staging.total < bytes {
                self.update_one(uploads, catalog, scene, index)?;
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

    fn update_one(
        &mut self,
        uploads: &mut Uploads,
        catalog: &mut TextureCatalog,
        scene: &Scene,
        index: usize,
    ) -> Result<()> {
        let slot = &scene.textures.slots()[index];
        // A file's own mip levels are used as they are, whatever the cutoff.
        let makes_mipmaps = slot.item.as_ref().is_some_and(|texture| matches!(texture.texels, Texels::Bytes(..)));
        let version = Version { revision: slot.revision, cutoff: self.wanted_cutoffs[index].filter(|_| makes_mipmaps) };
        if std::mem::replace(&mut self.versions[index], version) == version {
            return Ok(());
        }
        self.seen += 1;
        let mut is_uploaded = false;
        match (&slot.item, catalog.find(index, version)) {
            (None, _) => self.replace(uploads, index, None),
            (Some(_), Some((image, facts))) => self.show(uploads, index, image, facts),
            (Some(texture), None) => is_uploaded = self.upload(uploads, catalog, index, texture)?,
        }
        self.uncommitted.push((index, is_uploaded));
        Ok(())
    }

    fn replace(&mut self, uploads: &mut Uploads, index: usize, new: Option<ResidentTexture>) {
        self.serial += 1;
        let new = new.map(|new| ResidentTexture { serial: self.serial, ..new });
        uploads.retired.add(std::mem::replace(&mut self.by_index[index], new));
    }

    /// Has `image` stand for the texture. If it did before, the texture's materials keep their sets.
    fn show(&mut self, uploads: &mut Uploads, index: usize, image: Arc<DeviceImage>, facts: TextureFacts) {
        let (TextureFacts { priced_format, mean }, ImageInfo { size, levels, .. }) = (facts, image.info);
        let layout = Some(TextureLayout { priced_format, size, levels });
        match &mut self.by_index[index] {
            Some(old) if old.image.as_ref().is_some_and(|old| Arc::ptr_eq(old, &image)) => {
                (old.mean, old.layout) = (mean, layout)
            }
            _ => {
                let new = ResidentTexture { view: *image.view, serial: 0, image: Some(image), mean, layout };
                self.replace(uploads, index, Some(new));
            }
        }
    }

    /// Returns false for a host's view, which needs no upload.
    fn upload(
        &mut self,
        uploads: &mut Uploads,
        catalog: &mut TextureCatalog,
        index: usize,
        texture: &Texture,
    ) -> Result<bool> {
        let version = self.versions[index];
        let TextureImage { info, levels, priced_format, mean } = match &texture.texels {
            Texels::Bytes(format, rgba) => {
                TextureImage::of_rgba(uploads, texture, *format, rgba.as_slice().into(), version.cutoff)
            }
            Texels::Shipped(image) => TextureImage::of_shipped(uploads, texture, image)?,
            Texels::Field(texels) => TextureImage::of_field(uploads, texture, bytemuck::cast_slice(texels))?,
            &Texels::Borrowed(view, described) => {
                self.replace(uploads, index, Some(borrowed(texture, view, described)));
                return Ok(false);
            }
        };
        let levels: Vec<&[u8]> = levels.iter().map(AsRef::as_ref).collect();
        // A texture that changes every frame keeps its image.
        let old = self.by_index[index].as_ref().and_then(|old| old.image.as_ref());
        let image = match old.filter(|old| old.info == info && catalog.may_overwrite(index, version.revision, old)) {
            Some(old) => old.clone(),
            None => DeviceImage::new(uploads.device, &format!("texture {}", texture.name), Kind::Texture, info)?.into(),
        };
        uploads.image(&image, &levels)?;
        let facts = TextureFacts { priced_format, mean };
        catalog.publish(index, version, &image, facts);
        self.show(uploads, index, image, facts);
        Ok(true)
    }
}

fn borrowed(texture: &Texture, view: u64, described: Option<HostImage>) -> ResidentTexture {
    let layout = |HostImage { format, levels }| TextureLayout { priced_format: format, size: texture.size, levels };
    ResidentTexture {
        view: vk::ImageView::from_raw(view),
        serial: 0,
        image: None,
        mean: Vec4::ONE,
        layout: described.map(layout),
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
