//! Rendering the frames that a profile is made of.

use std::time::Instant;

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
use crate::{terminal, workload::Workload};

/// One timed frame.
pub struct TimedFrame {
    pub began: Instant,
    /// Moving the scene, which the next two include.
    pub update_ms: f64,
    pub cpu_ms: f64,
    pub frame_ms: f64,
    pub measured: Measurements,
}

/// What the untimed frame found.
pub struct Counts {
    pub measured: Measurements,
    pub plan: PlanReport,
    pub memory: Memory,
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
        self.select(offscreen, workload)?;
        // The first frame after a change of options has no history to read.
        for (frame, measure) in [(-1, Measure::Nothing), (0, Measure::Counts)] {
            workload.pose_at_frame(frame)?;
            offscreen.frame(&workload.scene, measure)?;
        }
        offscreen.take_warnings().iter().for_each(terminal::warn);
        let renderer = offscreen.renderer();
        let plan = renderer.plan().cloned().ok_or_else(nothing_measured)?;
        Ok(Counts { measured: measurements(offscreen)?, plan, memory: renderer.memory() })
    }

    /// Of the whole frame.
    pub fn timing(&self) -> Result<Timing> {
        let times = Times::of(self.frames.iter().map(|frame| frame.frame_ms)).ok_or_else(nothing_measured)?;
        Ok(Timing { times, frames: self.frames.len(), contention: self.scheduled.waiting_share() })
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
