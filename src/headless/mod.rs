//! Rendering without a window, on a device that tilelight opens itself.
#![allow(unused_variables, missing_docs)]

use crate::{
    Config, Result, Scene,
    embed::{HostDevice, Measure, Renderer},
};

#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct GpuOptions {
    /// An index in `Gpu::list`, or part of a name in any case. By default the most capable.
    pub device: Option<String>,
    /// The validation layer with synchronization checks; `Unavailable` if it is missing.
    pub validate: bool,
    /// A file that pipelines are cached in. It may be missing, stale or damaged.
    pub pipeline_cache: Option<std::path::PathBuf>,
}

#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct DeviceInfo {
    pub name: String,
    /// `discrete`, `integrated`, `virtual`, `cpu` or `other`.
    pub kind: &'static str,
    pub driver: String,
    pub api_version: String,
    pub sample_counts: Vec<u32>,
    pub max_size: [u32; 2],
    pub max_anisotropy: u32,
    pub lazy_memory: bool,
    pub timestamp_bits: u32,
    pub timestamp_period_ns: f32,
    pub precise_occlusion: bool,
    pub lighting_counters: bool,
    pub merge_feedback: bool,
}

/// An instance, device and queue. Clones share them; it is `Send` and `Sync`.
#[derive(Clone)]
pub struct Gpu {}

impl Gpu {
    pub fn list() -> Result<Vec<DeviceInfo>> {
        unimplemented!()
    }
    pub fn open(options: &GpuOptions) -> Result<Self> {
        unimplemented!()
    }
    pub fn info(&self) -> &DeviceInfo {
        unimplemented!()
    }
    /// The validation layer's warnings and errors since the last call.
    pub fn take_messages(&self) -> Vec<String> {
        unimplemented!()
    }
    /// Valid while this lives.
    pub fn host_device(&self) -> HostDevice {
        unimplemented!()
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PixelFormat {
    /// Tone-mapped sRGB bytes.
    #[default]
    Srgb8,
    /// Linear radiance with the exposure divided out.
    Radiance,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Picture {}

impl Picture {
    pub fn size(&self) -> [u32; 2] {
        unimplemented!()
    }
    /// RGBA, if it is `Srgb8`.
    pub fn srgb8(&self) -> Option<&[u8]> {
        unimplemented!()
    }
    /// If it is `Radiance`.
    pub fn radiance(&self) -> Option<&[glam::Vec3]> {
        unimplemented!()
    }
}

#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct WallTimes {
    /// Record, submit and wait.
    pub frame_ms: f64,
    /// Record and submit.
    pub cpu_ms: f64,
}

/// A renderer with a target of its own. Unlike `render`, it takes `Exposure::Auto` as 1.
pub struct Offscreen {}

impl Offscreen {
    pub fn new(gpu: &Gpu, config: &Config, size: [u32; 2], format: PixelFormat) -> Result<Self> {
        unimplemented!()
    }
    /// Renders one frame and waits. Measured frames assign lights anew.
    pub fn frame(&mut self, scene: &Scene, measure: Measure) -> Result<WallTimes> {
        unimplemented!()
    }
    /// Reads the last frame back.
    pub fn picture(&mut self) -> Result<Picture> {
        unimplemented!()
    }
    /// Keeps the scene's uploads; the next frame is a cut.
    pub fn set_config(&mut self, config: &Config) -> Result<()> {
        unimplemented!()
    }
    pub fn resize(&mut self, size: [u32; 2], format: PixelFormat) -> Result<()> {
        unimplemented!()
    }
    /// For its measurements, plan, previews and memory.
    pub fn renderer(&self) -> &Renderer {
        unimplemented!()
    }
    pub fn take_warnings(&mut self) -> Vec<String> {
        unimplemented!()
    }
    /// The exposure that suits the scene.
    pub fn meter(&mut self, scene: &Scene) -> Result<f32> {
        unimplemented!()
    }
    /// A whole picture: meters if the exposure is `Auto`, converges, accumulates, and tiles what is too large.
    pub fn still(&mut self, scene: &Scene, still: &Still) -> Result<Picture> {
        unimplemented!()
    }
}

#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Still<'a> {
    pub size: [u32; 2],
    pub format: PixelFormat,
    /// Frames rendered before the last is read, for `temporal`. 1 by default.
    pub frames: u32,
    /// Jittered pictures averaged. 1 by default.
    pub accumulate: u32,
    /// Tiles are at most this wide and high. By default the device's limit.
    pub max_tile: Option<u32>,
    /// Told the frames done and their total.
    pub progress: Option<&'a dyn Fn(usize, usize)>,
}

impl Still<'_> {
    pub fn new(size: [u32; 2], format: PixelFormat) -> Self {
        unimplemented!()
    }
}

/// `Offscreen::still` in one call.
pub fn render(gpu: &Gpu, scene: &Scene, config: &Config, still: &Still) -> Result<Picture> {
    unimplemented!()
}
