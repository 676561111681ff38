//! Meshes: copied, borrowed or built in.

use std::{ffi::c_char, mem::MaybeUninit};

use ash::vk::{Buffer as VkBuffer, Format as VkFormat, Handle, IndexType as VkIndexType};
use bytemuck::CheckedBitPattern;

use super::{Described, Lent, add, first_of, get, insert, set};
use crate::{
    Result,
    embed::{HostMesh, HostStream},
    error::ensure,
    ffi::{
        arguments::{copied, known, name},
        call::{TlError, TlResult, call},
        growable::{growable, read},
        handle::{TlHandle, pack, unpack},
        scene::{TlBounds, TlScene},
    },
    scene::{BorrowedMesh, BorrowedStream, Mesh, Topology, builtin},
};

/// One vertex attribute in a host's buffer.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TlHostStream {
    /// Made with VERTEX_BUFFER usage. VK_NULL_HANDLE leaves the attribute out.
    pub buffer: VkBuffer,
    /// Where the first vertex's value is, in bytes.
    pub offset: u64,
    /// From one vertex to the next, in bytes.
    pub stride: u32,
    /// Any float or normalized format. A renderer whose device cannot fetch it leaves the mesh out, with a warning.
    pub format: VkFormat,
}

/// Triangles that are drawn from the host's buffers, with no copy. The buffers hold all that the indices reach, live
/// until the last frame that drew them has finished, and have their writes visible to VERTEX_INPUT before each frame.
#[repr(C)]
pub struct TlHostMesh {
    pub struct_size: u32,
    pub positions: TlHostStream,
    pub normals: TlHostStream,
    pub tangents: TlHostStream,
    pub uvs: [TlHostStream; 2],
    pub colors: TlHostStream,
    /// Made with INDEX_BUFFER usage.
    pub index_buffer: VkBuffer,
    /// Where the first index is, in bytes.
    pub index_offset: u64,
    /// UINT16 or UINT32.
    pub index_type: VkIndexType,
    pub index_count: u32,
    /// A box around the positions, for culling.
    pub bounds: TlBounds,
    /// For a mesh that the host skins or morphs, the positions of a frame ago, in the same format and stride. Motion
    /// blur reads them, except in a frame that is a cut. Set the mesh again in each frame that it deforms.
    pub previous_positions: TlHostStream,
}

/// What a mesh's indices describe.
#[repr(C)]
#[derive(Clone, Copy, CheckedBitPattern)]
pub enum TlTopology {
    /// Three indices each, counter-clockwise from the front.
    TL_TOPOLOGY_TRIANGLES = 0,
    /// Two indices each. They are one pixel wide.
    TL_TOPOLOGY_LINES = 1,
    /// One index each. They cover one pixel.
    TL_TOPOLOGY_POINTS = 2,
    /// No indices, and nothing is drawn. The box around the positions stands for geometry that the host draws in hooks.
    /// Shadow maps are fitted around its instances, and the host's shaders can read their placements.
    TL_TOPOLOGY_STAND_IN = 3,
}

/// Indexed triangles, lines or points. Each attribute but position may be NULL.
#[repr(C)]
pub struct TlMesh {
    pub struct_size: u32,
    pub name: *const c_char,
    pub vertex_count: u32,
    pub index_count: u32,
    pub indices: *const u32,
    /// Three floats a vertex.
    pub positions: *const f32,
    /// Three floats a vertex, of unit length. Without them each triangle is flat.
    pub normals: *const f32,
    /// Four floats a vertex: a unit vector and the bitangent's sign.
    pub tangents: *const f32,
    /// Two floats a vertex.
    pub uvs: [*const f32; 2],
    /// RGBA from 0 to 1 that multiplies the base colour.
    pub colors: *const f32,
    /// A material for each vertex, so that several share one draw. Each triangle takes the factors of its first
    /// vertex's material, and the textures and modes of its instance's.
    pub materials: *const TlHandle,
    /// Buffers of the host's to draw from, in place of all the arrays.
    pub host: *const TlHostMesh,
    /// It applies to the host's buffers too.
    pub topology: MaybeUninit<TlTopology>,
}

growable!(TlMesh[topology], TlHostMesh[previous_positions]);

impl TlHostMesh {
    fn to_rust(&self, topology: Topology) -> HostMesh {
        let stream = |TlHostStream { buffer, offset, stride, format }| HostStream { buffer, offset, stride, format };
        let optional = |it: TlHostStream| (!it.buffer.is_null()).then(|| stream(it));
        HostMesh {
            positions: stream(self.positions),
            previous_positions: optional(self.previous_positions),
            normals: optional(self.normals),
            tangents: optional(self.tangents),
            uvs: self.uvs.map(optional),
            colors: optional(self.colors),
            index_buffer: self.index_buffer,
            index_offset: self.index_offset,
            index_type: self.index_type,
            index_count: self.index_count,
            topology,
            bounds: self.bounds.into(),
        }
    }

    fn from_rust(mesh: BorrowedMesh) -> Self {
        let stream = |BorrowedStream { buffer, offset, stride, format }| TlHostStream {
            buffer: VkBuffer::from_raw(buffer),
            offset,
            stride,
            format: VkFormat::from_raw(format),
        };
        let [positions, normals, tangents, uv0, uv1, colors, _] =
            mesh.attributes.map(|attribute| attribute.map(stream).unwrap_or_default());
        Self {
            struct_size: size_of::<Self>() as u32,
            positions,
            normals,
            tangents,
            uvs: [uv0, uv1],
            colors,
            index_buffer: VkBuffer::from_raw(mesh.indices.buffer),
            index_offset: mesh.indices.offset,
            index_type: if mesh.indices.stride == 2 { VkIndexType::UINT16 } else { VkIndexType::UINT32 },
            index_count: mesh.index_count,
            bounds: mesh.bounds.into(),
            previous_positions: mesh.previous_positions.map(stream).unwrap_or_default(),
        }
    }
}

