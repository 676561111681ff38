//! Fits a sun's cascades to the view so that they do not shimmer: each covers a sphere whose size changes only in
//! steps, and moves only by whole texels.

use glam::{DVec2, DVec3};

use super::{BORDER_TEXELS, inner_share};
use crate::{
    frame::{Tile, Viewpoint},
    scene::{Bounds, Lens, facing},
};

/// Each cascade ends this many times as far into the view as the one before.
const GROWTH: f64 = 3.0;

/// The next of eight steps to each doubling.
fn stepped_up(length: f64) -> f64 {
    ((8.0 * length.log2()).ceil() / 8.0).exp2()
}

pub struct Splits<'a> {
    viewer: &'a Viewpoint,
    count: u32,
    /// The distances from the viewer that the cascades share.
    near: f64,
    far: f64,
    /// Around the scene.
    center: DVec3,
    radius: f64,
}

impl<'a> Splits<'a> {
    pub fn new(viewer: &'a Viewpoint, bounds: &Bounds, count: u32) -> Self {
        let (center, radius) = (bounds.center(), stepped_up(bounds.radius().max(1e-30)));
        // These do not depend on the way that the viewer faces, and are constant while it is within the scene.
        let radii_away = (center.distance(viewer.eye) / radius).floor();
        let far = ((radii_away + 2.0) * radius).clamp(viewer.lens.near, viewer.lens.far);
        let nearest = if viewer.lens.perspective { (radii_away - 2.0).max(0.0) } else { -radii_away - 2.0 };
        Self { viewer, count, near: (nearest * radius).clamp(viewer.lens.near, far), far, center, radius }
    }

    /// Where cascade `index` begins.
    fn distance(&self, index: u32) -> f64 {
        let share = if index == 0 { 0.0 } else { GROWTH.powi(index as i32 - self.count as i32) };
        self.near + share * (self.far - self.near)
    }

    /// Between them they take in every depth.
    pub fn depths(&self, drawn: &Viewpoint) -> impl Iterator<Item = f32> {
        [1.0].into_iter().chain((1..self.count).map(|index| drawn.depth_at(self.distance(index)))).chain([0.0])
    }

    /// The last cascade takes what the others miss, so it reaches back to the viewer.
    fn sphere(&self, index: u32) -> (DVec3, f64) {
        let (near, far) = (
            if index + 1 == self.count { self.viewer.lens.near } else { self.distance(index) },
            self.distance(index + 1),
        );
        let lens = &self.viewer.lens;
        let corners =
            [near, far].map(|at| [-1.0, 1.0].map(|x| [-1.0, 1.0].map(|y| lens.unproject(DVec2::new(x, y), at))));
        let [near_width, far_width] = corners.map(|face| face[0][0].distance_squared(face[1][1]) / 4.0);
        // Equally far from both faces' corners, unless the far face alone needs more.
        let along = (near.midpoint(far) + (far_width - near_width) / (2.0 * (far - near)).max(1e-300)).min(far);
        let center = lens.unproject(DVec2::ZERO, along);
        let radius =
            corners.as_flattened().as_flattened().iter().map(|corner| corner.distance(center)).fold(1e-30, f64::max);
        if radius < self.radius {
            (self.viewer.in_world(center), stepped_up(radius))
        } else {
            (self.center, self.radius)
        }
    }

    pub fn view(&self, direction: DVec3, index: u32, tile: Tile) -> Viewpoint {
        let ((center, radius), rotation) = (self.sphere(index), facing(direction));
        let half_width = radius / inner_share(tile, BORDER_TEXELS);
        let texel = 2.0 * half_width / f64::from(tile.size);
        let across = ((rotation.inverse() * center).truncate() / texel).round() * texel;
        // Depth spans the scene, so that every caster counts.
        let eye = rotation * across.extend((rotation.inverse() * self.center).z);
        Viewpoint::new(eye, rotation, Lens::square(half_width, -1.01 * self.radius..1.01 * self.radius, false))
    }
}
