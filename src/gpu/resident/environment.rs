//! The panorama and the table of reflectance, made only for frames that read them.

use std::sync::{Arc, OnceLock};

use ash::vk::{self, Format};
use half::f16;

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

/// What ambient light needs that is slow to work out. A warm-up prepares it, and a frame that comes first does its own.
#[derive(Default)]
pub struct AmbientTables(OnceLock<(Arc<Environment>, Vec<[f16; 2]>)>);

impl AmbientTables {
    pub fn prepare(&self) {
        self.0.get_or_init(|| (Environment::studio().into(), Environment::reflectance_table()));
    }

    fn studio(&self) -> Arc<Environment> {
        self.0.get().map_or_else(|| Environment::studio().into(), |(studio, _)| studio.clone())
    }

    fn reflectance(&self) -> Vec<[f16; 2]> {
        self.0.get().map_or_else(Environment::reflectance_table, |(_, table)| table.clone())
    }
}

#[derive(Default)]
pub struct Surroundings {
    panorama: Option<(Arc<Environment>, DeviceImage)>,
    reflectance: Option<DeviceImage>,
    blank: Option<DeviceImage>,
    studio: Option<Arc<Environment>>,
    committed: Committed,
}

/// Which of the images had been uploaded at the last commit.
#[derive(Default)]
struct Committed {
    panorama: bool,
    reflectance: bool,
    blank: bool,
}

fn upload(uploads: &mut Uploads, name: &str, info: ImageInfo, levels: &[&[u8]]) -> Result<DeviceImage> {
    let image =
        DeviceImage::new(uploads.device, name, Kind::Texture, ImageInfo { levels: levels.len() as u32, ..info })?;
    uploads.image(&image, levels)?;
    Ok(image)
}

impl Surroundings {
    pub fn update(
        &mut self,
        uploads: &mut Uploads,
        scene: &Scene,
        needs: &Needs,
        tables: &AmbientTables,
    ) -> Result<()> {
        let mut studio = || self.studio.get_or_insert_with(|| tables.studio()).clone();
        let wanted = scene.environment().cloned().or_else(|| needs.ambient.then(&mut studio));
        if wanted.as_ref().map(Arc::as_ptr) != self.panorama.as_ref().map(|(environment, _)| Arc::as_ptr(environment)) {
            uploads.retired.add(self.panorama.take());
            self.committed.panorama = false;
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
                Some(upload(uploads, "reflectance", info, &[bytemuck::cast_slice(&tables.reflectance())])?);
        }
        if self.blank.is_none() {
            self.blank = Some(textures::blank(uploads)?);
        }
        Ok(())
    }

    /// The uploads so far will run.
    pub fn commit(&mut self) {
        let (panorama, reflectance, blank) =
            (self.panorama.is_some(), self.reflectance.is_some(), self.blank.is_some());
        self.committed = Committed { panorama, reflectance, blank };
    }

    /// The uploads since the last commit will never run.
    pub fn cancel(&mut self) {
        self.panorama.take_if(|_| !self.committed.panorama);
        self.reflectance.take_if(|_| !self.committed.reflectance);
        self.blank.take_if(|_| !self.committed.blank);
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
