//! Turns each kind of geometry that a pass declares into draw commands.

use std::ops::Range;

use ash::vk;
use glam::UVec2;

use super::{
    keys::{self, Counting},
    queries::Count,
    recording::Recording,
    streams::{lone_eye_offset, view_offset},
};
use crate::{
    Result,
    frame::{Area, Rectangle, Tile},
    gpu::objects::{
        Command,
        pipeline::{Key, Place},
    },
    plan::{Draw, Geometry, Hook, LightSet, LightShape, Pass, Step},
    shaders::*,
};

/// One pass being recorded.
pub struct Drawing<'a, 'b> {
    pub recording: &'a mut Recording<'b>,
    pub pass: &'a Pass,
    number: usize,
    /// The one light of a per-light render pass.
    light: Option<u32>,
    /// The render area, outside which nothing may be drawn.
    area: Rectangle,
    /// Draws and hooks so far.
    drawn: usize,
    /// See views_apart.glsl.
    draws_views_apart: bool,
    pub place: Place,
    pub view: usize,
    pub push: Push,
    /// Whether meshes are being counted for the census, and not drawn.
    pub takes_census: bool,
}

pub fn rect(rectangle: Rectangle) -> vk::Rect2D {
    let ([x, y], [width, height]) = (rectangle.min.to_array(), rectangle.size().to_array());
    vk::Rect2D { offset: vk::Offset2D { x: x as i32, y: y as i32 }, extent: vk::Extent2D { width, height } }
}

impl<'a, 'b> Drawing<'a, 'b> {
    pub fn new(
        recording: &'a mut Recording<'b>,
        pass: &'a Pass,
        number: usize,
        light: Option<u32>,
        area: Rectangle,
    ) -> Self {
        let push = Push {
            data: pass.parameters,
            pixel_size: pass.extent().size.map(|side| 1.0 / side as f32),
            ..Default::default()
        };
        Self {
            place: recording.executable.passes[number].place,
            recording,
            pass,
            number,
            light,
            area,
            drawn: 0,
            draws_views_apart: pass.steps().any(|step| step.options.draws_views_apart),
            view: 0,
            push,
            takes_census: false,
        }
    }

    pub fn add(&mut self, command: Command) {
        let is_draw = command.is_draw();
        self.recording.queries.sheet.measurements.passes[self.number].draws += u32::from(is_draw);
        self.drawn += usize::from(is_draw || matches!(command, Command::Hook { .. }));
        if is_draw && self.draws_views_apart {
            let (set, frame) = (self.recording.streamed.set, self.recording.frame);
            let only = |eye| Command::View(self.place.layout, set, lone_eye_offset(frame, eye) as u32);
            self.recording.commands.extend([only(0), command.clone(), only(1)]);
        }
        self.recording.commands.push(command);
    }

    pub fn draw_all(&mut self) -> Result<()> {
        if self.recording.queries.census.is_none() {
            return self.pass.draws.iter().try_for_each(|draw| self.draw(draw));
        }
        self.start_census();
        self.pass.draws.iter().try_for_each(|draw| self.draw(draw))?;
        // The census comes last, when the depth buffer tells which surfaces are hidden.
        self.takes_census = true;
        for draw in &self.pass.draws {
            for step in draw.steps.iter().filter(|step| *step.vertex == MESH_VERT) {
                self.unreported(|this| this.counted(None, step, |this| this.step(&draw.geometry, step)))?;
            }
        }
        Ok(())
    }

    /// Records draws that only serve counting, and are left out of the pass's number of draws.
    fn unreported(&mut self, record: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let draws = self.recording.queries.sheet.measurements.passes[self.number].draws;
        record(self)?;
        self.recording.queries.sheet.measurements.passes[self.number].draws = draws;
        Ok(())
    }

    fn draw(&mut self, draw: &Draw) -> Result<()> {
        if let Geometry::Lights(set, shape) = &draw.geometry {
            return self.lights(set, *shape, draw);
        }
        draw.steps
            .iter()
            .try_for_each(|step| self.record_step(draw, step, |this, step| this.step(&draw.geometry, step)))
    }

