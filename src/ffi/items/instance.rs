//! Placed meshes.

use glam::{DAffine3, DMat4, DVec4};

use super::{Described, Lent, add, get, set};
use crate::{
    Result,
    error::ensure,
    ffi::{
        arguments::given,
        call::{TlError, TlResult},
        growable::growable,
        handle::{TlHandle, pack, unpack, unpack_optional},
        scene::TlScene,
    },
    scene::Instance,
};

/// A mesh with a material, placed in the world: one object.
#[repr(C)]
pub struct TlInstance {
    pub struct_size: u32,
    pub mesh: TlHandle,
    pub material: TlHandle,
    /// It may mirror, and scale unevenly. The identity by default.
    pub world_from_object: [f64; 16],
    /// The probe that it reflects, where it is within that probe's bounds. It is never drawn into that probe.
    pub probe: TlHandle,
    /// It is drawn into each probe whose layers share a bit with the instance's. 1 by default.
    pub layers: u32,
    /// Keeps it out of every probe, whatever its layers.
    pub no_layers: bool,
    /// Keeps it out of shadow maps.
    pub no_shadow: bool,
}

growable!(TlInstance);

impl Described for TlInstance {
    type Item = Instance;

    unsafe fn to_item(&self) -> Result<Instance> {
        let matrix = given(self.world_from_object).as_ref().map_or(DMat4::IDENTITY, DMat4::from_cols_array);
        ensure!(
            matrix.row(3).abs_diff_eq(DVec4::W, 1e-5),
            "an instance's matrix must be column-major, with the last row 0, 0, 0, 1"
        );
        let default = Instance::new(unpack(self.mesh)?, unpack(self.material)?, DAffine3::from_mat4(matrix));
        Ok(Instance {
            probe: unpack_optional(self.probe)?,
            layers: if self.no_layers { 0 } else { given(self.layers).unwrap_or(default.layers) },
            casts_shadow: !self.no_shadow,
            ..default
        })
    }

    fn from_item(instance: &Instance, _: &mut Lent) -> Self {
        Self {
            struct_size: 0,
            mesh: pack(instance.mesh),
            material: pack(instance.material),
            world_from_object: DMat4::from(instance.world_from_object).to_cols_array(),
            probe: instance.probe.map_or(0, pack),
            layers: instance.layers,
            no_layers: instance.layers == 0,
            no_shadow: !instance.casts_shadow,
        }
    }
}

/// Adds an object.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_add_instance(
    scene: *mut TlScene,
    instance: *const TlInstance,
    handle: *mut TlHandle,
    error: *mut TlError,
) -> TlResult {
    add(scene, instance, handle, error)
}

/// Moves or changes an object.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_set_instance(
    scene: *mut TlScene,
    handle: TlHandle,
    instance: *const TlInstance,
    error: *mut TlError,
) -> TlResult {
    set(scene, handle, instance, error)
}

/// Reads an object.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_get_instance(
    scene: *mut TlScene,
    handle: TlHandle,
    instance: *mut TlInstance,
    error: *mut TlError,
) -> TlResult {
    get(scene, handle, instance, error)
}
