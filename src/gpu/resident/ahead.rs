//! Uploading a large scene in portions before its first frame.
//!
//! A frame stages all that it uploads at once, so a first frame would hold a whole extra copy of the scene. The
//! renderer cannot submit work itself. Instead the host may ask for portions, and submit and wait for each.

use super::{Resident, Shared, Uploads};
use crate::{Result, Scene, config::Cutout};

/// A portion ends with the item that takes it past this size. Less than this is left to the frame itself.
const PORTION_BYTES: usize = 16 << 20;

impl Resident {
    /// Uploads a portion of the meshes and textures that the device does not have yet. Returns false, having done
    /// nothing, if they come to no more than one portion.
    pub fn upload_portion(
        &mut self,
        uploads: &mut Uploads,
        shared: &mut Shared,
        scene: &Scene,
        cutout: Cutout,
    ) -> Result<bool> {
        if self.meshes.missing_bytes(scene) + self.textures.missing_bytes(scene) <= PORTION_BYTES {
            return Ok(false);
        }
        let copies = shared.copies(&self.identity);
        self.meshes.upload_missing(uploads, &mut copies.meshes, scene, PORTION_BYTES)?;
        self.textures.upload_missing(uploads, &mut copies.textures, scene, cutout, PORTION_BYTES)?;
        Ok(true)
    }
}
