//! The panorama and the table of reflectance, made only for frames that read them.

use std::sync::Arc;

use ash::vk::{self, Format};

use super::{
    Uploads,
    textures::{self, SAMPLED},
};
use crate::{
    Result, Scene,
    description::counts::CountedTexture,
    format::FormatInfo,
    frame::Needs,
    gpu::objects::{DeviceImage, ImageInfo, Kind},
    scene::Environment,
};

#[derive(Default)]
pub struct Surroundings {
    panorama: Option<(Arc<Environment>, DeviceImage)>,
    reflectance: Option<DeviceImage>,
    blank: Option<DeviceImage>,
    studio: Option<Arc<Environment>>,
}

fn upload(uploads: &mut Uploads, name: &str, info: ImageInfo, levels: &[&[u8]]) -> Result<DeviceImage> {
    let image =
        DeviceImage::new(uploads.device, name, Kind::Texture, ImageInfo { levels: levels.len() as u32, ..info })?;
    uploads.image(&image, levels)?;
    Ok(image)
}

impl Surroundings {
    pub fn update(&mut self, uploads: &mut Uploads, scene: &Scene, needs: &Needs) -> Result<()> {
        let mut studio = || self.studio.get_or_insert_with(|| Environment::studio().into()).clone();
        let wanted = scene.environment().cloned().or_else(|| needs.ambient.then(&mut studio));
        if wanted.as_ref().map(Arc::as_ptr) != self.panorama.as_ref().map(|(environment, _)| Arc::as_ptr(environment)) {
            uploads.retired.add(self.panorama.take());
            if let Some(environment) = wanted {
                let levels: Vec<_> = environment.levels.iter().map(|level| bytemuck::cast_slice(level)).collect();
                let image = upload(
                    uploads,
                    "environment",
                    ImageInfo::flat(Format::R16G16B16A16_SFLOAT, environment.size, SAMPLED),
                    &levels,
                )?;
                self.panorama = Some((environment, image));
            }
        }
        if self.reflectance.is_none() && (needs.ambient || needs.probes) {
            let info = ImageInfo::flat(Format::R16G16_SFLOAT, [Environment::TABLE_SIZE as u32; 2], SAMPLED);
            self.reflectance =
                Some(upload(uploads, "reflectance", info, &[bytemuck::cast_slice(&Environment::reflectance_table())])?);
        }
        if self.blank.is_none() {
            self.blank = Some(textures::blank(uploads)?);
        }
        Ok(())
    }

    pub fn environment(&self) -> Option<&Environment> {
        self.panorama.as_ref().map(|(environment, _)| &**environment)
    }

    /// The panorama as the ledger prices it, and its number of levels.
    pub fn counted(&self) -> Option<(CountedTexture, u32)> {
        let ImageInfo { format, size, levels, .. } = self.panorama.as_ref()?.1.info;
        let (name, format) = ("environment".into(), FormatInfo::of(format).ok()?);
        Some((CountedTexture { name, format, size, is_compressible: false, has_alpha: false }, levels))
    }

    /// The panorama and the table.
    pub fn views(&self) -> [vk::ImageView; 2] {
        let images = [self.panorama.as_ref().map(|(_, image)| image), self.reflectance.as_ref()];
        images.map(|image| *image.or(self.blank.as_ref()).expect("they are updated before they are bound").view)
    }
}
