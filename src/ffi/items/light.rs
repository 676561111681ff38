//! Punctual lights.

use std::{f32::consts::FRAC_PI_4, mem::MaybeUninit};

use bytemuck::CheckedBitPattern;
use glam::Vec3;

use super::{Described, Lent, add, get, set};
use crate::{
    Result,
    ffi::{
        arguments::{given, known},
        call::{TlError, TlResult},
        growable::growable,
        handle::TlHandle,
        scene::TlScene,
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
    /// The distance at which it has faded to nothing. Infinite by default.
    pub range: f32,
    /// Where a spot begins to fade, in radians from its axis.
    pub inner_angle: f32,
    /// Where a spot's cone ends: at most pi / 2, and pi / 4 by default.
    pub outer_angle: f32,
    /// It casts no shadow even when shadows are on.
    pub no_shadow: bool,
}

growable!(TlLight);

impl Described for TlLight {
    type Item = Light;

    unsafe fn to_item(&self) -> Result<Light> {
        let (inner, outer) = (self.inner_angle, given(self.outer_angle).unwrap_or(FRAC_PI_4));
        Ok(Light {
            kind: match known(self.kind)? {
                TlLightKind::TL_LIGHT_POINT => LightKind::Point,
                TlLightKind::TL_LIGHT_SPOT => LightKind::Spot { inner, outer },
                TlLightKind::TL_LIGHT_DIRECTIONAL => LightKind::Directional,
            },
            position: self.position.into(),
            direction: given(self.direction).map_or(Vec3::NEG_Z, Vec3::from),
            intensity: self.intensity.into(),
            range: given(self.range).unwrap_or(f32::INFINITY),
            casts_shadow: !self.no_shadow,
        })
    }

    fn from_item(light: &Light, _: &mut Lent) -> Self {
        let (kind, inner_angle, outer_angle) = match light.kind {
            LightKind::Point => (TlLightKind::TL_LIGHT_POINT, 0.0, 0.0),
            LightKind::Spot { inner, outer } => (TlLightKind::TL_LIGHT_SPOT, inner, outer),
            LightKind::Directional => (TlLightKind::TL_LIGHT_DIRECTIONAL, 0.0, 0.0),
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
        }
    }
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
