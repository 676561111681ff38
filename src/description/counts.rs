//! What was counted in one real run of a described frame. It says what happened, and leaves bytes to the ledger.

use super::texel_mask::TexelMask;
use crate::format::FormatInfo;

#[derive(Debug, Clone, Default)]
pub struct FrameCounts {
    /// One for each of the description's render passes, with all of its repeats.
    pub render_passes: Vec<RenderPassCounts>,
    pub textures: Vec<CountedTexture>,
    /// The name of each mesh.
    pub meshes: Vec<String>,
    /// Whether the device could mark the texels that it touched. If not, nothing is known of textures.
    pub has_touches: bool,
    /// The bytes that were copied to the device.
    pub uploaded_bytes: u64,
    /// What could not be counted, each as a clause.
    pub uncounted: Vec<String>,
}

#[derive(Debug, Clone, Default)]
pub struct RenderPassCounts {
    /// An image has one entry for each repeat of the render pass that may read it.
    pub touched: Vec<Touched>,
    pub draws: Vec<DrawCounts>,
    /// The size of the lights that it reads, and of their lists if those could not be marked.
    pub light_bytes: u64,
    /// The attachments' bytes that the samples which passed their tests would read and write without tiles.
    pub immediate_mode_bytes: Option<[u64; 2]>,
    /// For each image whose pixels were read after the render pass, its compressed size over its plain one.
    pub compressed_shares: Vec<(usize, f64)>,
}

/// An image that is no render target.
#[derive(Debug, Clone)]
pub struct CountedTexture {
    pub name: String,
    /// The format that it is shipped in.
    pub format: FormatInfo,
    pub size: [u32; 3],
    /// Whether it holds 8-bit texels that could have been shipped in a block format.
    pub is_compressible: bool,
    pub has_alpha: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum TouchedSource {
    /// An index into [`FrameCounts::textures`].
    Texture(usize),
    /// An index into the description's images.
    Image(usize),
    /// One of the buffers that list lights, marked as an image of one row.
    LightLists { buffer: u32, element_bytes: u32 },
}

#[derive(Debug, Clone)]
pub struct Touched {
    pub source: TouchedSource,
    /// The texels that were read, for each mip level. `None` if they could not be told, and all count as read.
    pub levels: Option<Vec<TexelMask>>,
}

/// One draw, with all of its instances.
#[derive(Debug, Clone, Copy, Default)]
pub struct DrawCounts {
    /// An index into [`FrameCounts::meshes`], or `None` for vertices that a shader makes from their numbers.
    pub mesh: Option<usize>,
    pub sizes: VertexSizes,
    /// The bytes of one instance's indices, and of all the instances' transforms.
    pub index_bytes: u64,
    pub instance_bytes: u64,
    /// What is fetched for one instance; the others find it in the cache. A vertex is visible if it is in any.
    pub fetched: PrimitiveCounts,
    /// The sum over the instances.
    pub shaded: PrimitiveCounts,
    /// The primitives that are in view and face the eye, however small.
    pub primitives_in_view: u64,
    /// The pixels that those cover.
    pub covered_pixels: f64,
}

/// The bytes of one vertex.
#[derive(Debug, Clone, Copy, Default)]
pub struct VertexSizes {
    pub position: u64,
    /// The other attributes that the draw reads.
    pub attributes: u64,
    /// The outputs of the vertex shader that the fragment shader reads.
    pub varyings: u64,
}

/// Primitives before and after culling. A vertex is visible if a visible primitive uses it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct PrimitiveCounts {
    pub primitives: u64,
    pub visible_primitives: u64,
    pub vertices: u64,
    pub visible_vertices: u64,
    /// The vertices of each aligned group of four that has a visible one.
    pub visible_vertices_in_fours: u64,
}

impl std::ops::AddAssign for PrimitiveCounts {
    fn add_assign(&mut self, other: Self) {
        self.primitives += other.primitives;
        self.visible_primitives += other.visible_primitives;
        self.vertices += other.vertices;
        self.visible_vertices += other.visible_vertices;
        self.visible_vertices_in_fours += other.visible_vertices_in_fours;
    }
}
