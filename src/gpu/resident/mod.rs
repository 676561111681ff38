//! A scene's copy on the device. Each frame uploads only the items that changed since the last.

mod ahead;
mod alpha_coverage;
mod environment;
mod instances;
mod materials;
mod meshes;
mod shipped;
mod table;
mod texture_image;
mod textures;
mod upload;

use std::sync::Arc;

pub use self::{
    environment::Surroundings,
    materials::{ResidentMaterial, packed_textures},
    meshes::ResidentMesh,
    upload::{Staging, Uploads},
};
use self::{instances::Instances, materials::Materials, meshes::Meshes, textures::Textures};
use super::objects::SetAllocator;
use crate::{Config, Result, Scene, frame::Shot};

pub struct Resident {
    identity: Arc<()>,
    pub meshes: Meshes,
    pub textures: Textures,
    pub materials: Materials,
    pub instances: Instances,
}

impl Resident {
    pub fn new(scene: &Scene) -> Self {
        let (meshes, textures, materials, instances) = Default::default();
        Self { identity: scene.identity.0.clone(), meshes, textures, materials, instances }
    }

    /// The mesh of a batch, by its index in the scene.
    pub fn mesh(&self, index: u32) -> &ResidentMesh {
        self.meshes.by_index[index as usize].as_ref().expect("empty meshes are culled")
    }

    /// The material of a batch, by its index in the scene.
    pub fn material(&self, index: u32) -> &ResidentMaterial {
        self.materials.by_index[index as usize].as_ref().expect("the scene keeps it alive")
    }

    pub fn is_of(&self, scene: &Scene) -> bool {
        Arc::ptr_eq(&self.identity, &scene.identity.0)
    }

    /// After an error, or if the uploads are never recorded, this no longer matches the device and must be retired.
    pub fn update(
        &mut self,
        uploads: &mut Uploads,
        scene: &Scene,
        shot: &Shot,
        config: &Config,
        sets: &mut SetAllocator,
    ) -> Result<()> {
        self.meshes.update(uploads, scene, shot)?;
        self.textures.update(uploads, scene, config.cutout)?;
        self.materials.update(uploads, scene, &self.textures, config.anisotropy, sets)?;
        self.instances.update(uploads, scene, shot)
    }
}
