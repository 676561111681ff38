//! Placed meshes.

use glam::{DAffine3, DMat4, DVec4};

use super::{Described, Lent, add, get, init, set};
use crate::{
    Result,
    error::ensure,
    ffi::{
        call::{TlError, TlResult},
        growable::{Growable, growable},
        handle::{TlHandle, pack, unpack, unpack_optional},
        scene::TlScene,
        zeros::Zeros,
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
    /// TL_ZERO_IS_DEFAULT or TL_ZERO_IS_ZERO. A call that fills the struct keeps this, and writes accordingly.
    pub zeros: u64,
}

growable!(TlInstance[zeros]);

impl Described for TlInstance {
    type Item = Instance;
    const ZEROS_OFFSET: Option<usize> = Some(std::mem::offset_of!(Self, zeros));

    unsafe fn to_item(&self) -> Result<Instance> {
        let zeros = Zeros::given(self.zeros)?;
        let matrix = DMat4::from_cols_array(&zeros.value(self.world_from_object, DMat4::IDENTITY.to_cols_array()));
        ensure!(
            matrix.row(3).abs_diff_eq(DVec4::W, 1e-5),
            "an instance's matrix must be column-major, with the last row 0, 0, 0, 1"
        );
        let default = Instance::new(unpack(self.mesh)?, unpack(self.material)?, DAffine3::from_mat4(matrix));
        Ok(Instance {
            probe: unpack_optional(self.probe)?,
            layers: if self.no_layers { 0 } else { zeros.value(self.layers, default.layers) },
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
            no_layers: false,
            no_shadow: !instance.casts_shadow,
            zeros: 0,
        }
    }

    fn with_zeros(self, zeros: Zeros) -> Self {
        Self { no_layers: self.layers == 0 && zeros == Zeros::AreDefaults, zeros: zeros.field(), ..self }
    }
}

/// Writes the defaults: an object at the origin, in layer 1, that has yet to be given its mesh and material.
/// `size` is sizeof(TlInstance). It sets `struct_size`, and `zeros` to TL_ZERO_IS_ZERO.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_instance_init(instance: *mut TlInstance, size: usize, error: *mut TlError) -> TlResult {
    let defaults = TlInstance { world_from_object: DMat4::IDENTITY.to_cols_array(), layers: 1, ..TlInstance::zeroed() };
    init(instance, size, defaults, error)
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
