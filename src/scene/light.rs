//! Punctual lights, in glTF's units.

use glam::{DVec3, Vec3};

use super::{Scene, sealed::Checked};
use crate::{Result, error::ensure};

/// A point, spot or directional light.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// Whether it is a point, spot or directional light.
    pub kind: LightKind,
    /// Where it is. A directional light ignores this.
    pub position: DVec3,
    /// The direction in which it shines, of any length. A point light ignores this.
    pub direction: Vec3,
    /// Linear colour times strength: candela, or lux for a directional light.
    pub intensity: Vec3,
    /// The distance at which it has faded to nothing; may be 0 or infinite. A directional light ignores this.
    pub range: f32,
    /// Whether it casts a shadow when shadows are on. True by default.
    pub casts_shadow: bool,
}

/// The shape of a [`Light`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum LightKind {
    /// Shines in all directions.
    Point,
    /// Shines in a cone. The angles are in radians from its axis.
    Spot {
        /// The angle at which it begins to fade.
        inner: f32,
        /// The angle at which it has faded to nothing: at most π/2.
        outer: f32,
    },
    /// Shines in one direction, from infinitely far away.
    Directional,
}

impl Light {
    /// A point light.
    pub fn point(position: DVec3, intensity: Vec3, range: f32) -> Self {
        Self { kind: LightKind::Point, position, direction: Vec3::NEG_Z, intensity, range, casts_shadow: true }
    }

    /// A directional light.
    pub fn directional(direction: Vec3, intensity: Vec3) -> Self {
        Self { kind: LightKind::Directional, direction, ..Self::point(DVec3::ZERO, intensity, f32::INFINITY) }
    }

    /// This light as a spot that shines along `direction`, fading between two angles from it.
    #[must_use]
    pub fn with_cone(self, direction: Vec3, inner: f32, outer: f32) -> Self {
        Self { kind: LightKind::Spot { inner, outer }, direction, ..self }
    }

    /// Whether its range or its cone has shrunk to nothing. Frames leave such a light out.
    pub(crate) fn reaches_nothing(&self) -> bool {
        match self.kind {
            LightKind::Point => self.range == 0.0,
            LightKind::Spot { outer, .. } => self.range == 0.0 || outer == 0.0,
            LightKind::Directional => false,
        }
    }

    /// Whether it reaches every distance.
    pub(crate) fn is_unbounded(&self) -> bool {
        // Beyond this the square of the range overflows an `f32`.
        self.kind == LightKind::Directional || self.range > 1e15
    }
}

impl Checked for Light {
    fn check(&self, _: &Scene) -> Result<()> {
        ensure!(self.position.as_vec3().is_finite(), "a light's position is not finite");
        ensure!(self.direction.try_normalize().is_some(), "a light's direction has no length");
        ensure!(
            self.intensity.is_finite() && self.intensity.min_element() >= 0.0,
            "a light's intensity is negative or not finite"
        );
        ensure!(self.range >= 0.0, "a light's range must be 0 or more, not {}", self.range);
        if let LightKind::Spot { inner, outer } = self.kind {
            ensure!(
                0.0 <= inner && inner <= outer && outer <= std::f32::consts::FRAC_PI_2,
                "a spot light's angles must keep 0 ≤ inner ≤ outer ≤ π/2, not {inner} and {outer}"
            );
        }
        Ok(())
    }
}
