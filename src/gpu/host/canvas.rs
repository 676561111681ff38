//! A renderer with a target and a command buffer, behind calls that are safe.

use std::{
    mem::ManuallyDrop,
    time::{Duration, Instant},
};

use ash::vk;

use super::{
    Gpu,
    commands::{Commands, drop_when_idle},
    target::Target,
};
use crate::{
    Config, Error, Result, Scene,
    embed::{Frame, ImageState, Measure, Region, Renderer, TargetOptions},
    error::ensure,
    report::PlanReport,
};

/// The parts of a [`Frame`] that do not concern Vulkan.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Shot {
    pub measure: Measure,
    pub cut: bool,
    pub jitter: [f32; 2],
    pub region: Option<Region>,
}

pub(crate) struct Canvas {
    parts: ManuallyDrop<Parts>,
    /// Whether the target holds a frame.
    drawn: bool,
    /// Why a recorded frame never ran. The renderer counts on the uploads in it, so it can record no more.
    spoiled: Option<Error>,
    gpu: Gpu,
}

/// What the device may be using.
struct Parts {
    commands: Commands,
    renderer: Renderer,
    target: Target,
}

/// # Safety
/// The target is kept for as long as the renderer has it.
unsafe fn draw_into(renderer: &mut Renderer, target: &Target) -> Result<()> {
    let options = TargetOptions { layers: target.layers, ..Default::default() };
    // SAFETY: the image is as described, and is kept as the caller promises.
    unsafe { renderer.set_targets_with(target.format, target.size, &[*target.image], &options) }
}

impl Canvas {
    pub fn new(gpu: &Gpu, config: &Config, format: vk::Format, size: [u32; 2]) -> Result<Self> {
        let mut host = gpu.host_device();
        host.frames_in_flight = 1;
        // SAFETY: `gpu` outlives the renderer, and each frame is waited for before the next.
        let renderer = unsafe { Renderer::new(&host, config) }?;
        let mut parts =
            Parts { commands: Commands::new(gpu)?, renderer, target: Target::new(gpu, format, size, config.views)? };
        // SAFETY: the target is dropped after the renderer.
        unsafe { draw_into(&mut parts.renderer, &parts.target) }?;
        Ok(Self { parts: ManuallyDrop::new(parts), drawn: false, spoiled: None, gpu: gpu.clone() })
    }

