//! Rendering the frames that a profile is made of.

use std::time::Instant;

use serde::Serialize;
use tilelight::{
    Config, Error, Result,
    embed::Measure,
    headless::Offscreen,
    report::{Measurements, Memory, PlanReport},
};

use super::{
    contention::SchedulerTimes,
    statistics::{Times, Timing},
};
use crate::{shaders::ShaderProfiles, terminal, workload::Workload};

/// The processor that takes longer over a frame.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Bottleneck {
    Cpu,
    Gpu,
}

/// One timed frame.
pub struct TimedFrame {
    pub began: Instant,
    /// The time spent animating the scene. `cpu_ms` and `frame_ms` include it.
    pub update_ms: f64,
    pub cpu_ms: f64,
    pub frame_ms: f64,
    pub measured: Measurements,
}

/// The results of the counting frame, which is not timed.
pub struct Counts {
    pub measured: Measurements,
    pub plan: PlanReport,
    pub memory: Memory,
    /// `None` on a driver that gives no statistics.
    pub shaders: Option<ShaderProfiles>,
}

/// The timed frames of one configuration, which may come in several rounds.
pub struct Recording {
    pub config: Config,
    pub frames: Vec<TimedFrame>,
    scheduled: SchedulerTimes,
}

impl Recording {
    pub fn new(config: Config) -> Self {
        Self { config, frames: Vec::new(), scheduled: SchedulerTimes::default() }
    }

    /// An empty recording of the same options, but for drawing every shadow map and probe in every frame.
    pub fn redrawing_maps(&self) -> Self {
        let mut redrawing = Self::new(self.config.clone());
        redrawing.config.keep_maps = false;
        redrawing
    }

    /// Whether any timed frame was spared some of its shadow maps or probes.
    pub fn has_kept_maps(&self) -> bool {
        self.frames.iter().flat_map(|frame| &frame.measured.render_passes).any(|it| it.kept_share > 0.0)
    }

    /// Renders `warmup` frames, then times `count` more. The scene goes on from where the last round left it.
    pub fn time(
        &mut self,
        offscreen: &mut Offscreen,
        workload: &mut Workload,
        warmup: u32,
        count: u32,
        on_frame: &dyn Fn(),
    ) -> Result<()> {
        self.select(offscreen, workload)?;
        let first = self.frames.len() as i64;
        for frame in first - i64::from(warmup)..first {
            timed_frame(offscreen, workload, frame)?;
        }
        let start = SchedulerTimes::now();
        for frame in first..first + i64::from(count) {
            self.frames.push(timed_frame(offscreen, workload, frame)?);
            on_frame();
        }
        self.scheduled.add_since(start);
        Ok(())
    }

    /// Renders the counting frame. It is always at `--time`, so that two runs count the same.
    pub fn count(&self, offscreen: &mut Offscreen, workload: &mut Workload) -> Result<Counts> {
        // The shaders of every pass are wanted, so no shadow map or probe is kept.
        self.redrawing_maps().select(offscreen, workload)?;
        // The first frame after a change of options has no history to read.
        workload.pose_at_frame(-1)?;
        offscreen.frame(&workload.scene, Measure::Nothing)?;
        // The counting frame has slower shaders than the timed ones, so the statistics are taken before it.
        let shaders = match offscreen.renderer().compiled_shaders() {
            Err(Error::Unavailable(_)) => None,
            compiled => Some(ShaderProfiles::of(&compiled?)),
        };
        workload.pose_at_frame(0)?;
        offscreen.frame(&workload.scene, Measure::Counts)?;
        offscreen.take_warnings().iter().for_each(terminal::warn);
        let renderer = offscreen.renderer();
        let plan = renderer.plan().cloned().ok_or_else(nothing_measured)?;
        Ok(Counts { measured: measurements(offscreen)?, plan, memory: renderer.memory(), shaders })
    }

