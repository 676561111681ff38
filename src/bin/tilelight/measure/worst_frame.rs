//! The worst frame: one in which every shadow map and probe is drawn again, as after a cut or when the sun moves.

use serde::Serialize;

use super::{recording::Recording, statistics::Times};

#[derive(Serialize)]
pub struct WorstFrame {
    pub frames: usize,
    pub frame_ms: Times,
    pub cpu_ms: Times,
    pub gpu_ms: Option<Times>,
    /// The render passes that the steady frames were spared, wholly or in part.
    pub redrawn: Vec<Redrawn>,
}

#[derive(Serialize)]
pub struct Redrawn {
    pub name: String,
    pub gpu_ms: Option<Times>,
    /// The mean share of its area that the steady frames kept.
    pub kept_share: f64,
}

impl WorstFrame {
    /// It is an aside to the steady frame, so it gets fewer frames.
    pub const MOST_FRAMES: usize = 10;

    /// `None` if either recording is empty.
    pub fn of(steady: &Recording, worst: &Recording) -> Option<Self> {
        let render_passes = steady.frames.first()?.measured.render_passes.iter().map(|render_pass| {
            let runs = steady.frames.iter().flat_map(|frame| &frame.measured.render_passes);
            let kept: f64 = runs.filter(|it| it.name == render_pass.name).map(|it| it.kept_share).sum();
            Redrawn {
                name: render_pass.name.clone(),
                gpu_ms: worst.render_pass_times(&render_pass.name),
                kept_share: kept / steady.frames.len() as f64,
            }
        });
        Some(Self {
            frames: worst.frames.len(),
            frame_ms: worst.times(|frame| Some(frame.frame_ms))?,
            cpu_ms: worst.times(|frame| Some(frame.cpu_ms))?,
            gpu_ms: worst.times(|frame| frame.measured.gpu_ms),
            redrawn: render_passes.filter(|it| it.kept_share > 0.0).collect(),
        })
    }
}
