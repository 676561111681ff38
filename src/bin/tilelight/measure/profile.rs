//! The profile of one configuration, as its JSON has it.

use serde::Serialize;
use tilelight::{
    Config, Result,
    report::{LightingCounts, Memory, PassMeasurement, RenderPassReport},
};

use super::{
    bytes::FrameBytes,
    configs::as_reported,
    recording::{Bottleneck, Counts, Recording, TimedFrame, nothing_measured},
    split_run::SplitRun,
    statistics::{Times, Timing},
};
use crate::shaders::ShaderProfiles;

#[derive(Serialize)]
pub struct Profile {
    pub config: Config,
    pub frames: usize,
    pub frame_ms: Times,
    pub cpu_ms: Times,
    pub gpu_ms: Option<Times>,
    /// The slower of `cpu_ms` and `gpu_ms`, or `frame_ms` on a device without timestamps.
    pub pipelined_ms: Times,
    pub bottleneck: Option<Bottleneck>,
    /// The share of their runnable time that the process's threads spent waiting for a processor.
    pub contention: Option<f64>,
    pub cpu: CpuParts,
    pub passes: Vec<PassProfile>,
    pub render_passes: Vec<RenderPassProfile>,
    /// The extra run that the passes' shares come from on a tiler.
    pub split_run: Option<SplitRun>,
    #[serde(flatten)]
    pub bytes: FrameBytes,
    /// Scene data copied to the device for the counting frame.
    pub uploaded_bytes: u64,
    /// The counting frame's visible lights, light lists and draw lists.
    pub streamed_bytes: u64,
    pub memory: Memory,
    pub lighting: Option<LightingCounts>,
    pub shaders: Option<ShaderProfiles>,
}

impl Profile {
    /// The time that configurations are ranked by.
    pub fn timing(&self) -> Timing {
        Timing { times: self.pipelined_ms, frames: self.frames, contention: self.contention }
    }
}

#[derive(Serialize)]
pub struct CpuParts {
    update_ms: Times,
    upload_ms: Times,
    cull_ms: Times,
    assign_ms: Times,
    record_ms: Times,
}

impl CpuParts {
    pub const NAMES: [&str; 5] = ["update scene", "upload", "cull", "assign lights", "record"];

    pub fn parts(&self) -> impl Iterator<Item = (&'static str, Times)> {
        Self::NAMES.into_iter().zip([self.update_ms, self.upload_ms, self.cull_ms, self.assign_ms, self.record_ms])
    }
}

#[derive(Serialize)]
pub struct PassProfile {
    pub name: String,
    pub render_pass: String,
    /// On a tiler, `None` for a pass that shares its render pass.
    pub gpu_ms: Option<Times>,
    pub approximate_on_tilers: bool,
    /// For such a pass, its share of its render pass's time in the split run.
    pub split_share: Option<f64>,
    pub samples_passed: Option<u64>,
    pub draws: u32,
}

#[derive(Serialize)]
pub struct RenderPassProfile {
    #[serde(flatten)]
    pub plan: RenderPassReport,
    pub gpu_ms: Option<Times>,
}

impl Recording {
    /// Sums up the timed frames, beside what the counting frame found.
    pub fn profile(
        &self,
        Counts { measured, plan, memory, shaders }: Counts,
        split_run: Option<SplitRun>,
    ) -> Result<Profile> {
        let times = |read: fn(&TimedFrame) -> f64| self.times(|frame| Some(read(frame))).ok_or_else(nothing_measured);
        let names: Vec<_> = measured.passes.iter().map(|pass| (&pass.name[..], &pass.render_pass[..])).collect();
        let pass = |pass: &PassMeasurement| PassProfile {
            gpu_ms: self.pass_times(&pass.name),
            split_share: split_run
                .as_ref()
                .filter(|_| pass.approximate_on_tilers)
                .and_then(|run| run.share(&pass.name, &names)),
            name: pass.name.clone(),
            render_pass: pass.render_pass.clone(),
            approximate_on_tilers: pass.approximate_on_tilers,
            samples_passed: pass.samples_passed,
            draws: pass.draws,
        };
        let render_pass =
            |plan: RenderPassReport| RenderPassProfile { gpu_ms: self.render_pass_times(&plan.name), plan };
        let (Timing { times: pipelined_ms, frames, contention }, bottleneck) = self.pipelined()?;
        Ok(Profile {
            config: as_reported(&self.config)?,
            frames,
            frame_ms: times(|frame| frame.frame_ms)?,
            cpu_ms: times(|frame| frame.cpu_ms)?,
            gpu_ms: self.times(|frame| frame.measured.gpu_ms),
            pipelined_ms,
            bottleneck,
            contention,
            cpu: CpuParts {
                update_ms: times(|frame| frame.update_ms)?,
                upload_ms: times(|frame| frame.measured.cpu.upload_ms)?,
                cull_ms: times(|frame| frame.measured.cpu.cull_ms)?,
                assign_ms: times(|frame| frame.measured.cpu.assign_ms)?,
                record_ms: times(|frame| frame.measured.cpu.record_ms)?,
            },
            passes: measured.passes.iter().map(pass).collect(),
            split_run,
            bytes: FrameBytes::of(&plan, Some(measured.immediate_mode_bytes)),
            render_passes: plan.render_passes.into_iter().map(render_pass).collect(),
            uploaded_bytes: measured.uploaded_bytes,
            streamed_bytes: measured.streamed_bytes,
            memory,
            lighting: measured.lighting,
            shaders,
        })
    }
}