impl TlMesh {
    unsafe fn attribute<const N: usize, T: From<[f32; N]>>(&self, values: *const f32, what: &str) -> Result<Vec<T>> {
        copied(values.cast(), self.count_at(values), what, T::from)
    }

    fn count_at<T>(&self, values: *const T) -> usize {
        if values.is_null() { 0 } else { self.vertex_count as usize }
    }
}

impl Described for TlMesh {
    type Item = Mesh;

    unsafe fn to_item(&self) -> Result<Mesh> {
        let name = name(self.name)?;
        let topology = match known(self.topology)? {
            TlTopology::TL_TOPOLOGY_TRIANGLES => Topology::Triangles,
            TlTopology::TL_TOPOLOGY_LINES => Topology::Lines,
            TlTopology::TL_TOPOLOGY_POINTS => Topology::Points,
            TlTopology::TL_TOPOLOGY_STAND_IN => Topology::StandIn,
        };
        if !self.host.is_null() {
            ensure!(self.vertex_count == 0, "mesh {name:?} has both its own vertices and the host's");
            return Ok(Mesh { name, ..Mesh::from_host(&read(self.host)?.to_rust(topology))? });
        }
        ensure!(self.vertex_count == 0 || !self.positions.is_null(), "the positions are NULL");
        let materials = copied(self.materials, self.count_at(self.materials), "materials", unpack)?;
        Ok(Mesh {
            name,
            indices: copied(self.indices, self.index_count as usize, "indices", u32::from)?,
            positions: self.attribute::<3, _>(self.positions, "positions")?,
            normals: self.attribute::<3, _>(self.normals, "normals")?,
            tangents: self.attribute::<4, _>(self.tangents, "tangents")?,
            uvs: [self.attribute::<2, _>(self.uvs[0], "uvs")?, self.attribute::<2, _>(self.uvs[1], "uvs")?],
            colors: self.attribute::<4, _>(self.colors, "colours")?,
            materials: materials.into_iter().collect::<Result<_>>()?,
            topology,
            borrowed: None,
        })
    }

    fn from_item(mesh: &Mesh, lent: &mut Lent) -> Self {
        Self {
            struct_size: 0,
            name: lent.text(&mesh.name),
            vertex_count: mesh.positions.len() as u32,
            index_count: mesh.indices.len() as u32,
            indices: first_of(&mesh.indices),
            positions: first_of(&mesh.positions),
            normals: first_of(&mesh.normals),
            tangents: first_of(&mesh.tangents),
            uvs: mesh.uvs.each_ref().map(|set| first_of(set)),
            colors: first_of(&mesh.colors),
            materials: lent.array(mesh.materials.iter().copied().map(pack).collect()),
            host: lent.array(mesh.borrowed.map(TlHostMesh::from_rust).into_iter().collect()),
            topology: MaybeUninit::new(match mesh.topology {
                Topology::Triangles => TlTopology::TL_TOPOLOGY_TRIANGLES,
                Topology::Lines => TlTopology::TL_TOPOLOGY_LINES,
                Topology::Points => TlTopology::TL_TOPOLOGY_POINTS,
                Topology::StandIn => TlTopology::TL_TOPOLOGY_STAND_IN,
            }),
        }
    }
}

/// A built-in mesh, with normals, tangents and texture coordinates.
#[repr(C)]
#[derive(Clone, Copy, CheckedBitPattern)]
#[allow(dead_code, reason = "C makes its values")]
pub enum TlShape {
    /// From -1 to 1 in X and Y, facing +Z.
    TL_SHAPE_QUAD = 0,
    /// From -1 to 1.
    TL_SHAPE_CUBE = 1,
    /// Of radius 1.
    TL_SHAPE_SPHERE = 2,
}

/// Adds a built-in mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_add_shape(
    scene: *mut TlScene,
    shape: MaybeUninit<TlShape>,
    handle: *mut TlHandle,
    error: *mut TlError,
) -> TlResult {
    call(error, || {
        let mesh = match known(shape)? {
            TlShape::TL_SHAPE_QUAD => builtin::quad(),
            TlShape::TL_SHAPE_CUBE => builtin::cube(),
            TlShape::TL_SHAPE_SPHERE => builtin::sphere(),
        };
        insert(scene, mesh, handle)
    })
}

/// Adds a mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_add_mesh(
    scene: *mut TlScene,
    mesh: *const TlMesh,
    handle: *mut TlHandle,
    error: *mut TlError,
) -> TlResult {
    add(scene, mesh, handle, error)
}

/// Replaces a mesh, for every instance of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_set_mesh(
    scene: *mut TlScene,
    handle: TlHandle,
    mesh: *const TlMesh,
    error: *mut TlError,
) -> TlResult {
    set(scene, handle, mesh, error)
}

/// Reads a mesh, without copying its vertices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_get_mesh(
    scene: *mut TlScene,
    handle: TlHandle,
    mesh: *mut TlMesh,
    error: *mut TlError,
) -> TlResult {
    get(scene, handle, mesh, error)
}