    /// Renders an untimed frame at `--time` that counts all memory traffic, and returns its plan.
    pub fn count_traffic(&self, offscreen: &mut Offscreen, workload: &mut Workload) -> Result<PlanReport> {
        self.select(offscreen, workload)?;
        // The frame before is rendered too, so that the transfers are those of one step of the animation.
        workload.pose_at_frame(-1)?;
        offscreen.frame(&workload.scene, Measure::Nothing)?;
        workload.pose_at_frame(0)?;
        offscreen.traffic(&workload.scene)
    }

    /// The frame time that configurations are ranked by, and the processor that sets it.
    ///
    /// An engine records one frame while the GPU draws the one before, so it pays the slower of the two times, not
    /// their sum. A device without timestamps leaves only the wall clock, which has both.
    pub fn pipelined(&self) -> Result<(Timing, Option<Bottleneck>)> {
        let cpu = self.times(|frame| Some(frame.cpu_ms)).ok_or_else(nothing_measured)?;
        let (times, bottleneck) = match self.times(|frame| frame.measured.gpu_ms) {
            Some(gpu) if gpu.median >= cpu.median => (gpu, Some(Bottleneck::Gpu)),
            Some(_) => (cpu, Some(Bottleneck::Cpu)),
            None => (self.times(|frame| Some(frame.frame_ms)).ok_or_else(nothing_measured)?, None),
        };
        Ok((Timing { times, frames: self.frames.len(), contention: self.scheduled.waiting_share() }, bottleneck))
    }

    /// Summarizes one figure of the timed frames; `None` if no frame has it.
    pub fn times(&self, read: impl Fn(&TimedFrame) -> Option<f64>) -> Option<Times> {
        Times::of(self.frames.iter().filter_map(read))
    }

    pub fn pass_times(&self, name: &str) -> Option<Times> {
        self.times(|frame| frame.measured.passes.iter().find(|pass| pass.name == name)?.gpu_ms)
    }

    pub fn render_pass_times(&self, name: &str) -> Option<Times> {
        self.times(|frame| frame.measured.render_passes.iter().find(|it| it.name == name)?.gpu_ms)
    }

    fn select(&self, offscreen: &mut Offscreen, workload: &mut Workload) -> Result<()> {
        workload.use_environment_of(&self.config)?;
        offscreen.set_config(&self.config)
    }
}

fn timed_frame(offscreen: &mut Offscreen, workload: &mut Workload, frame: i64) -> Result<TimedFrame> {
    let began = Instant::now();
    workload.pose_at_frame(frame)?;
    let update_ms = began.elapsed().as_secs_f64() * 1e3;
    let wall = offscreen.frame(&workload.scene, Measure::Time)?;
    let (cpu_ms, frame_ms) = (update_ms + wall.cpu_ms, update_ms + wall.frame_ms);
    Ok(TimedFrame { began, update_ms, cpu_ms, frame_ms, measured: measurements(offscreen)? })
}

fn measurements(offscreen: &Offscreen) -> Result<Measurements> {
    offscreen.renderer().measurements().cloned().ok_or_else(nothing_measured)
}

pub(super) fn nothing_measured() -> Error {
    Error::Unavailable("no frame was measured".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pipelined(cpu_ms: f64, gpu_ms: Option<f64>) -> (f64, Option<Bottleneck>) {
        let mut measured = Measurements::default();
        measured.gpu_ms = gpu_ms;
        let frame_ms = cpu_ms + gpu_ms.unwrap_or(5.0);
        let mut recording = Recording::new(Config::default());
        recording.frames.push(TimedFrame { began: Instant::now(), update_ms: 0.0, cpu_ms, frame_ms, measured });
        let (timing, bottleneck) = recording.pipelined().unwrap();
        (timing.times.median, bottleneck)
    }

    #[test]
    fn a_frame_costs_the_slower_of_its_two_times() {
        // By their sums these two would rank the other way round.
        assert_eq!(pipelined(3.0, Some(4.0)), (4.0, Some(Bottleneck::Gpu)));
        assert_eq!(pipelined(5.0, Some(1.0)), (5.0, Some(Bottleneck::Cpu)));
        assert_eq!(pipelined(3.0, None), (8.0, None));
    }
}
