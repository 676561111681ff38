//! Applies punctual lights to a G-buffer, by each light method and at each shading rate.

use ash::vk::{CompareOp, CullModeFlags, StencilOp};

use super::{Setup, edges::EDGE_BIT, gbuffer::GBuffer};
use crate::{
    config::{AntiAliasing, LightMethod},
    plan::{Blend, Fragment, Geometry, Image, LightSet, LightShape, Pass, Reach, Stencil, Step},
    shaders::*,
};

/// Set where a surface is in front of a light's volume or of a cascade.
const IN_FRONT_BIT: u32 = 0x01;

/// One lighting pass: what it reads, and what it adds to.
#[derive(Clone)]
pub struct Lighting<'a> {
    pub setup: &'a Setup<'a>,
    pub gbuffer: &'a GBuffer,
    pub name: &'static str,
    pub outputs: Vec<Image>,
    pub sums: SumKind,
}

impl Lighting<'_> {
    /// Applies every light except the ones that take turns with a reused shadow map.
    pub fn pass(&self, atlas: Option<Image>) -> Pass {
        let (setup, pass, options) = (self.setup, self.empty_pass(self.name, atlas), self.options(atlas));
        let first = if setup.seeds_suns() { Reach::Unbounded } else { Reach::Sun };
        let rest = |reach| LightSet { separate: false, reach };
        let pass = match setup.config.lights {
            LightMethod::Clustered => {
                let steps = self.lit_steps(Step::screen(&LIGHTING_FRAG, self.clustered(options)));
                pass.draw(Geometry::Screen, steps)
            }
            LightMethod::Fullscreen => self.draw_screens(pass, rest(first..=Reach::Bounded), options),
            LightMethod::Volumes | LightMethod::Stencil => {
                self.draw_volumes(self.draw_screens(pass, rest(first..=Reach::Unbounded), options), false, options)
            }
        };
        if setup.masks_cascades() && !setup.reuses_shadow_map() { self.draw_shadowed_suns(pass, options) } else { pass }
    }

    /// Applies the one light whose shadow is in `map`.
    pub fn pass_for_one_light(&self, map: Image) -> Pass {
        let (pass, options) =
            (self.empty_pass(&format!("{} (shadowed)", self.name), Some(map)), self.options(Some(map)));
        let unbounded = LightSet { separate: true, reach: Reach::Unbounded..=Reach::Unbounded };
        self.draw_volumes(self.draw_screens(self.draw_shadowed_suns(pass, options), unbounded, options), true, options)
    }

    /// Lights, tone-maps and averages the distinct surfaces of each pixel in one draw. Nothing is blended, and the
    /// seeded `light` is only read.
    pub fn resolving_pass(&self, atlas: Option<Image>, light: Image) -> Pass {
        let shown = self.gbuffer.variant(self.setup.display_options(light));
        let options = Options { rate: ShadingRate::Pixel, shadows: atlas.is_some(), ..self.clustered(shown) };
        let pass = Pass::filter(self.name, self.outputs[0], &LIGHTING_RESOLVE_FRAG, options);
        pass.inputs(self.gbuffer.inputs().chain([light])).sample_compared(SLOT_SHADOWS, atlas)
    }

    fn empty_pass(&self, name: &str, shadows: Option<Image>) -> Pass {
        let pass = Pass::new(name, self.outputs.iter().copied()).depth(self.gbuffer.depth);
        pass.inputs(self.gbuffer.inputs()).sample_compared(SLOT_SHADOWS, shadows)
    }

    fn options(&self, shadows: Option<Image>) -> Options {
        let (sums, outputs, shadows) = (self.sums, self.outputs.len() as u32, shadows.is_some());
        self.gbuffer.variant(Options {
            lights: LightLoop::One,
            names_light: true,
            sums,
            outputs,
            shadows,
            ..self.setup.options_for(self.outputs[0])
        })
    }

    fn clustered(&self, options: Options) -> Options {
        let first_group = if self.setup.seeds_suns() { LightGroup::Unbounded } else { LightGroup::Suns };
        Options { lights: LightLoop::Clustered, first_group, ..options }
    }

    /// Covers the screen once for each light.
    fn draw_screens(&self, pass: Pass, lights: LightSet, options: Options) -> Pass {
        pass.draw(Geometry::Lights(lights, LightShape::Screen), self.lit_steps(Step::screen(&LIGHTING_FRAG, options)))
    }

    /// Draws a sphere or cone for each light with a range. `separate` chooses the lights with a reused shadow map.
    fn draw_volumes(&self, pass: Pass, separate: bool, options: Options) -> Pass {
        let faces = |cull, draws_front_faces| Step {
            cull,
            ..Step::new(&VOLUME_VERT, &LIGHTING_FRAG, Options { draws_front_faces, ..options })
        };
        let (front, back) = (faces(CullModeFlags::BACK, true), faces(CullModeFlags::FRONT, false));
        let steps = if self.setup.config.lights == LightMethod::Stencil {
            self.steps_between(front, back)
        } else {
            self.lit_steps(back)
        };
        pass.draw(
            Geometry::Lights(LightSet { separate, reach: Reach::Bounded..=Reach::Bounded }, LightShape::Volume),
            steps,
        )
    }

    fn draw_shadowed_suns(&self, pass: Pass, options: Options) -> Pass {
        let suns = LightSet { separate: true, reach: Reach::Sun..=Reach::Sun };
        if !self.setup.masks_cascades() {
            return self.draw_screens(pass, suns, options);
        }
        let screen = Step::screen(&LIGHTING_FRAG, Options { one_cascade: true, ..options });
        pass.draw(Geometry::Lights(suns, LightShape::Cascades), self.steps_between(screen.clone(), screen))
    }

    /// Lights what lies behind `front` and before `back`, and leaves the stencil as it was.
    fn steps_between(&self, front: Step, back: Step) -> Vec<Step> {
        let unshaded = |step: Step, stencil| Step { fragment: Fragment::None, stencil: Some(stencil), ..step };
        let changing = Stencil { written: IN_FRONT_BIT, ..Stencil::equal(IN_FRONT_BIT, 0) };
        let clearing = |stencil| {
            let zero = StencilOp::ZERO;
            Stencil { written: IN_FRONT_BIT, on_pass: zero, on_fail: zero, on_depth_fail: zero, ..stencil }
        };
        let mark = unshaded(
            front.testing(CompareOp::GREATER_OR_EQUAL),
            Stencil { on_depth_fail: StencilOp::REPLACE, ..changing },
        );
        let mut steps = vec![mark];
        for step in self.lit_steps(back.clone()) {
            let Stencil { reference, tested, .. } = step.stencil.unwrap_or(Stencil::equal(0, 0));
            steps.push(Step { stencil: Some(Stencil::equal(reference, tested | IN_FRONT_BIT)), ..step });
        }
        match steps.as_mut_slice() {
            [_, only] => only.stencil = only.stencil.map(clearing),
            // Each of several draws must see the mark, and some discard, so one more draw clears it.
            _ => steps.push(unshaded(back, clearing(changing))),
        }
        steps
    }

    /// The draws that light every sample in front of `step`'s geometry once.
    fn lit_steps(&self, step: Step) -> Vec<Step> {
        let blend = if self.outputs[0].encoding == Encoding::Log { Blend::Multiply } else { Blend::Add };
        let step = step.testing(CompareOp::LESS).blending(blend);
        let with = |shader, rate| Step {
            fragment: Fragment::Shader(shader),
            options: Options { rate, ..step.options },
            ..step.clone()
        };
        let per_sample = with(&LIGHTING_FRAG, ShadingRate::Sample);
        let masked = |step, edge| Step { stencil: Some(Stencil::equal(edge, EDGE_BIT)), ..step };
        match (self.gbuffer.depth.extent.samples, self.setup.config.aa) {
            (1, _) => vec![with(&LIGHTING_FRAG, ShadingRate::Single)],
            (_, AntiAliasing::Msaa) => vec![per_sample],
            _ if self.setup.masks_edges() => {
                vec![masked(with(&LIGHTING_INTERIOR_FRAG, ShadingRate::Pixel), 0), masked(per_sample, EDGE_BIT)]
            }
            (samples, _) => (0..samples as i32)
                .map(|repeat| Step { repeat, ..with(&LIGHTING_SURFACE_FRAG, ShadingRate::Pixel) })
                .collect(),
        }
    }
}
