//! The main view: the scene's camera, cropped to a tile, jittered, and related to the frame before.

use glam::{DVec2, IVec2, UVec2, Vec2};

use super::{
    depth_range::fitted_planes,
    inputs::Inputs,
    objects::Objects,
    viewpoint::{Viewpoint, floats},
};
use crate::{
    scene::{Camera, Lens},
    shaders::{self, JITTER_PERIOD},
};

#[derive(Clone, Default)]
pub struct MainCamera {
    /// The last frame's viewpoint, without jitter.
    previous: Option<Viewpoint>,
    frames_of_history: u32,
}

/// The point `index` of van der Corput's sequence.
fn radical_inverse(index: u32, base: u32) -> f64 {
    if index == 0 { 0.0 } else { (f64::from(index % base) + radical_inverse(index / base, base)) / f64::from(base) }
}

impl MainCamera {
    /// Steps to the next frame. Returns the viewpoint of the whole picture, the cropped and jittered viewpoint that is
    /// drawn, and the drawn viewpoint's uniform.
    pub fn advance(&mut self, inputs: &Inputs, objects: &Objects) -> (Viewpoint, Viewpoint, shaders::View) {
        let (scene, shot) = (inputs.scene, inputs.shot);
        let (size, whole_size) = (UVec2::from(shot.size).as_dvec2(), UVec2::from(shot.whole).as_dvec2());
        let aspect = whole_size.x / whole_size.y;
        let framing = Camera::framing(objects.bounds, aspect);
        let camera = scene.active_camera().map_or(&framing, |camera| &scene.cameras[camera]);
        let mut whole = Viewpoint::new(camera.position, camera.rotation, Lens::new(&camera.projection, aspect));
        let planes = fitted_planes(&whole, objects, inputs);
        (whole.lens.near, whole.lens.far) = (planes.start, planes.end);

        let mut unjittered = whole;
        let (zoom, middle) = (whole_size / size, (2.0 * IVec2::from(shot.origin).as_dvec2() + size) / whole_size - 1.0);
        (unjittered.lens.scale, unjittered.lens.shift) = (whole.lens.scale * zoom, (whole.lens.shift - middle) * zoom);

        let previous = self.previous.replace(unjittered).filter(|_| !shot.cut);
        let remembers = previous.is_some() && !shot.forgets_history;
        self.frames_of_history = if remembers { self.frames_of_history.wrapping_add(1) } else { 0 };
        let jitter = 2.0 * (Vec2::from(shot.jitter).as_dvec2() + self.temporal_jitter(inputs.needs.jitter)) / size;
        let mut drawn = unjittered;
        drawn.lens.shift += jitter;

        let previous = previous.unwrap_or(unjittered);
        let uniform = shaders::View {
            previous_view_from_view: floats(previous.view_from(&unjittered)),
            previous_clip_from_previous_view: floats(previous.lens.clip_from_view()),
            jitter: jitter.as_vec2().into(),
            ..drawn.uniform()
        };
        (whole, drawn, uniform)
    }

    /// The current frame's share in the temporal blend.
    pub fn history_blend(&self) -> f32 {
        1.0 / (self.frames_of_history.min(JITTER_PERIOD - 1) + 1) as f32
    }

    /// This frame's offset in pixels, from the Halton sequence of bases 2 and 3.
    fn temporal_jitter(&self, needed: bool) -> DVec2 {
        let index = self.frames_of_history % JITTER_PERIOD + 1;
        if needed { DVec2::new(radical_inverse(index, 2), radical_inverse(index, 3)) - 0.5 } else { DVec2::ZERO }
    }
}
