//! Walks a plan's render passes, subpasses and passes, labelling and timing each.

use ash::vk;

use super::{
    draws::Drawing, executable::Executable, meshes::Variant, programs::Programs, queries::Queries, streams::Streamed,
};
use crate::{
    Result,
    frame::FrameData,
    gpu::{
        contract::{Frame, ImageState},
        objects::{Command, Transition},
        resident::Resident,
    },
    plan::{Access, LightSet, Plan, Reach},
};

pub struct Recorder<'a> {
    pub plan: &'a Plan,
    pub executable: &'a Executable,
    pub resident: &'a Resident,
    pub frame: &'a FrameData,
    pub streamed: Streamed,
    pub programs: &'a mut Programs,
    pub queries: &'a mut Queries,
    pub commands: &'a mut Vec<Command>,
    /// Room for the pipelines of the step being drawn.
    pub variants: &'a mut Vec<(Variant, vk::Pipeline)>,
}

/// The lights that each get a run of the per-light render passes.
pub const SEPARATE_LIGHTS: LightSet = LightSet { separate: true, reach: Reach::Sun..=Reach::Bounded };

impl Recorder<'_> {
    pub fn record(&mut self, host: &Frame, target: vk::Image) -> Result<()> {
        let side = |state: ImageState| (state.layout, Access::new(state.stages, state.access));
        let change = |from, to| {
            Command::Transition(Transition {
                image: target,
                aspects: vk::ImageAspectFlags::COLOR,
                levels: 0..1,
                from,
                to,
            })
        };
        let drawn = vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL;
        if self.executable.frames == 0 {
            self.commands.extend(self.executable.images.first_transitions());
        }
        self.commands.push(change(side(host.arrives), (drawn, Access::COLOR_WRITE)));

        let mut first = 0;
        for run in self.plan.render_passes.chunk_by(|a, b| a.per_light == b.per_light) {
            let lights = if run[0].per_light { self.frame.lights_in(&SEPARATE_LIGHTS) } else { 0..1 };
            for light in lights.map(|light| run[0].per_light.then_some(light)) {
                (first..first + run.len()).try_for_each(|index| self.render_pass(index, host.target, light))?;
            }
            first += run.len();
        }

        self.commands.push(change((drawn, Access::COLOR_WRITE), side(host.leaves)));
        if self.queries.counts_lights {
            let counted = Access::new(vk::PipelineStageFlags::FRAGMENT_SHADER, vk::AccessFlags::SHADER_WRITE);
            self.commands
                .push(Command::Barrier(counted, Access::new(vk::PipelineStageFlags::HOST, vk::AccessFlags::HOST_READ)));
        }
        Ok(())
    }

    fn render_pass(&mut self, index: usize, target: usize, light: Option<u32>) -> Result<()> {
        let (planned, executable) = (&self.plan.render_passes[index], self.executable);
        let bound = &executable.render_passes[index];
        self.commands.push(Command::BeginLabel(bound.label.clone()));
        self.commands.extend(self.queries.start_timing());
        self.commands.push(Command::BeginRenderPass {
            render_pass: bound.raw,
            framebuffer: executable.framebuffer(index, target),
            size: planned.size,
            clear_count: planned.description.clear_count(),
            cleared_to_one: bound.cleared_to_one,
        });
        let (last, mut subpass) = (bound.first_pass + planned.passes().count() - 1, 0);
        for (number, pass) in (bound.first_pass..).zip(planned.passes()) {
            if std::mem::replace(&mut subpass, executable.passes[number].place.subpass) != subpass {
                self.commands.push(Command::NextSubpass);
            }
            self.commands.push(Command::BeginLabel(executable.passes[number].label.clone()));
            Drawing::new(self, pass, number, light).draw_all()?;
            self.commands.push(Command::EndLabel);
            // The last pass's time takes in the stores, which is when a tiler does its work.
            self.commands.extend((number == last).then_some(Command::EndRenderPass));
            self.commands.extend(self.queries.end_pass(index, number));
        }
        self.commands.push(Command::EndLabel);
        Ok(())
    }
}
