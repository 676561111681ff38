//! Fits an orthographic camera's planes to what the camera sees.
//!
//! Orthographic depth is linear, so a far plane a thousand times too far makes every depth a thousand times coarser,
//! and shadows, occlusion and edge detection with it. Reversed perspective depth in floats has no such loss.

use std::ops::Range;

use glam::DVec3;

use super::{inputs::Inputs, objects::Objects, viewpoint::Viewpoint};

/// The camera's own planes are kept while they are less than this many times as far apart as they need be.
const TOLERATED_EXCESS: f64 = 16.0;

/// The near and far planes to draw with. They clip nothing that the camera's own planes would show.
pub fn fitted_planes(camera: &Viewpoint, objects: &Objects, inputs: &Inputs) -> Range<f64> {
    let own = camera.lens.near..camera.lens.far;
    if camera.lens.perspective || inputs.needs.shares_depth {
        return own;
    }
    let particles = inputs.scene.particles.iter().flat_map(|(_, group)| &group.particles);
    let particle_boxes = particles.map(|particle| (particle.position, DVec3::splat(particle.radius.into())));
    let boxes = objects.iter().map(|object| (object.center, object.half_size)).chain(particle_boxes);
    let Some(seen) = camera.visible_span(boxes) else { return own };

    // The planes move in coarse steps, since temporal anti-aliasing measures distances from the near plane. The
    // margin keeps the background clearly behind every surface.
    let view_height = 2.0 / camera.lens.scale.y.abs();
    let step = (seen.end - seen.start).max(view_height).log2().ceil().exp2();
    let near = (((seen.start / step).floor() - 1.0) * step).max(own.start);
    let far = (((seen.end / step).ceil() + 1.0) * step).min(own.end);
    if near < far && TOLERATED_EXCESS * (far - near) < own.end - own.start { near..far } else { own }
}
