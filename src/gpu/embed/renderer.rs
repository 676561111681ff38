//! The renderer.
#![allow(unused_variables, clippy::missing_safety_doc)]

use ash::vk;

use super::{
    frame::{Frame, KeptDepth},
    hook::{Hook, HookContext},
    host::HostDevice,
};
use crate::{
    Config, Result, Scene,
    report::{Measurements, Memory, PlanReport},
};

/// Records frames on a host's device. It is `Send`. Drop it once its frames have finished.
pub struct Renderer {}

impl Renderer {
    /// Fails with `Refused` if the options make no sense or the device cannot run them.
    pub unsafe fn new(host: &HostDevice, config: &Config) -> Result<Self> {
        unimplemented!()
    }
    /// The options in force.
    pub fn config(&self) -> &Config {
        unimplemented!()
    }
    /// Safe while frames are in flight. On an error the old options stay.
    pub fn set_config(&mut self, config: &Config) -> Result<()> {
        unimplemented!()
    }
    /// The images need `COLOR_ATTACHMENT` usage and one sample. Safe while frames are in flight.
    pub unsafe fn set_targets(&mut self, format: vk::Format, size: [u32; 2], images: &[vk::Image]) -> Result<()> {
        unimplemented!()
    }
    /// Makes room in the frame for these hooks.
    pub fn set_hooks(&mut self, hooks: &[Hook]) -> Result<()> {
        unimplemented!()
    }
    /// On an error nothing was recorded.
    pub unsafe fn record(&mut self, scene: &Scene, frame: &Frame) -> Result<()> {
        unimplemented!()
    }
    /// As `record`, calling `draw` at each hook.
    pub unsafe fn record_with_hooks(
        &mut self,
        scene: &Scene,
        frame: &Frame,
        draw: &mut dyn FnMut(&HookContext),
    ) -> Result<()> {
        unimplemented!()
    }
    /// Says that every recorded frame has finished: their measurements are read and what they held is freed.
    pub unsafe fn all_finished(&mut self) -> Result<()> {
        unimplemented!()
    }
    /// Of the latest frame known to have finished.
    pub fn measurements(&self) -> Option<&Measurements> {
        unimplemented!()
    }
    /// The plan and ledger of the last recorded frame.
    pub fn plan(&self) -> Option<&PlanReport> {
        unimplemented!()
    }
    /// The plan and ledger that a frame would have on this device. Nothing is kept.
    pub fn preview(&self, config: &Config, scene: &Scene, format: vk::Format, size: [u32; 2]) -> Result<PlanReport> {
        unimplemented!()
    }
    /// Device memory in use.
    pub fn memory(&self) -> Memory {
        unimplemented!()
    }
    /// The depth of the last recorded frame, with `keep_depth`.
    pub fn depth(&self) -> Option<KeptDepth> {
        unimplemented!()
    }
    /// Lines for the user since the last call, each given once: shadows past the budget, textures reduced.
    pub fn take_warnings(&mut self) -> Vec<String> {
        unimplemented!()
    }
}

impl PlanReport {
    /// The plan for an 8-bit sRGB target on a device that can do everything.
    pub fn without_device(config: &Config, scene: &Scene, size: [u32; 2]) -> Result<Self> {
        unimplemented!()
    }
}

impl Config {
    /// The options with `auto` decided where no device is needed, and those that have no effect at their defaults.
    /// Two configurations that resolve alike render alike. Fails with `Refused` if they make no sense together.
    pub fn resolved(&self) -> Result<Self> {
        unimplemented!()
    }
}
