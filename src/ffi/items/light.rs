//! Punctual lights.

use std::{f32::consts::FRAC_PI_4, mem::MaybeUninit};

use bytemuck::CheckedBitPattern;
use glam::{DVec3, Vec3};

use super::{Described, Lent, add, get, init, set};
use crate::{
    Result,
    ffi::{
        arguments::known,
        call::{TlError, TlResult},
        growable::growable,
        handle::TlHandle,
        scene::TlScene,
        zeros::Zeros,
    },
    scene::{Light, LightKind},
};

/// The shape of a light.
#[repr(C)]
#[derive(Clone, Copy, CheckedBitPattern)]
pub enum TlLightKind {
    TL_LIGHT_POINT = 0,
    TL_LIGHT_SPOT = 1,
    TL_LIGHT_DIRECTIONAL = 2,
}

/// A punctual light, in glTF's units.
#[repr(C)]
pub struct TlLight {
    pub struct_size: u32,
    pub kind: MaybeUninit<TlLightKind>,
    pub position: [f64; 3],
    /// The direction that it shines in, of any length. -Z by default.
    pub direction: [f32; 3],
    /// Colour times strength: candela, or lux for a directional light.
    pub intensity: [f32; 3],
    /// The distance at which it has faded to nothing. Infinite by default; see TL_ZERO.
    pub range: f32,
    /// Where a spot begins to fade, in radians from its axis.
    pub inner_angle: f32,
    /// Where a spot's cone ends: at most pi / 2, and pi / 4 by default; see TL_ZERO.
    pub outer_angle: f32,
    /// It casts no shadow even when shadows are on.
    pub no_shadow: bool,
    /// TL_ZERO_IS_DEFAULT or TL_ZERO_IS_ZERO. A call that fills the struct keeps this, and writes accordingly.
    pub zeros: u64,
}

growable!(TlLight[zeros]);

impl Described for TlLight {
    type Item = Light;
    const ZEROS_OFFSET: Option<usize> = Some(std::mem::offset_of!(Self, zeros));

    unsafe fn to_item(&self) -> Result<Light> {
        let zeros = Zeros::given(self.zeros)?;
        let (inner, outer) = (self.inner_angle, zeros.float(self.outer_angle, FRAC_PI_4));
        Ok(Light {
            kind: match known(self.kind)? {
                TlLightKind::TL_LIGHT_POINT => LightKind::Point,
                TlLightKind::TL_LIGHT_SPOT => LightKind::Spot { inner, outer },
                TlLightKind::TL_LIGHT_DIRECTIONAL => LightKind::Directional,
            },
            position: self.position.into(),
            direction: zeros.value(self.direction.into(), Vec3::NEG_Z),
            intensity: self.intensity.into(),
            range: zeros.float(self.range, f32::INFINITY),
            casts_shadow: !self.no_shadow,
        })
    }

    fn from_item(light: &Light, _: &mut Lent) -> Self {
        let (kind, inner_angle, outer_angle) = match light.kind {
            LightKind::Point => (TlLightKind::TL_LIGHT_POINT, 0.0, FRAC_PI_4),
            LightKind::Spot { inner, outer } => (TlLightKind::TL_LIGHT_SPOT, inner, outer),
            LightKind::Directional => (TlLightKind::TL_LIGHT_DIRECTIONAL, 0.0, FRAC_PI_4),
        };
        Self {
            struct_size: 0,
            kind: MaybeUninit::new(kind),
            position: light.position.into(),
            direction: light.direction.into(),
            intensity: light.intensity.into(),
            range: light.range,
            inner_angle,
            outer_angle,
            no_shadow: !light.casts_shadow,
            zeros: 0,
        }
    }

    fn with_zeros(self, zeros: Zeros) -> Self {
        // SAFETY: `from_item` wrote it.
        let is_spot = matches!(unsafe { self.kind.assume_init() }, TlLightKind::TL_LIGHT_SPOT);
        let (range, outer_angle) = (zeros.float_field(self.range), zeros.field_if_used(self.outer_angle, is_spot));
        Self { range, outer_angle, zeros: zeros.field(), ..self }
    }
}

/// Writes the defaults: a point light at the origin, with no intensity and an infinite range.
/// `size` is sizeof(TlLight). It sets `struct_size`, and `zeros` to TL_ZERO_IS_ZERO.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_light_init(light: *mut TlLight, size: usize, error: *mut TlError) -> TlResult {
    let defaults = TlLight::from_item(&Light::point(DVec3::ZERO, Vec3::ZERO, f32::INFINITY), &mut Lent::default());
    init(light, size, defaults, error)
}

/// Adds a light.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_add_light(
    scene: *mut TlScene,
    light: *const TlLight,
    handle: *mut TlHandle,
    error: *mut TlError,
) -> TlResult {
    add(scene, light, handle, error)
}

/// Moves or changes a light.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_set_light(
    scene: *mut TlScene,
    handle: TlHandle,
    light: *const TlLight,
    error: *mut TlError,
) -> TlResult {
    set(scene, handle, light, error)
}

/// Reads a light.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_get_light(
    scene: *mut TlScene,
    handle: TlHandle,
    light: *mut TlLight,
    error: *mut TlError,
) -> TlResult {
    get(scene, handle, light, error)
}
