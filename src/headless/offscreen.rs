//! Rendering a sequence of frames into an image that tilelight owns.

use ash::vk;

use super::{Gpu, Picture, PixelFormat};
use crate::{
    Config, Error, Result, Scene,
    embed::{Measure, Renderer},
    gpu::host::{Canvas, Shot},
};

/// The wall clock of one frame, in milliseconds.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct WallTimes {
    /// Record, submit and wait.
    pub frame_ms: f64,
    /// Record and submit.
    pub cpu_ms: f64,
}

/// A renderer with a target of its own. It is `Send`.
///
/// Any call that renders can fail with [`Error::Timeout`] or [`Error::DeviceLost`]. Dropping it then returns within
/// seconds, and frees its objects as soon as the device lets go of them.
pub struct Offscreen {
    pub(super) canvas: Canvas,
    pub(super) config: Config,
    pub(super) size: [u32; 2],
    pub(super) format: PixelFormat,
    /// The exposure of the frame in the target, if [`frame`](Self::frame) rendered it.
    last_exposure: Option<f32>,
    /// Whether the next frame must forget temporal history and motion.
    cut: bool,
}

impl Offscreen {
    /// A renderer on `gpu`, with a target of `size`.
    ///
    /// # Errors
    /// [`Error::Refused`] if the device cannot run `config`; [`Error::DeviceLimit`] if it cannot hold the target.
    pub fn new(gpu: &Gpu, config: &Config, size: [u32; 2], format: PixelFormat) -> Result<Self> {
        let canvas = Canvas::new(gpu, config, target_format(gpu, format), size)?;
        Ok(Self { canvas, config: config.clone(), size, format, last_exposure: None, cut: true })
    }

    /// Renders one frame and waits. Measured frames assign lights anew. An exposure of `auto` is taken as 1.
    pub fn frame(&mut self, scene: &Scene, measure: Measure) -> Result<WallTimes> {
        self.last_exposure = None;
        self.set_canvas_target(self.size, self.format)?;
        let times = self.canvas.draw(scene, Shot { measure, cut: self.cut, ..Shot::default() })?;
        (self.last_exposure, self.cut) = (Some(exposure_in_target(&self.config)), false);
        let [cpu_ms, frame_ms] = times.map(|time| time.as_secs_f64() * 1e3);
        Ok(WallTimes { frame_ms, cpu_ms })
    }

    /// Reads back the picture that [`frame`](Self::frame) last rendered. Two views lie side by side in it.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if no frame has finished since the target was made, resized or used for a still.
    pub fn picture(&mut self) -> Result<Picture> {
        let exposure = self.last_exposure.ok_or_else(|| Error::InvalidInput("there is no frame to read".into()))?;
        self.read(exposure)
    }

    /// Changes the options and keeps the scene's uploads. The next frame is a cut. On an error the old options
    /// stay.
    pub fn set_config(&mut self, config: &Config) -> Result<()> {
        self.canvas.set_config(config)?;
        (self.config, self.cut) = (config.clone(), true);
        Ok(())
    }

    /// Changes the target. The next frame is a cut. On an error the old target stays.
    pub fn resize(&mut self, size: [u32; 2], format: PixelFormat) -> Result<()> {
        self.set_canvas_target(size, format)?;
        (self.size, self.format, self.last_exposure, self.cut) = (size, format, None, true);
        Ok(())
    }

    /// The renderer, for its measurements, plan, previews and memory.
    pub fn renderer(&self) -> &Renderer {
        self.canvas.renderer()
    }

    /// As [`Renderer::take_warnings`].
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.canvas.take_warnings()
    }

    /// Lets `work` use the renderer with any options and target. The options are put back at once, and the target
    /// by the next frame.
    pub(super) fn with_temporary_settings<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        (self.last_exposure, self.cut) = (None, true);
        let outcome = work(self);
        let restored = self.canvas.set_config(&self.config);
        outcome.and_then(|value| restored.map(|()| value))
    }

    pub(super) fn set_canvas_target(&mut self, size: [u32; 2], format: PixelFormat) -> Result<()> {
        self.canvas.set_target(target_format(self.canvas.gpu(), format), size)
    }

    pub(super) fn read(&mut self, exposure: f32) -> Result<Picture> {
        Picture::side_by_side(self.canvas.read(|format, size, texels| Picture::decode(format, size, texels, exposure))?)
    }
}

/// The factor that the radiance in a float target has been multiplied by.
pub(super) fn exposure_in_target(config: &Config) -> f32 {
    if config.show.is_radiance() { config.exposure.factor() } else { 1.0 }
}

fn target_format(gpu: &Gpu, format: PixelFormat) -> vk::Format {
    match format {
        PixelFormat::Srgb8 => vk::Format::R8G8B8A8_SRGB,
        PixelFormat::Radiance => Canvas::float_format(gpu),
    }
}