    fn step(&mut self, geometry: &Geometry, step: &Step) -> Result<()> {
        let frame = self.recording.frame;
        self.recording.variants.clear();
        match geometry {
            Geometry::Screen => self.vertices(step, 3, 0..1),
            Geometry::Opaque => self.meshes(step, frame.views[0].opaque.clone()),
            Geometry::Blended => self.meshes(step, frame.blended.clone()),
            Geometry::Particles => self.vertices(step, 6, 0..frame.sprite_count),
            Geometry::ShadowCasters => self.in_views(frame.shadow_views(self.light), step),
            Geometry::ProbeMeshes => self.in_views(frame.probe_views.clone(), step),
            Geometry::ProbeBackground => self.views_in_area(frame.probe_views.clone()).try_for_each(|view| {
                self.look_through(view);
                self.vertices(step, 3, 0..1)
            }),
            Geometry::OpaquePerLight => (0..).zip(&frame.lit_meshes).try_for_each(|(light, lit)| {
                self.push.light = light * LIGHT_TEXELS as i32;
                if self.keep_to(lit.area) { self.meshes(step, lit.batches.clone()) } else { Ok(()) }
            }),
            Geometry::Custom(index) => {
                self.push.data = frame.custom_draws[*index].data;
                if self.keep_to(frame.custom_draws[*index].area) { self.vertices(step, 3, 0..1) } else { Ok(()) }
            }
            Geometry::Hook(hook) => {
                self.hook(*hook);
                Ok(())
            }
            Geometry::Nothing => Ok(()),
            Geometry::Lights(..) => unreachable!("lights order their own steps"),
        }
    }

    /// Has the host called once for each view that `hook` draws.
    fn hook(&mut self, hook: Hook) {
        let views = match hook {
            Hook::Shadow => self.recording.frame.shadow_views(self.light),
            Hook::Probe => self.recording.frame.probe_views.clone(),
            _ => 0..1,
        };
        for view in views {
            if view != self.view {
                self.look_through(view);
            }
            self.add(Command::Push(self.place.layout, self.push));
            self.add(Command::Hook { pass: self.number, view });
        }
    }