    /// The most precise float format that `gpu` renders to.
    pub fn float_format(gpu: &Gpu) -> vk::Format {
        let full = vk::Format::R32G32B32A32_SFLOAT;
        // SAFETY: the physical device is of this instance.
        let offered = unsafe { gpu.instance().raw.get_physical_device_format_properties(gpu.physical().raw, full) };
        let needed = vk::FormatFeatureFlags::COLOR_ATTACHMENT | vk::FormatFeatureFlags::TRANSFER_SRC;
        if offered.optimal_tiling_features.contains(needed) { full } else { vk::Format::R16G16B16A16_SFLOAT }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    pub fn renderer(&self) -> &Renderer {
        &self.parts.renderer
    }

    pub fn set_config(&mut self, config: &Config) -> Result<()> {
        self.parts.renderer.set_config(config)
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        self.parts.renderer.take_warnings()
    }

    /// Replaces the target with one that has a layer for each view, unless it is like this already. On an error the old
    /// one stays.
    pub fn set_target(&mut self, format: vk::Format, size: [u32; 2]) -> Result<()> {
        let (old, layers) = (&self.parts.target, self.parts.renderer.config().views);
        if (format, size, layers) == (old.format, old.size, old.layers) {
            return Ok(());
        }
        self.parts.commands.wait()?;
        let target = Target::new(&self.gpu, format, size, layers)?;
        // SAFETY: the target is kept for as long as the renderer has it.
        unsafe { draw_into(&mut self.parts.renderer, &target) }?;
        let _old = std::mem::replace(&mut self.parts.target, target);
        self.drawn = false;
        // SAFETY: nothing is pending. This frees the renderer's views of the old image before that goes.
        unsafe { self.parts.renderer.all_finished() }
    }

    /// Renders a frame and waits for it. Returns the time until it was submitted, and until it had finished.
    pub fn draw(&mut self, scene: &Scene, shot: Shot) -> Result<[Duration; 2]> {
        self.spoiled.clone().map_or(Ok(()), Err)?;
        let Parts { commands, renderer, .. } = &mut *self.parts;
        let start = Instant::now();
        let Shot { measure, cut, jitter, region } = shot;
        let frame = Frame {
            measure,
            cut,
            jitter,
            region,
            reassign_lights: measure != Measure::Nothing,
            target_is_copyable: true,
            ..Frame::new(commands.begin()?, 0, ImageState::TRANSFER_SOURCE)
        };
        // SAFETY: the buffer is recording, the frame before has finished, and `drop` waits for this one.
        unsafe {
            while renderer.record_uploads(scene, frame.command_buffer)? {
                commands.flush().inspect_err(|error| self.spoiled = Some(error.clone()))?;
            }
            renderer.record(scene, &frame)?;
            commands.submit(vk::SubmitInfo::default()).inspect_err(|error| self.spoiled = Some(error.clone()))?;
        }
        self.drawn = true;
        let submitted = start.elapsed();
        commands.wait()?;
        let finished = start.elapsed();
        // SAFETY: the only frame in flight has just finished.
        unsafe { renderer.all_finished() }?;
        Ok([submitted, finished])
    }

    /// Renders a frame of a scene that has been uploaded, with the GPU's memory counters around each render pass.
    /// If the driver refuses, there is a warning and no report.
    pub fn draw_measured(&mut self, scene: &Scene) -> Result<Option<PlanReport>> {
        match self.try_draw_measured(scene) {
            Err(Error::Unavailable(reason)) => {
                self.parts.renderer.warn(reason);
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    fn try_draw_measured(&mut self, scene: &Scene) -> Result<PlanReport> {
        self.spoiled.clone().map_or(Ok(()), Err)?;
        let Parts { commands, renderer, .. } = &mut *self.parts;
        let frame = |buffer| Frame { measure: Measure::Nothing, ..Frame::new(buffer, 0, ImageState::TRANSFER_SOURCE) };
        // SAFETY: the buffer is begun under the lock, run for every pass, and reset before the lock is released. After
        // a failure that spoils the canvas, the lock goes with the renderer, which is dropped after the buffer.
        unsafe {
            let passes = renderer.begin_measuring_traffic()?;
            let recorded = commands
                .begin_with(vk::CommandBufferUsageFlags::empty())
                .and_then(|buffer| renderer.record(scene, &frame(buffer)));
            let run = if recorded.is_ok() { commands.run_counter_passes(passes) } else { Ok(()) };
            run.and_then(|()| commands.reset()).inspect_err(|error| self.spoiled = Some(error.clone()))?;
            let report = renderer.end_measuring_traffic();
            recorded.and_then(|()| renderer.all_finished()).and(report)
        }
    }

    /// Shows `look` the format and size of each view of the last frame, and its texels row after row.
    pub fn read<T>(&mut self, look: impl Fn(vk::Format, [u32; 2], &[u8]) -> Result<T>) -> Result<Vec<T>> {
        self.spoiled.clone().map_or(Ok(()), Err)?;
        ensure!(self.drawn, "there is no picture before a frame is rendered");
        let Parts { commands, target, .. } = &mut *self.parts;
        let (format, size, layers) = (target.format, target.size, target.layers as usize);
        let look_at_each =
            |texels: &[u8]| texels.chunks(texels.len() / layers).map(|it| look(format, size, it)).collect();
        // SAFETY: frames leave the target as a transfer source, and it is only dropped after a wait.
        unsafe { target.read(commands, look_at_each) }?
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        // SAFETY: the field is not used again.
        let parts = unsafe { ManuallyDrop::take(&mut self.parts) };
        if parts.commands.is_pending() {
            drop_when_idle(&self.gpu, parts);
        }
    }
}
