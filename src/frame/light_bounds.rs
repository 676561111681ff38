//! The space that a light reaches. Light culling and shadow placement both start from it.

use std::f32::consts::FRAC_PI_4;

use glam::DVec3;

use crate::scene::{Light, LightKind};

/// The half angle from which a spot light is treated as a point light. A wider cone is no smaller than the sphere
/// around it, and does not fit one shadow map.
pub const WIDEST_CONE: f32 = 60.0_f32.to_radians();

/// The centre and radius of the smallest sphere around all that a light reaches, if the light has a range.
pub fn bounding_sphere(light: &Light) -> Option<(DVec3, f64)> {
    // Both are shares of the range. A narrow cone's sphere passes through its tip, and a wide cone's is centred on
    // its rim.
    let (offset, radius) = match light.kind {
        _ if light.is_unbounded() => return None,
        LightKind::Spot { outer, .. } if outer < FRAC_PI_4 => (0.5 / outer.cos(), 0.5 / outer.cos()),
        LightKind::Spot { outer, .. } => (outer.cos(), outer.sin()),
        _ => return Some((light.position, light.range.into())),
    };
    let center = light.position + (light.direction.normalize() * offset * light.range).as_dvec3();
    Some((center, (radius * light.range).into()))
}
