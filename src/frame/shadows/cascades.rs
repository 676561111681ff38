//! Fits a sun's shadow maps to slices of the view so that they do not shimmer: each map covers a sphere whose size
//! changes only in steps, and moves only by whole texels (Valient, "Stable Rendering of Cascaded Shadow Maps", 2008).
//! It moves by many texels at once, so that it stays where it is for many frames and need not be drawn again.

use std::ops::Range;

use glam::{DVec2, DVec3};

use super::{
    map::{BORDER_TEXELS, inner_share},
    splits::{scene_radius, stepped_up},
};
use crate::{
    frame::{view::Tile, viewpoint::Viewpoint},
    scene::{Bounds, Lens, facing},
};

/// A map moves in steps of this share of its width. It is wider by one step, so that it still covers its sphere.
const STEP_SHARE: f64 = 1.0 / 16.0;

/// The centre and radius of a sphere around the `slice` of the camera's view.
fn slice_sphere((camera, slice): (&Viewpoint, Range<f64>)) -> (DVec3, f64) {
    let (lens, Range { start: near, end: far }) = (&camera.lens, slice);
    let corners = [near, far].map(|at| [-1.0, 1.0].map(|x| [-1.0, 1.0].map(|y| lens.unproject(DVec2::new(x, y), at))));
    let [near_radius2, far_radius2] = corners.map(|face| face[0][0].distance_squared(face[1][1]) / 4.0);
    // The centre is equally far from both faces' corners, unless the far face alone needs a larger sphere.
    let distance = (near.midpoint(far) + (far_radius2 - near_radius2) / (2.0 * (far - near)).max(1e-300)).min(far);
    let center = lens.unproject(DVec2::ZERO, distance);
    let radius = corners.as_flattened().as_flattened().iter().map(|corner| corner.distance(center)).fold(0.0, f64::max);
    (camera.in_world(center), radius)
}

/// The smallest sphere around two spheres.
fn around_both((a, a_radius): (DVec3, f64), (b, b_radius): (DVec3, f64)) -> (DVec3, f64) {
    let (towards_b, apart) = (b - a).normalize_and_length();
    let (back, front) = ((-a_radius).min(apart - b_radius), a_radius.max(apart + b_radius));
    (a + towards_b * back.midpoint(front), (front - back) / 2.0)
}

/// A sphere around each eye's slice, or around the scene if that is smaller.
fn bounding_sphere<'a>(slices: impl Iterator<Item = (&'a Viewpoint, Range<f64>)>, scene: &Bounds) -> (DVec3, f64) {
    match slices.map(slice_sphere).reduce(around_both) {
        Some((center, radius)) if radius < scene_radius(scene) => (center, stepped_up(radius, 8.0)),
        _ => (scene.center(), scene_radius(scene)),
    }
}

/// The viewpoint of the map in `tile` that covers a slice of each eye's view, for a sun shining along `direction`.
pub fn viewpoint<'a>(
    slices: impl Iterator<Item = (&'a Viewpoint, Range<f64>)>,
    scene: &Bounds,
    direction: DVec3,
    tile: Tile,
) -> Viewpoint {
    let ((center, radius), rotation) = (bounding_sphere(slices, scene), facing(direction));
    let step_texels = (STEP_SHARE * f64::from(tile.size)).ceil();
    let half_width = radius / inner_share(tile, BORDER_TEXELS + step_texels / 2.0);
    let step = step_texels * 2.0 * half_width / f64::from(tile.size);
    // Along the light the eye need only be near the sphere, so it takes far longer steps.
    let steps = DVec3::new(step, step, 4.0 * radius);
    let eye = rotation * ((rotation.inverse() * center / steps).round() * steps);
    // Depth spans all of the scene that lies within the map, so that every caster counts. It spans little more than
    // that, so that a large ground costs no precision, and its ends move in steps too.
    let unbounded = Viewpoint::new(eye, rotation, Lens::square(half_width, f64::MIN..f64::MAX, false));
    let span = unbounded.visible_span([(scene.center(), scene.half_size())]).unwrap_or_default();
    let margin = radius / 2.0;
    let planes = ((span.start / margin).floor() - 1.0) * margin..((span.end / margin).ceil() + 1.0) * margin;
    Viewpoint::new(eye, rotation, Lens::square(half_width, planes, false))
}
