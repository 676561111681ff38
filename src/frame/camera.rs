//! The main view: the scene's camera, cropped to a tile, jittered, and related to the frame before.

use glam::{DVec2, IVec2, UVec2, Vec2};

use super::{
    Inputs,
    viewpoint::{Viewpoint, floats},
};
use crate::{
    scene::{Bounds, Camera, Lens},
    shaders,
};

/// Temporal anti-aliasing repeats its jitter after this many frames, and remembers about as many.
const JITTER_PERIOD: u32 = 16;

/// What one frame asks of the camera.
#[derive(Debug, Clone, Copy)]
pub struct Shot {
    pub size: [u32; 2],
    /// The picture that this is a tile of, and the tile's place in it.
    pub whole: [u32; 2],
    pub origin: [i32; 2],
    /// In pixels.
    pub jitter: [f32; 2],
    /// Whether nothing is known of the frame before.
    pub cut: bool,
    /// Whether the history holds no picture.
    pub forgets_history: bool,
    pub reassigns_lights: bool,
    /// Marks the instances that moved in this frame.
    pub stamp: f32,
}

#[derive(Default)]
pub struct MainCamera {
    /// Without jitter.
    previous: Option<Viewpoint>,
    frames_of_history: u32,
}

/// The point `index` of van der Corput's sequence.
fn radical_inverse(index: u32, base: u32) -> f64 {
    if index == 0 { 0.0 } else { (f64::from(index % base) + radical_inverse(index / base, base)) / f64::from(base) }
}

impl MainCamera {
    /// Returns the whole picture's viewpoint, and that which is drawn with its uniform.
    pub fn advance(&mut self, inputs: &Inputs, bounds: &Bounds) -> (Viewpoint, Viewpoint, shaders::View) {
        let (scene, shot) = (inputs.scene, inputs.shot);
        let (size, whole_size) = (UVec2::from(shot.size).as_dvec2(), UVec2::from(shot.whole).as_dvec2());
        let aspect = whole_size.x / whole_size.y;
        let framing = Camera::framing(*bounds, aspect);
        let camera = scene.active_camera().map_or(&framing, |camera| &scene.cameras[camera]);
        let whole = Viewpoint::new(camera.position, camera.rotation, Lens::new(&camera.projection, aspect));

        let mut steady = whole;
        let (zoom, middle) = (whole_size / size, (2.0 * IVec2::from(shot.origin).as_dvec2() + size) / whole_size - 1.0);
        (steady.lens.scale, steady.lens.shift) = (whole.lens.scale * zoom, (whole.lens.shift - middle) * zoom);

        let previous = self.previous.replace(steady).filter(|_| !shot.cut);
        let remembers = previous.is_some() && !shot.forgets_history;
        self.frames_of_history = if remembers { self.frames_of_history.wrapping_add(1) } else { 0 };
        let jitter = 2.0 * (Vec2::from(shot.jitter).as_dvec2() + self.temporal_jitter(inputs.needs.jitter)) / size;
        let mut drawn = steady;
        drawn.lens.shift += jitter;

        let previous = previous.unwrap_or(steady);
        let uniform = shaders::View {
            previous_view_from_view: floats(previous.view_from(&steady)),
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

    /// Halton's sequence, in pixels.
    fn temporal_jitter(&self, needed: bool) -> DVec2 {
        let index = self.frames_of_history % JITTER_PERIOD + 1;
        if needed { DVec2::new(radical_inverse(index, 2), radical_inverse(index, 3)) - 0.5 } else { DVec2::ZERO }
    }
}
