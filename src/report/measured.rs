//! What was measured of one frame.

use serde::Serialize;

/// The times or counts of one finished frame.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Measurements {
    /// How many frames the renderer had recorded before this one.
    pub frame: u64,
    /// From the start of the first render pass to the end of the last.
    pub gpu_ms: Option<f64>,
    /// The CPU time of recording the frame.
    pub cpu: CpuTimes,
    /// In the order of the plan.
    pub render_passes: Vec<RenderPassTime>,
    /// In the order of the plan.
    pub passes: Vec<PassMeasurement>,
    /// From a counting frame, on a device with `fragmentStoresAndAtomics`.
    pub lighting: Option<LightingCounts>,
    /// Samples passed × bytes read, blended and written: a model of a GPU without tiles, from a counting frame.
    pub immediate_mode_bytes: Option<u64>,
    /// Scene data copied to the device: meshes, textures, and the instances and materials that changed.
    pub uploaded_bytes: u64,
    /// Data made for this frame's views: visible lights, their lists, and draw lists.
    pub streamed_bytes: u64,
}

/// The parts of recording a frame, in milliseconds of wall clock.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CpuTimes {
    /// Planning, and staging what changed in the scene.
    pub upload_ms: f64,
    /// Culling, sorting and batching objects, and placing shadow maps.
    pub cull_ms: f64,
    /// Culling lights and assigning them to clusters.
    pub assign_ms: f64,
    /// Recording commands, and making any pipeline that was missing.
    pub record_ms: f64,
}

/// One render pass, with its load and store operations.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RenderPassTime {
    /// As in the plan.
    pub name: String,
    /// Since the frame's first timestamp.
    pub start_ms: Option<f64>,
    /// Over all of its repeats.
    pub gpu_ms: Option<f64>,
    /// The share of its area that was not drawn, because its shadow maps or probes were kept from an earlier frame.
    pub kept_share: f64,
}

/// One pass. The first of a render pass includes its loads and the last its stores.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PassMeasurement {
    /// Unique in the frame. The names of passes that apply punctual lights to a G-buffer start with `lighting`.
    pub name: String,
    /// The render pass that it is in.
    pub render_pass: String,
    /// Since the frame's first timestamp.
    pub start_ms: Option<f64>,
    /// Over all of its repeats. On a tiler, `None` for a pass that shares its render pass.
    pub gpu_ms: Option<f64>,
    /// Whether it shares its render pass, so that a tiler cannot time it alone.
    pub approximate_on_tilers: bool,
    /// From a counting frame, on a device with `occlusionQueryPrecise`. Draws that only mark a light's stencil
    /// are left out.
    pub samples_passed: Option<u64>,
    /// Draw calls, without a hook's.
    pub draws: u32,
}

/// The work of lighting, counted on the device and divided by the target's pixels.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LightingCounts {
    /// Times that a surface was lit. Where each light has its own draw, each counts.
    pub shaded_per_pixel: f64,
    /// Lights that were computed.
    pub lights_evaluated_per_pixel: f64,
    /// Lights that were computed and had the surface within their range and cone.
    pub lights_reaching_per_pixel: f64,
}

/// Device memory in use, in bytes, as the driver's requirements give it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Memory {
    /// Attachments that are stored.
    pub attachment_bytes: u64,
    /// Transient attachments in ordinary memory, for want of the lazily allocated kind.
    pub transient_bytes: u64,
    /// Transient attachments in lazily allocated memory, which a tiler need never back.
    pub lazy_bytes: u64,
    /// Vertices and indices.
    pub mesh_bytes: u64,
    /// Textures and the environment.
    pub texture_bytes: u64,
    /// Tables of instances and materials, and each frame's lights and lists.
    pub buffer_bytes: u64,
    /// Uploads on their way.
    pub staging_bytes: u64,
}
