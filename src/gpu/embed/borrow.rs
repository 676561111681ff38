//! Scene items that refer to the host's buffers, images and shaders. Nothing can check those, so making them is
//! unsafe.

use ash::vk::{self, Handle};

use crate::{
    Error, Result,
    error::ensure,
    format::is_float_vertex_format,
    scene::{BorrowedMesh, BorrowedStream, Bounds, CustomShader, HostImage, Mesh, Texels, Texture, Topology},
};

/// One vertex attribute in a host's buffer.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct HostStream {
    /// Made with `VERTEX_BUFFER` usage.
    pub buffer: vk::Buffer,
    /// Of the first vertex's value, in bytes.
    pub offset: u64,
    /// From one vertex to the next, in bytes.
    pub stride: u32,
    /// Any float or normalized format. A renderer whose device cannot fetch it leaves the mesh out, with a warning.
    pub format: vk::Format,
}

impl HostStream {
    /// Values of `format` at `offset`, `stride` bytes apart.
    pub fn new(buffer: vk::Buffer, offset: u64, stride: u32, format: vk::Format) -> Self {
        Self { buffer, offset, stride, format }
    }

    fn borrowed(self) -> BorrowedStream {
        let Self { buffer, offset, stride, format } = self;
        BorrowedStream { buffer: buffer.as_raw(), offset, stride, format: format.as_raw() }
    }
}

/// Triangles in the host's buffers. The attributes mean what those of [`Mesh`] do.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct HostMesh {
    /// Object-space positions.
    pub positions: HostStream,
    /// For a mesh that the host skins or morphs, the positions of a frame ago, in the same format and stride. Motion
    /// blur reads them, except in a frame that is a cut. Update the mesh in the scene in each frame that it deforms.
    pub previous_positions: Option<HostStream>,
    /// Unit normals.
    pub normals: Option<HostStream>,
    /// Unit tangents, with the bitangent's sign in w.
    pub tangents: Option<HostStream>,
    /// Two sets of texture coordinates.
    pub uvs: [Option<HostStream>; 2],
    /// Linear RGBA.
    pub colors: Option<HostStream>,
    /// Made with `INDEX_BUFFER` usage.
    pub index_buffer: vk::Buffer,
    /// Of the first index, in bytes. 0 by default.
    pub index_offset: u64,
    /// `UINT16` or `UINT32`.
    pub index_type: vk::IndexType,
    /// Three for each triangle, two for each line or one for each point.
    pub index_count: u32,
    /// What the indices describe. Triangles by default.
    pub topology: Topology,
    /// Around the positions, for culling.
    pub bounds: Bounds,
}

impl HostMesh {
    /// A mesh with no attribute but position.
    pub fn new(
        positions: HostStream,
        index_buffer: vk::Buffer,
        index_type: vk::IndexType,
        index_count: u32,
        bounds: Bounds,
    ) -> Self {
        let (normals, tangents, uvs, colors) = (None, None, [None; 2], None);
        Self {
            positions,
            previous_positions: None,
            normals,
            tangents,
            uvs,
            colors,
            index_buffer,
            index_offset: 0,
            index_type,
            index_count,
            topology: Topology::Triangles,
            bounds,
        }
    }
}

