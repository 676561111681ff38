//! Placed meshes.

use glam::DAffine3;

use super::{
    Handle, Material, Mesh, Probe, Scene,
    sealed::{AnyHandle, Checked},
};
use crate::{Result, error::ensure};

/// A mesh with a material, placed in the world: one object.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// The mesh that is drawn.
    pub mesh: Handle<Mesh>,
    /// The material that the mesh is drawn with.
    pub material: Handle<Material>,
    /// Its transform, which may mirror and may scale unevenly.
    pub world_from_object: DAffine3,
    /// Whether it is drawn into shadow maps. True by default.
    pub casts_shadow: bool,
    /// A bit mask. The instance is drawn into each probe whose [`layers`](Probe::layers) share a bit with it.
    /// 1 by default.
    pub layers: u32,
    /// The probe that it reflects, where it is within that probe's bounds. It is never drawn into that probe.
    pub probe: Option<Handle<Probe>>,
}

impl Instance {
    /// An object at `world_from_object`.
    pub fn new(mesh: Handle<Mesh>, material: Handle<Material>, world_from_object: DAffine3) -> Self {
        Self { mesh, material, world_from_object, casts_shadow: true, layers: 1, probe: None }
    }
}

impl Checked for Instance {
    fn check(&self, _: &Scene) -> Result<()> {
        ensure!(self.world_from_object.as_affine3a().is_finite(), "an instance's transform is not finite");
        Ok(())
    }

    fn references(&self, visit: &mut dyn FnMut(AnyHandle)) {
        visit(AnyHandle::Mesh(self.mesh));
        visit(AnyHandle::Material(self.material));
        self.probe.map(AnyHandle::Probe).map(visit);
    }
}
