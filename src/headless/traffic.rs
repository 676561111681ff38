//! Counting all of a frame's memory traffic.

use super::Offscreen;
use crate::{Config, Error, Result, Scene, embed::Measure, gpu::host::Shot, report::PlanReport};

impl Offscreen {
    /// Renders an untimed frame that counts what it reads and writes, and returns the plan with its whole
    /// [`traffic`](PlanReport::traffic). The renderer's measurements are then those of [`Measure::Counts`].
    ///
    /// That frame stores every attachment so that its pixels can be read, but is priced as the frame that the options
    /// ask for. It leaves no picture, and the next frame is a cut.
    pub fn traffic(&mut self, scene: &Scene) -> Result<PlanReport> {
        // The first upload of a scene is no part of a frame's traffic.
        if !self.renderer().has_uploaded(scene) {
            self.frame(scene, Measure::Nothing)?;
        }
        self.with_temporary_settings(|this| {
            this.set_canvas_target(this.size, this.format)?;
            this.canvas.set_config(&Config { keep_attachments: true, ..this.config.clone() })?;
            this.canvas.draw(scene, Shot { measure: Measure::Traffic, cut: true, ..Shot::default() })
        })?;
        self.renderer().traffic()?.ok_or_else(|| Error::Unavailable("the counted frame has not finished".into()))
    }
}