impl Mesh {
    /// A mesh that is drawn from the host's buffers, with no copy.
    ///
    /// # Safety
    /// - The buffers are of the device of every renderer that draws the mesh, and hold all that the indices reach.
    /// - They live until the last frame that drew the mesh has finished.
    /// - Writes to them are made visible to `VERTEX_INPUT` before each frame.
    pub unsafe fn from_host(host: &HostMesh) -> Result<Self> {
        let streams = [Some(host.positions), host.normals, host.tangents, host.uvs[0], host.uvs[1], host.colors, None];
        for stream in streams.iter().flatten().chain(&host.previous_positions) {
            ensure!(!stream.buffer.is_null(), "a host mesh has a null vertex buffer");
            ensure!(stream.format != vk::Format::UNDEFINED, "a host mesh has an attribute with no format");
            ensure!(
                is_float_vertex_format(stream.format),
                "a host mesh has an attribute in {:?}, which is no float or normalized vertex format",
                stream.format
            );
            ensure!(stream.stride <= 2048, "a host mesh has the stride {}; Vulkan promises 2048", stream.stride);
        }
        let layout = |stream: HostStream| (stream.format, stream.stride);
        ensure!(
            host.previous_positions.is_none_or(|previous| layout(previous) == layout(host.positions)),
            "a host mesh's previous positions differ from its positions in format or stride"
        );
        ensure!(!host.index_buffer.is_null(), "a host mesh has a null index buffer");
        ensure!(
            [vk::IndexType::UINT16, vk::IndexType::UINT32].contains(&host.index_type),
            "a host mesh's indices must be UINT16 or UINT32"
        );
        let stride = if host.index_type == vk::IndexType::UINT16 { 2 } else { 4 };
        ensure!(host.index_offset.is_multiple_of(stride.into()), "a host mesh's index offset is not aligned");
        if let Err(cause) = host.topology.check_index_count(host.index_count as usize) {
            return Err(Error::InvalidInput(format!("a host mesh has {} indices, {cause}", host.index_count)));
        }
        let Bounds { min, max } = host.bounds;
        ensure!(
            !host.bounds.is_empty() && min.as_vec3().is_finite() && max.as_vec3().is_finite(),
            "a host mesh's bounds are empty or not finite"
        );
        let borrowed = BorrowedMesh {
            attributes: streams.map(|stream| stream.map(HostStream::borrowed)),
            previous_positions: host.previous_positions.map(HostStream::borrowed),
            indices: HostStream::new(host.index_buffer, host.index_offset, stride, vk::Format::UNDEFINED).borrowed(),
            index_count: host.index_count,
            bounds: host.bounds,
        };
        Ok(Self { borrowed: Some(borrowed), topology: host.topology, ..Self::default() })
    }
}

impl Texture {
    /// A texture that is sampled from the host's image view, with no copy. As a normal map it may have two `UNORM`
    /// channels, as BC5 has.
    ///
    /// # Safety
    /// - The view is a filterable 2D colour view, of the device of every renderer that draws with it.
    /// - It lives until the last frame that used it has finished.
    /// - During each frame it is in `SHADER_READ_ONLY_OPTIMAL`, with writes visible to `FRAGMENT_SHADER`.
    pub unsafe fn from_host(view: vk::ImageView) -> Self {
        Self::unnamed([1; 2], Texels::Borrowed(view.as_raw(), None))
    }

    /// As [`from_host`](Self::from_host), with the format, size and mip levels of the view, which Vulkan cannot be
    /// asked for. They let the texture's traffic be priced, and a normal map be `SNORM`.
    ///
    /// # Safety
    /// As for [`from_host`](Self::from_host).
    pub unsafe fn from_host_image(view: vk::ImageView, format: vk::Format, size: [u32; 2], levels: u32) -> Self {
        Self::unnamed(size, Texels::Borrowed(view.as_raw(), Some(HostImage { format, levels })))
    }
}

impl CustomShader {
    /// A shader compiled from GLSL that includes `custom.glsl`. Without its `multisampled` form, frames whose
    /// samples are lit are refused.
    ///
    /// # Safety
    /// Both are valid SPIR-V for Vulkan 1.1, and use no resource but those that tilelight's GLSL declares.
    pub unsafe fn from_spirv(single_sampled: &[u32], multisampled: Option<&[u32]>) -> Result<Self> {
        const MAGIC: u32 = 0x0723_0203;
        const HEADER_WORDS: usize = 5;
        for words in [Some(single_sampled), multisampled].into_iter().flatten() {
            ensure!(words.len() > HEADER_WORDS && words[0] == MAGIC, "a custom shader is not SPIR-V");
        }
        Ok(Self { single_sampled: single_sampled.into(), multisampled: multisampled.map(Into::into) })
    }
}
