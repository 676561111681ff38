//! Reflection probes.

use glam::DVec3;

use super::{Bounds, Scene, sealed::Checked};
use crate::{Result, error::ensure};

/// A cube map that is drawn whenever what it shows has changed, and reflected by the instances that name it as their
/// [`probe`](super::Instance::probe). A scene holds at most eight.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Probe {
    /// Where the cube map is drawn from.
    pub position: DVec3,
    /// Surfaces outside this box reflect the environment instead.
    pub bounds: Bounds,
    /// Instances whose [`layers`](super::Instance::layers) share a bit with these are drawn into it. All by default.
    pub layers: u32,
}

impl Probe {
    /// The most probes that a scene can hold.
    pub(crate) const LIMIT: usize = 8;

    /// A probe at `position` for the surfaces within `bounds`.
    pub fn new(position: DVec3, bounds: Bounds) -> Self {
        Self { position, bounds, layers: u32::MAX }
    }
}

impl Checked for Probe {
    const LIMIT: usize = Probe::LIMIT;

    fn check(&self, _: &Scene) -> Result<()> {
        ensure!(self.position.as_vec3().is_finite(), "a probe's position is not finite");
        ensure!(
            self.bounds.radius() > 0.0 && self.bounds.radius().is_finite(),
            "a probe's bounds are empty or not finite"
        );
        Ok(())
    }
}
