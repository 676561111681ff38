//! A scene's copy on the device. Each frame uploads only the items that changed since the last.
//!
//! A recorded frame may yet be cancelled, so each part notes what it has changed since the last [`Resident::commit`],
//! and can go back to that. Meshes and textures that another renderer has uploaded are found through [`sharing`].

mod ahead;
mod alpha_coverage;
mod environment;
mod instances;
mod kinds;
mod materials;
mod meshes;
mod sharing;
mod shipped;
mod table;
mod texture_image;
mod textures;
mod upload;

use std::sync::Arc;

pub use self::{
    environment::{AmbientTables, Surroundings},
    kinds::{MaterialKind, MeshKind},
    materials::{ResidentMaterial, packed_textures},
    meshes::ResidentMesh,
    sharing::{Shared, Sharing},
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

    /// After an error this no longer matches the device. It must be cancelled, for the sake of those that it shares
    /// with, and then retired.
    pub fn update(
        &mut self,
        uploads: &mut Uploads,
        shared: &mut Shared,
        scene: &Scene,
        shot: &Shot,
        config: &Config,
        sets: &mut SetAllocator,
    ) -> Result<()> {
        let copies = shared.copies(&self.identity);
        self.meshes.update(uploads, &mut copies.meshes, scene, shot)?;
        self.textures.update(uploads, &mut copies.textures, scene, config.cutout)?;
        self.materials.update(uploads, scene, &self.textures, config.anisotropy, sets)?;
        self.instances.update(uploads, scene, shot)
    }

    /// The uploads so far will run.
    pub fn commit(&mut self) {
        self.meshes.commit();
        self.textures.commit();
        self.materials.commit();
        self.instances.commit();
    }

    /// The uploads since the last commit will never run. The next update lists them again, from the scene as it is then.
    pub fn cancel(&mut self, shared: &mut Shared) {
        self.meshes.cancel();
        self.textures.cancel(&mut shared.copies(&self.identity).textures);
        self.materials.cancel();
        self.instances.cancel();
    }
}
