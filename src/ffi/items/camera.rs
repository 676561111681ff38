//! Cameras.

use std::{ffi::c_char, mem::MaybeUninit};

use bytemuck::CheckedBitPattern;
use glam::{DQuat, DVec3, Mat4};

use super::{Described, Lent, add, fill_item, get, init, set};
use crate::{
    Result,
    ffi::{
        arguments::{given, known, name, object, slice},
        call::{TlError, TlResult},
        growable::{Growable, growable},
        handle::TlHandle,
        scene::{TlBounds, TlScene},
        zeros::Zeros,
    },
    scene::{Camera, Projection},
};

/// How view space maps to the picture. Except with a matrix, the width follows from the target's shape.
#[repr(C)]
#[derive(Clone, Copy, CheckedBitPattern)]
#[allow(dead_code, reason = "C makes its values")]
pub enum TlProjection {
    TL_PROJECTION_PERSPECTIVE = 0,
    TL_PROJECTION_ORTHOGRAPHIC = 1,
    TL_PROJECTION_MATRIX = 2,
}

/// A point of view. It looks along its own -Z with +Y up.
#[repr(C)]
pub struct TlCamera {
    pub struct_size: u32,
    pub name: *const c_char,
    pub position: [f64; 3],
    /// The unit quaternion x, y, z, w that turns view space into world space. None by default.
    pub rotation: [f64; 4],
    pub projection: MaybeUninit<TlProjection>,
    /// Perspective: the vertical field of view in radians; 50 degrees by default.
    pub yfov: f64,
    /// Orthographic: half the height of the view; 1 by default.
    pub half_height: f64,
    /// In perspective, 0.1 by default.
    pub near_distance: f64,
    /// In perspective, infinite by default.
    pub far_distance: f64,
    /// The host's own matrix from view space to Vulkan's clip space (Y down, depth 0 to 1): perspective or
    /// orthographic, centred or not, reversed or not. Its planes are kept; the depth buffer is always reversed.
    pub matrix: [f32; 16],
    /// TL_ZERO_IS_DEFAULT or TL_ZERO_IS_ZERO. A call that fills the struct keeps this, and writes accordingly.
    pub zeros: u64,
}

growable!(TlCamera[zeros]);

const DEFAULT_NEAR: f64 = 0.1;
const DEFAULT_HALF_HEIGHT: f64 = 1.0;

impl TlCamera {
    fn unnamed(camera: &Camera) -> Self {
        let placed = Self { position: camera.position.into(), rotation: camera.rotation.into(), ..Self::zeroed() };
        match camera.projection {
            Projection::Perspective { yfov, near, far } => {
                Self { yfov, near_distance: near, far_distance: far, ..placed }
            }
            Projection::Orthographic { half_height, near, far } => {
                let projection = MaybeUninit::new(TlProjection::TL_PROJECTION_ORTHOGRAPHIC);
                Self { projection, half_height, near_distance: near, far_distance: far, ..placed }
            }
            Projection::Matrix(matrix) => {
                let projection = MaybeUninit::new(TlProjection::TL_PROJECTION_MATRIX);
                Self { projection, matrix: matrix.to_cols_array(), ..placed }
            }
        }
    }
}

impl Described for TlCamera {
    type Item = Camera;
    const ZEROS_OFFSET: Option<usize> = Some(std::mem::offset_of!(Self, zeros));

    unsafe fn to_item(&self) -> Result<Camera> {
        let (zeros, near, far) = (Zeros::given(self.zeros)?, self.near_distance, self.far_distance);
        let projection = match known(self.projection)? {
            TlProjection::TL_PROJECTION_PERSPECTIVE => Projection::Perspective {
                yfov: zeros.value(self.yfov, Camera::DEFAULT_YFOV),
                near: zeros.value(near, DEFAULT_NEAR),
                far: zeros.value(far, f64::INFINITY),
            },
            TlProjection::TL_PROJECTION_ORTHOGRAPHIC => {
                Projection::Orthographic { half_height: zeros.value(self.half_height, DEFAULT_HALF_HEIGHT), near, far }
            }
            TlProjection::TL_PROJECTION_MATRIX => Projection::Matrix(Mat4::from_cols_array(&self.matrix)),
        };
        let rotation = DQuat::from_array(zeros.value(self.rotation, DQuat::IDENTITY.into()));
        Ok(Camera { name: name(self.name)?, ..Camera::new(self.position.into(), rotation, projection) })
    }

    fn from_item(camera: &Camera, lent: &mut Lent) -> Self {
        Self { name: lent.text(&camera.name), ..Self::unnamed(camera) }
    }

    fn with_zeros(self, zeros: Zeros) -> Self {
        if zeros == Zeros::AreDefaults {
            return self;
        }
        // Another projection's fields are 0, and must still give their defaults if the caller changes to it.
        let yfov = given(self.yfov).unwrap_or(Camera::DEFAULT_YFOV);
        Self { yfov, half_height: given(self.half_height).unwrap_or(DEFAULT_HALF_HEIGHT), zeros: zeros.field(), ..self }
    }
}

/// Writes the defaults: a perspective camera at the origin.
/// `size` is sizeof(TlCamera). It sets `struct_size`, and `zeros` to TL_ZERO_IS_ZERO.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_camera_init(camera: *mut TlCamera, size: usize, error: *mut TlError) -> TlResult {
    let projection = Projection::Perspective { yfov: Camera::DEFAULT_YFOV, near: DEFAULT_NEAR, far: f64::INFINITY };
    let defaults = TlCamera::unnamed(&Camera::new(DVec3::ZERO, DQuat::IDENTITY, projection));
    init(camera, size, defaults, error)
}

/// A perspective camera at `eye` that faces `target` with +Y up. Its near plane is a thousandth of the way there.
/// cbindgen:ptrs-as-arrays=[[eye;3], [target;3]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_camera_look_at(
    eye: *const f64,
    target: *const f64,
    camera: *mut TlCamera,
    error: *mut TlError,
) -> TlResult {
    let point = |pointer| slice(pointer, 3, "coordinates").map(DVec3::from_slice);
    fill_item(error, camera, || Ok(TlCamera::unnamed(&Camera::look_at(point(eye)?, point(target)?))))
}

/// A camera, in front and a little above, that sees all of `bounds` in a picture whose width / height is `aspect`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_camera_framing(
    bounds: *const TlBounds,
    aspect: f64,
    camera: *mut TlCamera,
    error: *mut TlError,
) -> TlResult {
    fill_item(error, camera, || Ok(TlCamera::unnamed(&Camera::framing((*object(bounds)?).into(), aspect))))
}

/// Adds a camera.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_add_camera(
    scene: *mut TlScene,
    camera: *const TlCamera,
    handle: *mut TlHandle,
    error: *mut TlError,
) -> TlResult {
    add(scene, camera, handle, error)
}

/// Moves or changes a camera.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_set_camera(
    scene: *mut TlScene,
    handle: TlHandle,
    camera: *const TlCamera,
    error: *mut TlError,
) -> TlResult {
    set(scene, handle, camera, error)
}

/// Reads a camera.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_get_camera(
    scene: *mut TlScene,
    handle: TlHandle,
    camera: *mut TlCamera,
    error: *mut TlError,
) -> TlResult {
    get(scene, handle, camera, error)
}
