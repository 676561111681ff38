//! The eyes' views: the scene's cameras, turned with the target, cropped to a tile, jittered, and related to the frame
//! before.

use glam::{DVec2, DVec3, IVec2, UVec2, Vec2};

use super::{
    depth_range::fitted_planes,
    eyes::{Eyes, PerEye},
    inputs::{Inputs, Shot},
    objects::Objects,
    viewpoint::{Viewpoint, floats},
};
use crate::{
    Result,
    error::ensure,
    scene::{Camera, Lens},
    shaders::{self, JITTER_PERIOD},
};

#[derive(Clone, Default)]
pub struct MainCamera {
    /// The last frame's viewpoints, without jitter, and how far its picture was turned.
    previous: Option<(Eyes, u32)>,
    frames_of_history: u32,
}

/// Where a frame is seen from.
pub struct Sight {
    /// The viewpoints of the whole picture, without jitter.
    pub whole: Eyes,
    /// The cropped and jittered viewpoints that are drawn.
    pub drawn: Eyes,
    pub uniforms: PerEye<shaders::View>,
}

/// The point `index` of van der Corput's sequence.
fn radical_inverse(index: u32, base: u32) -> f64 {
    if index == 0 { 0.0 } else { (f64::from(index % base) + radical_inverse(index / base, base)) / f64::from(base) }
}

/// The viewpoint of one eye's whole picture.
fn whole_viewpoint(inputs: &Inputs, objects: &Objects, eye: usize) -> Viewpoint {
    let Inputs { scene, config, shot, .. } = *inputs;
    let [width, height] = shot.upright_size().map(f64::from);
    let framing = Camera::framing(objects.bounds, width / height);
    let own_camera = scene.eyes().filter(|_| config.views > 1).map(|eyes| eyes[eye]);
    let camera = own_camera.or(scene.active_camera()).map_or(&framing, |camera| &scene.cameras[camera]);
    let mut whole = Viewpoint::new(camera.position, camera.rotation, Lens::new(&camera.projection, width / height));
    if config.views > 1 && own_camera.is_none() {
        whole.eye = whole.in_world(DVec3::X * (eye as f64 - 0.5) * f64::from(config.eye_separation));
    }
    let planes = fitted_planes(&whole, objects, inputs);
    (whole.lens.near, whole.lens.far) = (planes.start, planes.end);
    (0..shot.quarter_turns).fold(whole, |viewpoint, _| viewpoint.turned_clockwise())
}

/// The part of a whole picture that the target shows.
fn cropped(mut viewpoint: Viewpoint, shot: &Shot) -> Viewpoint {
    let (size, whole_size) = (UVec2::from(shot.size).as_dvec2(), UVec2::from(shot.whole).as_dvec2());
    let (zoom, middle) = (whole_size / size, (2.0 * IVec2::from(shot.origin).as_dvec2() + size) / whole_size - 1.0);
    let lens = &mut viewpoint.lens;
    (lens.scale, lens.shift) = (lens.scale * zoom, (lens.shift - middle) * zoom);
    viewpoint
}

impl MainCamera {
    /// Steps to the next frame.
    pub fn advance(&mut self, inputs: &Inputs, objects: &Objects) -> Result<Sight> {
        let (shot, count) = (inputs.shot, inputs.config.views as usize);
        let whole = Eyes::from_fn(count, |eye| whole_viewpoint(inputs, objects, eye));
        ensure!(
            whole.iter().all(|eye| eye.mirrors() == whole[0].mirrors()),
            "only one eye's projection mirrors its picture, and the eyes share their draws' winding"
        );
        let unjittered = whole.map(|eye| cropped(*eye, shot));

        let follows = |(eyes, turns): &(Eyes, u32)| !shot.cut && (eyes.len(), *turns) == (count, shot.quarter_turns);
        let previous = self.previous.replace((unjittered, shot.quarter_turns)).filter(follows);
        let remembers = previous.is_some() && !shot.forgets_history;
        self.frames_of_history = if remembers { self.frames_of_history.wrapping_add(1) } else { 0 };
        let in_pixels = Vec2::from(shot.jitter).as_dvec2() + self.temporal_jitter(inputs.needs.jitter);
        let jitter = 2.0 * in_pixels / UVec2::from(shot.size).as_dvec2();
        let drawn =
            unjittered.map(|eye| Viewpoint { lens: Lens { shift: eye.lens.shift + jitter, ..eye.lens }, ..*eye });

        let previous = previous.map_or(unjittered, |(eyes, _)| eyes);
        let uniforms = PerEye::from_fn(count, |eye| shaders::View {
            previous_view_from_view: floats(previous[eye].view_from(&unjittered[eye])),
            previous_clip_from_previous_view: floats(previous[eye].lens.clip_from_view()),
            jitter: jitter.as_vec2().into(),
            from_first_eye: (drawn[eye].eye - drawn[0].eye).as_vec3().into(),
            depth_span: depth_span(&drawn[eye], objects),
            moving_area: moving_area(&drawn[eye], objects),
            ..drawn[eye].uniform()
        });
        Ok(Sight { whole, drawn, uniforms })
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

fn depth_span(eye: &Viewpoint, objects: &Objects) -> [f32; 2] {
    let span = eye.span_of(objects.bounds.center(), objects.bounds.half_size());
    [span.start, span.end].map(|distance| distance.clamp(eye.lens.near, eye.lens.far) as f32)
}

fn moving_area(eye: &Viewpoint, objects: &Objects) -> [f32; 4] {
    let area = eye.area_of_bounds(&objects.moved);
    [area.min.x, area.min.y, area.max.x, area.max.y].map(|edge| edge as f32)
}
