//! One configuration's picture of the scene.

use ash::vk;

use super::FRAMES_IN_FLIGHT;
use crate::{
    Config, Error, Result, Scene,
    config::rules::refuse,
    embed::{Frame, ImageState, Renderer},
    gpu::host::{Gpu, target::Target},
};

/// A renderer with a target of its own, so that the window's panel is no part of its times and bytes.
pub struct Pane {
    pub(super) renderer: Renderer,
    pub(super) target: Option<Target>,
    /// Why its last frame could not be recorded.
    failure: Option<Error>,
    /// Whether the target holds the latest frame.
    pub(super) is_drawn: bool,
    cut: bool,
}

fn check_one_view(config: &Config) -> Result<()> {
    if config.views > 1 { refuse("a window shows one view", Some(("views", "1"))) } else { Ok(()) }
}

impl Pane {
    pub(super) fn new(gpu: &Gpu, config: &Config) -> Result<Self> {
        check_one_view(config)?;
        let mut host = gpu.host_device();
        host.frames_in_flight = FRAMES_IN_FLIGHT as u32;
        // SAFETY: the screen keeps the device, and waits for each frame before it uses its slot again.
        let renderer = unsafe { Renderer::new(&host, config) }?;
        Ok(Self { renderer, target: None, failure: None, is_drawn: false, cut: true })
    }

    /// The pane's renderer, which has its measurements, plan and memory.
    pub fn renderer(&self) -> &Renderer {
        &self.renderer
    }

    /// As [`Renderer::set_config`].
    pub fn set_config(&mut self, config: &Config) -> Result<()> {
        check_one_view(config)?;
        self.renderer.set_config(config)
    }

    /// As [`Renderer::take_warnings`].
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.renderer.take_warnings()
    }

    /// Says that the next frame does not follow from the last.
    pub fn cut(&mut self) {
        self.cut = true;
    }

    /// Why the pane is black, if it is: options that this scene or size cannot be drawn with.
    pub fn failure(&self) -> Option<&Error> {
        self.failure.as_ref()
    }

    pub(super) fn has_size(&self, size: [u32; 2]) -> bool {
        self.target.as_ref().is_some_and(|target| target.size == size)
    }

    /// # Safety
    /// No frame is in flight.
    pub(super) unsafe fn resize(&mut self, gpu: &Gpu, format: vk::Format, size: [u32; 2]) {
        self.is_drawn = false;
        let resized = Target::new(gpu, format, size, 1).and_then(|target| {
            // SAFETY: the image is as described. The renderer lets go of the old image before it is dropped.
            unsafe {
                self.renderer.set_targets(format, size, &[*target.image])?;
                let _old = self.target.replace(target);
                self.renderer.all_finished()
            }
        });
        self.failure = resized.err();
    }

    /// Records a frame, if the target has this size. A failure is kept and shown, so that the user can choose again.
    ///
    /// # Safety
    /// As [`Renderer::record`].
    pub(super) unsafe fn record(&mut self, commands: vk::CommandBuffer, scene: &Scene, size: [u32; 2]) -> Result<()> {
        if !self.has_size(size) {
            self.is_drawn = false;
            return Ok(());
        }
        // The frame before may still be copying from the target.
        let arrives =
            ImageState::new(vk::ImageLayout::UNDEFINED, vk::PipelineStageFlags::TRANSFER, vk::AccessFlags::empty());
        let frame = Frame { arrives, cut: self.cut, ..Frame::new(commands, 0, ImageState::TRANSFER_SOURCE) };
        // SAFETY: as the caller promises.
        self.failure = unsafe { self.renderer.record(scene, &frame) }.err();
        self.is_drawn = self.failure.is_none();
        self.cut = !self.is_drawn;
        if self.failure == Some(Error::DeviceLost) { Err(Error::DeviceLost) } else { Ok(()) }
    }
}
