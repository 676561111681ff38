//! Counting all of a frame's memory traffic.

use super::Offscreen;
use crate::{Config, Error, Result, Scene, embed::Measure, gpu::host::Shot, report::PlanReport};

impl Offscreen {
    /// Renders an untimed frame that counts what it reads and writes, and returns the plan with its whole
    /// [`traffic`](PlanReport::traffic). The renderer's measurements are then those of [`Measure::Counts`].
    ///
    /// That frame stores every attachment so that its pixels can be read, but is priced as the frame that the options
    /// ask for. It leaves no picture, and the next frame is a cut.
    ///
    /// On a device with [`memory_counters`](super::DeviceInfo::memory_counters), an ordinary frame is also rendered
    /// under those counters, which gives [`measured`](crate::report::Traffic::measured).
    pub fn traffic(&mut self, scene: &Scene) -> Result<PlanReport> {
        // The first upload of a scene is no part of a frame's traffic.
        if !self.renderer().has_uploaded(scene) {
            self.frame(scene, Measure::Nothing)?;
        }
        let measured = self.with_temporary_settings(|this| {
            this.set_canvas_target(this.size, this.format)?;
            let measured = this.measure_traffic(scene)?;
            this.canvas.set_config(&Config { keep_attachments: true, ..this.config.clone() })?;
            this.canvas.draw(scene, Shot { measure: Measure::Traffic, cut: true, ..Shot::default() })?;
            Ok(measured)
        })?;
        let counted = self.renderer().traffic()?;
        let mut report = counted.ok_or_else(|| Error::Unavailable("the counted frame has not finished".into()))?;
        if let Some(measured) = measured {
            report.traffic.measured = measured.traffic.measured;
            for (ours, measured) in report.render_passes.iter_mut().zip(measured.render_passes) {
                ours.traffic.measured = measured.traffic.measured;
            }
        }
        Ok(report)
    }

    fn measure_traffic(&mut self, scene: &Scene) -> Result<Option<PlanReport>> {
        if !self.canvas.gpu().info().memory_counters {
            return Ok(None);
        }
        // The measured frame must be a steady one, with its uploads done and a history to read.
        self.canvas.draw(scene, Shot { cut: true, ..Shot::default() })?;
        self.canvas.draw_measured(scene)
    }
}
