//! All of a frame's memory traffic, by kind.

use serde::{Serialize, Serializer};

use crate::config::GpuModel;

/// What Arm gives as the power that one gigabyte a second of memory traffic draws.
const MILLIWATTS_PER_GIGABYTE_A_SECOND: f64 = 100.0;

/// The bytes that a frame or a render pass moves to and from memory, priced for one family of GPUs.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Traffic {
    /// The family that it is priced for; never `Auto`.
    #[serde(serialize_with = "as_text")]
    pub gpu_model: GpuModel,
    /// The sum of the kinds' reads, without framebuffer compression.
    pub read_bytes: u64,
    /// The sum of the kinds' writes, without framebuffer compression.
    pub write_bytes: u64,
    /// The kinds that are known. One that needs a counted frame is left out until there has been one.
    #[serde(serialize_with = "by_name")]
    pub kinds: Vec<KindTraffic>,
    /// The totals with framebuffer compression estimated. `None` without the pixels of a counted frame.
    pub compressed: Option<Bytes>,
    /// What the GPU's own counters say, where the device has `VK_KHR_performance_query` and knows of memory.
    pub measured: Option<MeasuredTraffic>,
}

/// Reads and writes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Bytes {
    /// From memory.
    pub read_bytes: u64,
    /// To memory.
    pub write_bytes: u64,
}

/// What memory traffic is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TrafficKind {
    /// Loads and stores of attachments, or all of their reads and writes on a GPU without tiles.
    Attachments,
    /// Render targets read as textures.
    Targets,
    /// Materials' textures and the environment: the least that a perfect cache must fetch.
    Textures,
    /// Indices, vertices and instances.
    Geometry,
    /// A tiler's transformed positions, varyings and polygon lists.
    Binning,
    /// Lights and their lists.
    Lights,
    /// Copies, clears and resolves outside render passes.
    Transfers,
}

/// How a figure came about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Basis {
    /// It was counted in a real frame, and holds on any GPU with a perfect cache.
    Counted,
    /// It follows from the plan, or from counts, by a model of the GPU.
    Modelled,
}

/// One kind's part of a [`Traffic`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct KindTraffic {
    /// In JSON, this is the entry's key.
    #[serde(skip)]
    pub kind: TrafficKind,
    /// Its reads and writes.
    #[serde(flatten)]
    pub bytes: Bytes,
    /// Whether they were counted or modelled.
    pub basis: Basis,
}

/// Traffic read from the GPU's performance counters.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MeasuredTraffic {
    /// From memory.
    pub read_bytes: u64,
    /// To memory.
    pub write_bytes: u64,
    /// The driver's names of the counters that were read.
    pub counters: Vec<String>,
}

/// Where a frame's traffic comes from, and what would lessen it. Each list has the largest first.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TrafficDetails {
    /// Changes that would save bytes. Each is priced alone, so their savings do not add up.
    pub savings: Vec<Saving>,
    /// The textures that a counted frame drew with.
    pub textures: Vec<TextureTraffic>,
    /// The meshes that a counted frame drew.
    pub meshes: Vec<MeshTraffic>,
    /// The attachments that a counted frame moved, each once for every render pass that writes it to memory.
    pub compression: Vec<AttachmentCompression>,
    /// What a counted frame could not count, each as a clause.
    pub uncounted: Vec<String>,
}

/// One change, and the uncompressed bytes a frame that it saves by the model.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Saving {
    /// A flag, or a change to the scene.
    pub change: String,
    /// Why it saves, as a clause.
    pub reason: String,
    /// Reads and writes together.
    pub saves_bytes: u64,
}

/// What a frame reads of one texture.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TextureTraffic {
    /// As in the scene.
    pub name: String,
    /// Vulkan's name of the format that it is priced as.
    pub format: String,
    /// The size of its first level.
    pub size: [u32; 2],
    /// The distinct blocks that each render pass touches.
    pub read_bytes: u64,
    /// How many of those bytes block compression would save: ASTC 6×6 on a tiler, else BC7. 0 if it is compressed.
    pub compression_saves_bytes: u64,
    /// How many of its largest levels nothing touched. This view needs none of them.
    pub untouched_levels: u32,
}

/// What a frame moves for one mesh, over all of its instances and passes.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MeshTraffic {
    /// As in the scene.
    pub name: String,
    /// Its `geometry` and `binning`.
    #[serde(flatten)]
    pub bytes: Bytes,
    /// The triangles that were submitted.
    pub triangles: u64,
    /// The triangles that face the eye, are in view, and may cover a sample.
    pub visible_triangles: u64,
    /// The triangles in view over the pixels that they cover, hidden or not. `None` if none is in view.
    pub triangles_per_pixel: Option<f64>,
}

/// How well one attachment compresses after one render pass.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AttachmentCompression {
    /// The render pass that writes it.
    pub render_pass: String,
    /// The attachment's name.
    pub attachment: String,
    /// What the render pass writes of it, uncompressed.
    pub write_bytes: u64,
    /// Its estimated size over its uncompressed size.
    pub share: f64,
    /// Why it is taken as uncompressed, if it is.
    pub uncompressed_because: Option<String>,
}

impl Traffic {
    /// Reads and writes together, without framebuffer compression.
    pub fn total(&self) -> u64 {
        self.read_bytes + self.write_bytes
    }

    /// One kind's part, if it is known.
    pub fn kind(&self, kind: TrafficKind) -> Option<&KindTraffic> {
        self.kinds.iter().find(|part| part.kind == kind)
    }

    /// A rule of thumb for the power that so many bytes a second draw on a phone.
    pub fn milliwatts(bytes_per_second: f64) -> f64 {
        bytes_per_second * 1e-9 * MILLIWATTS_PER_GIGABYTE_A_SECOND
    }
}

impl Bytes {
    pub(crate) fn new(read_bytes: u64, write_bytes: u64) -> Self {
        Self { read_bytes, write_bytes }
    }

    /// Reads and writes together.
    pub fn total(&self) -> u64 {
        self.read_bytes + self.write_bytes
    }
}

impl std::iter::Sum for Bytes {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, it| {
            Self::new(sum.read_bytes + it.read_bytes, sum.write_bytes + it.write_bytes)
        })
    }
}

impl TrafficKind {
    /// Every kind, in the order that reports show them.
    pub const ALL: &'static [Self] = &[
        Self::Attachments,
        Self::Targets,
        Self::Textures,
        Self::Geometry,
        Self::Binning,
        Self::Lights,
        Self::Transfers,
    ];

    /// Its key in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Attachments => "attachments",
            Self::Targets => "targets",
            Self::Textures => "textures",
            Self::Geometry => "geometry",
            Self::Binning => "binning",
            Self::Lights => "lights",
            Self::Transfers => "transfers",
        }
    }
}

impl Basis {
    /// Its value in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Counted => "counted",
            Self::Modelled => "modelled",
        }
    }
}

fn as_text<S: Serializer>(model: &GpuModel, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(model)
}

fn by_name<S: Serializer>(kinds: &[KindTraffic], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(kinds.iter().map(|part| (part.kind.name(), part)))
}
