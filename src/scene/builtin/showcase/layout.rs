//! Where things stand on the terrace, in metres.

use std::f64::consts::{PI, TAU};

use glam::{DVec3, dvec3};

pub(super) const TERRACE_HALF_SIZE: f64 = 10.0;
pub(super) const ARCADE_RADIUS: f64 = 7.5;
pub(super) const COLUMN_HEIGHT: f64 = 3.0;
pub(super) const BAYS: usize = 11;
/// The angle that one bay takes of the arcade's circle.
pub(super) const BAY_ANGLE: f64 = TAU / 16.0;

// The middle of each exhibit.
pub(super) const MIRROR: DVec3 = dvec3(0.0, 1.85, 0.0);
pub(super) const JADE: DVec3 = dvec3(-3.1, 1.75, 0.6);
pub(super) const GLASS: DVec3 = dvec3(3.5, 1.5, 0.4);
pub(super) const PEARL: DVec3 = dvec3(-1.3, 0.45, 2.9);
pub(super) const KNOT: DVec3 = dvec3(1.55, 0.62, 3.0);
pub(super) const FIRE: DVec3 = dvec3(2.3, 1.25, -3.6);

/// The angle about +Y from the far side of the arcade to a number of bays along it.
pub(super) fn bearing(bays: f64) -> f64 {
    (bays - BAYS as f64 / 2.0) * BAY_ANGLE
}

/// A place on the floor under the arcade's circle, or within it.
pub(super) fn on_circle(bays: f64, radius: f64) -> DVec3 {
    let (sin, cos) = (bearing(bays) + PI).sin_cos();
    dvec3(sin, 0.0, cos) * radius
}
