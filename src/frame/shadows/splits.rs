//! Decides how far a sun's shadows reach, and where along the view each cascade ends.
//!
//! The scene's extent is a poor guide: four cascades spread over kilometres of ground leave no texels for what stands
//! a few steps away. So the distances follow the objects around the camera, and the extent only limits them.

use std::ops::Range;

use glam::DVec3;

use crate::{
    config::ShadowDistance,
    frame::{inputs::Inputs, objects::Objects, viewpoint::Viewpoint},
    scene::Bounds,
};

/// The most cascades that `--cascades` allows.
const MOST_CASCADES: usize = 4;
/// Each cascade ends this many times as far into the view as the one before.
const GROWTH: f64 = 3.0;
/// An object whose nearest point is within this share of its farthest surrounds the camera, as the ground does.
const SURROUNDING: f64 = 0.05;
/// A lens counts as telephoto if the tangent of half its diagonal angle is below this.
const TELEPHOTO: f64 = 0.2;

/// `length`, rounded up to one of `steps` values in each doubling, so that it stays constant through small changes.
pub fn stepped_up(length: f64, steps: f64) -> f64 {
    ((steps * length.max(1e-30).log2()).ceil() / steps).exp2()
}

/// The radius of the sphere that cascades take to hold the whole scene.
pub fn scene_radius(bounds: &Bounds) -> f64 {
    stepped_up(bounds.radius(), 8.0)
}

/// The distances along the view axis that the cascades share.
#[derive(Clone, Copy)]
pub struct Splits {
    /// Where the first cascade begins, then where each ends.
    distances: [f64; MOST_CASCADES + 1],
    count: usize,
    /// Where the last cascade's map begins. That map catches all that the others miss.
    nearest: f64,
}

impl Splits {
    pub fn new(camera: &Viewpoint, objects: &Objects, inputs: &Inputs) -> Self {
        let count = inputs.config.cascades as usize;
        let chosen = match inputs.config.shadow_distance {
            ShadowDistance::Auto => None,
            ShadowDistance::Fixed(distance) => Some(f64::from(distance)),
        };
        let scene = scene_span(camera, &objects.bounds);
        let limited = |span: &Range<f64>, far: f64| span.start..far.clamp(span.start, span.end);

        if let Some(slab) = visible_slab(camera, objects) {
            // Pixels are about equally large all through the slab, so the cascades are too. Probes look beyond the
            // slab, and get the last cascade.
            let serves_probes = inputs.needs.probes && count > 1;
            let slab = limited(&slab, chosen.unwrap_or(f64::INFINITY));
            let step = (slab.end - slab.start) / (count - usize::from(serves_probes)) as f64;
            let mut distances = std::array::from_fn(|index| slab.start + step * index as f64);
            if serves_probes {
                distances[count] = scene.end.max(slab.end);
            }
            return Self { distances, count, nearest: if serves_probes { scene.start } else { slab.start } };
        }

        let subject = Subject::find(camera.eye, objects).filter(|_| chosen.is_none());
        let widest_end = |cascade: usize| subject.map_or(f64::INFINITY, |it| it.typical * GROWTH.powi(cascade as i32));
        // Shadows fall beyond their casters, hence twice the farthest.
        let automatic = widest_end(count - 1).max(subject.map_or(0.0, |it| 2.0 * it.farthest));
        let span = limited(&scene, chosen.unwrap_or(scene.start + automatic));
        let distances = std::array::from_fn(|index| match index {
            0 => span.start,
            _ if index >= count => span.end,
            _ => {
                span.start + ((span.end - span.start) / GROWTH.powi((count - index) as i32)).min(widest_end(index - 1))
            }
        });
        Self { distances, count, nearest: camera.lens.near }
    }

    /// These splits of the view `from`, moved to where the view `to` has the same values in its depth buffer. The two
    /// ends take in every depth, so they stay.
    pub fn at_same_depths(mut self, from: &Viewpoint, to: &Viewpoint) -> Self {
        let view_from_clip = to.lens.clip_from_view().inverse();
        let (start, end) = (self.distances[0], self.distances[self.count]);
        for distance in &mut self.distances[1..self.count] {
            let moved = -view_from_clip.project_point3(DVec3::Z * f64::from(from.depth_at(*distance))).z;
            *distance = moved.max(start).min(end);
        }
        self
    }

    /// The distances that the map of cascade `index` must cover.
    pub fn covered_by(&self, index: usize) -> Range<f64> {
        (if index + 1 == self.count { self.nearest } else { self.distances[index] })..self.distances[index + 1]
    }

    /// The values of the depth buffer at which the cascades begin and end. Between them they take in every depth.
    pub fn depths(&self, drawn: &Viewpoint) -> impl Iterator<Item = f32> {
        let inner = self.distances[1..self.count].iter().map(|&distance| drawn.depth_at(distance));
        [1.0].into_iter().chain(inner).chain([0.0])
    }
}

/// The distances between which the scene may lie. They do not depend on the way that the camera faces, and are
/// constant while the camera is within the scene.
fn scene_span(camera: &Viewpoint, bounds: &Bounds) -> Range<f64> {
    let (lens, radius) = (&camera.lens, scene_radius(bounds));
    let radii_away = (bounds.center().distance(camera.eye) / radius).floor();
    let far = ((radii_away + 2.0) * radius).clamp(lens.near, lens.far);
    let nearest = if lens.perspective { (radii_away - 2.0).max(0.0) } else { -radii_away - 2.0 };
    (nearest * radius).clamp(lens.near, far)..far
}

/// The distances between which everything in view lies, if the view's rays are parallel or nearly so.
fn visible_slab(camera: &Viewpoint, objects: &Objects) -> Option<Range<f64>> {
    let lens = &camera.lens;
    if lens.perspective && lens.scale.recip().length() > TELEPHOTO {
        return None;
    }
    let seen = camera.visible_span(objects.iter().map(|object| (object.center, object.half_size)))?;
    let slab = seen.start..seen.start + stepped_up(seen.end - seen.start, 2.0);
    (!lens.perspective || slab.end < GROWTH * slab.start).then_some(slab)
}

/// How far from the camera the objects that cast shadows are, not counting those that surround it. Both distances
/// are to objects' far sides, and neither depends on the way that the camera faces.
#[derive(Clone, Copy)]
struct Subject {
    /// The harmonic mean, which favours near objects. Each object counts by how large it looks.
    typical: f64,
    farthest: f64,
}

impl Subject {
    fn find(eye: DVec3, objects: &Objects) -> Option<Self> {
        let (mut weighted_inverses, mut weights, mut farthest, mut tightest) = (0.0, 0.0, 0.0_f64, f64::INFINITY);
        for object in objects.iter().filter(|object| object.casts_shadow) {
            let (radius, near_side) = (object.half_size.length(), object.bounds().distance_to(eye));
            let far_side = object.center.distance(eye) + radius;
            tightest = tightest.min(far_side);
            if near_side > SURROUNDING * far_side {
                // The first factor is the object's solid angle. The second fades it out as it comes to surround the eye.
                let weight = (radius / far_side * (near_side / far_side - SURROUNDING)).powi(2);
                (weighted_inverses, weights) = (weighted_inverses + weight / far_side, weights + weight);
                farthest = farthest.max(far_side);
            }
        }
        // Where everything surrounds the camera, such as a level of one mesh on a large ground, the smallest counts.
        let typical = if weights > 0.0 { weights / weighted_inverses } else { tightest };
        typical.is_finite().then(|| Self { typical: stepped_up(typical, 2.0), farthest: stepped_up(farthest, 2.0) })
    }
}