    fn views_in_area(&self, views: Range<usize>) -> impl Iterator<Item = usize> + use<'b> {
        let (frame, area) = (self.recording.frame, self.area);
        views.filter(move |&view| frame.views[view].tile.is_none_or(|tile| tile.rectangle().within(area).texels() > 0))
    }

    fn in_views(&mut self, views: Range<usize>, step: &Step) -> Result<()> {
        self.views_in_area(views).try_for_each(|view| {
            self.look_through(view);
            self.meshes(step, self.recording.frame.views[view].opaque.clone())
        })
    }

    fn lights(&mut self, set: &LightSet, shape: LightShape, draw: &Draw) -> Result<()> {
        let (frame, steps) = (self.recording.frame, &draw.steps);
        let all = frame.lights_in(set);
        let lights = self.light.map_or(all.clone(), |light| light.max(all.start)..all.end.min(light + 1));
        let vertices = if shape == LightShape::Volume { 6 * VOLUME_SEGMENTS * VOLUME_BANDS } else { 3 };
        // A mark in the stencil serves one light, so then the lights take turns. Otherwise one draw has them all.
        let at_once = if steps[0].only_marks() { 1 } else { lights.len().max(1) };
        let cascades = if shape == LightShape::Cascades { &frame.shadows.cascade_depths[..] } else { &[0.0; 2] };
        for first in lights.clone().step_by(at_once) {
            for (cascade, depths) in (0..).zip(cascades.windows(2)) {
                for (index, step) in steps.iter().enumerate() {
                    (self.push.cascade, self.push.depth) = (cascade, depths[index.min(1)]);
                    let instances = first..first + at_once as u32;
                    self.record_step(draw, step, |this, step| this.vertices(step, vertices, instances.clone()))?;
                }
            }
        }
        Ok(())
    }

    /// Draws what a vertex shader makes from indices alone.
    fn vertices(&mut self, step: &Step, vertices: u32, instances: Range<u32>) -> Result<()> {
        if !instances.is_empty() {
            let clockwise = self.recording.frame.views[self.view].viewpoint.mirrors();
            let pipeline =
                self.pipeline(Key { place: self.place, step: step.clone(), vertices: Default::default(), clockwise })?;
            self.add(Command::Pipeline(pipeline));
            self.add(Command::Push(self.place.layout, Push { repeat: step.repeat, ..self.push }));
            if let Some(census) = &mut self.recording.queries.census {
                let copies = instances.len() as u64 * u64::from(self.pass.extent().views);
                census.add_generated(u64::from(vertices) * copies, step.cull);
            }
            self.add(Command::Draw { vertices, instances });
        }
        Ok(())
    }

    /// The pipeline of `key`, specialized for the frame's lights.
    pub fn pipeline(&mut self, key: Key) -> Result<vk::Pipeline> {
        let counts_lights = self.recording.queries.counts_lights && self.view == 0;
        let counting = Counting { lights: counts_lights, texels: self.push.touches != 0 };
        let key = keys::specialized(key, self.recording.frame.lights.kinds, counting);
        self.recording.programs.pipeline(&self.pass.name, key)
    }

    /// Records one step of `draw` through `record`, and has its samples counted if the frame counts them.
    ///
    /// Repeats of a step share a pixel's samples by the shader's sample mask, and some drivers count samples before
    /// they apply that mask. So the repeats are not counted, and one more draw with no shader is counted for them all.
    fn record_step(&mut self, draw: &Draw, step: &Step, record: impl Fn(&mut Self, &Step) -> Result<()>) -> Result<()> {
        let Some(query) = self.recording.queries.next_count() else {
            return self.counted(None, step, |this| record(this, step));
        };
        if draw.repeats(step) && step.repeat == 0 {
            let probe = keys::counting_samples(step);
            self.unreported(|this| this.counted(Some(query), step, |this| record(this, &probe)))?;
        }
        self.counted((!draw.repeats(step)).then_some(query), step, |this| record(this, step))
    }

    /// Records draws within an occlusion query, whose count is charged to `step`. If nothing is drawn no commands are
    /// left: lavapipe 22 crashes if a query begins after descriptors are bound and before any pipeline is.
    fn counted(&mut self, query: Option<u32>, step: &Step, draw: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (start, drawn) = (self.recording.commands.len(), self.drawn);
        self.recording.commands.extend(query.map(Command::BeginCount));
        if drawn == 0 {
            self.look_through(0);
            self.add(Command::Set(self.place.layout, SET_PASS, self.recording.executable.set(self.number)));
        }
        draw(self)?;
        if self.drawn == drawn {
            self.recording.commands.truncate(start);
        } else if let Some(query) = query {
            let (bytes_per_sample, only_marks) = (self.pass.immediate_bytes(step), step.only_marks());
            let render_pass = self.recording.queries.census.as_ref().map(|census| census.render_pass());
            let views = self.pass.extent().views;
            self.recording.queries.count(Count { render_pass, pass: self.number, bytes_per_sample, only_marks, views });
            self.add(Command::EndCount(query));
        }
        Ok(())
    }

    fn look_through(&mut self, view: usize) {
        let whole = Rectangle::of_size(self.pass.extent().size);
        let viewport = self.recording.frame.views[view].tile.map_or(whole, Tile::rectangle);
        self.view = view;
        self.add(Command::Viewport(rect(viewport)));
        self.add(Command::Scissor(rect(viewport.within(self.area))));
        self.add(Command::View(self.place.layout, self.recording.streamed.set, view_offset(view) as u32));
    }

    /// Sets the scissor, and returns whether anything is left.
    fn keep_to(&mut self, area: Area) -> bool {
        let size = UVec2::from(self.pass.extent().size).as_dvec2();
        let (min, max) = ((area.min * size).floor().as_uvec2(), (area.max * size).ceil().as_uvec2());
        self.add(Command::Scissor(rect(Rectangle { min, max })));
        min.cmplt(max).all()
    }
}
