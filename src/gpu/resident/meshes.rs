//! Vertices and indices. A mesh's buffer holds its positions, which are all that depth passes fetch, then its
//! other attributes, quantized and interleaved, then its indices.

use std::sync::Arc;

use ash::vk::{self, Format, Handle};
use bytemuck::Pod;
use glam::Vec4;

use super::{
    Uploads,
    kinds::MeshKind,
    sharing::{Catalog, Version},
};
use crate::{
    Error, Result, Scene,
    format::FormatInfo,
    frame::{FrameData, Shot},
    gpu::objects::{Buffer, Device, Kind, pipeline::STREAM_COUNT},
    scene::{ATTRIBUTE_COUNT, BorrowedMesh, BorrowedStream, Mesh, Topology},
    shaders::{ATTRIBUTE_INSTANCE, ATTRIBUTE_PREVIOUS, PrimitiveKind},
};

/// The format of each attribute after position.
const PACKED: [Format; ATTRIBUTE_COUNT - 1] = [
    Format::R16G16B16A16_SNORM,
    Format::R8G8B8A8_SNORM,
    Format::R32G32_SFLOAT,
    Format::R32G32_SFLOAT,
    Format::R16G16B16A16_UNORM,
    Format::R32_UINT,
];
const POSITION: Format = Format::R32G32B32_SFLOAT;

fn bytes_of(format: Format) -> usize {
    FormatInfo::of(format).expect("the table has every core format").bytes([1; 3]) as usize
}

pub struct ResidentMesh {
    pub kind: MeshKind,
    buffers: [vk::Buffer; STREAM_COUNT],
    offsets: [u64; STREAM_COUNT],
    pub indices: (vk::Buffer, u64, vk::IndexType),
    pub index_count: u32,
    current: Option<Arc<Buffer>>,
    /// The previous pose of a mesh that deforms, for motion vectors. The two buffers take turns.
    previous: Option<Arc<Buffer>>,
    /// The stamp of the frame in which `previous` is one frame old.
    deformed_at: Option<f32>,
    /// The buffer and offset of the previous pose, where the host keeps one.
    hosts_previous: Option<(vk::Buffer, u64)>,
    /// The handle's generation and the number of vertices. While both stay, a change is a new pose of the same mesh.
    identity: (u32, usize),
    /// The revision of the scene's mesh that this is a copy of.
    revision: u64,
}

#[derive(Default)]
pub struct Meshes {
    pub by_index: Vec<Option<ResidentMesh>>,
    seen: u64,
    /// The value of `seen` at the last commit.
    committed: u64,
    /// The indices that have changed since then, and whether each only took a new pose.
    uncommitted: Vec<(usize, bool)>,
}

/// Where the parts of a mesh lie in its buffer.
struct BufferLayout {
    /// Where the first value is, for each attribute after position that the mesh has.
    offsets: [Option<usize>; ATTRIBUTE_COUNT - 1],
    stride: usize,
    /// Where the indices begin.
    indices: usize,
    index_bytes: usize,
    size: usize,
}

fn write_strided<T: Pod>(bytes: &mut [u8], stride: usize, values: impl Iterator<Item = T>) {
    for (place, value) in bytes.chunks_mut(stride).zip(values) {
        place[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&value));
    }
}

/// Scales a value from -1 to 1 to the whole numbers of a normalized format whose largest is `most`.
fn quantized(value: Vec4, most: f32) -> [f32; 4] {
    (value * most).round().max(Vec4::splat(-most)).into()
}

impl BufferLayout {
    fn of(mesh: &Mesh) -> Self {
        let lengths = [
            mesh.normals.len(),
            mesh.tangents.len(),
            mesh.uvs[0].len(),
            mesh.uvs[1].len(),
            mesh.colors.len(),
            mesh.materials.len(),
        ];
        let (count, mut stride) = (mesh.positions.len(), 0);
        let offsets = std::array::from_fn(|index| {
            let offset = count * bytes_of(POSITION) + stride;
            stride += if lengths[index] > 0 { bytes_of(PACKED[index]) } else { 0 };
            (lengths[index] > 0).then_some(offset)
        });
        let (indices, index_bytes) =
            (count * (bytes_of(POSITION) + stride), if count <= u16::MAX.into() { 2 } else { 4 });
        Self { offsets, stride, indices, index_bytes, size: indices + index_bytes * mesh.indices.len() }
    }

    fn write(&self, mesh: &Mesh, bytes: &mut [u8]) {
        bytes[..size_of_val(mesh.positions.as_slice())].copy_from_slice(bytemuck::cast_slice(&mesh.positions));
        let ([normals, tangents, uv0, uv1, colors, materials], stride) =
            (self.offsets.map(Option::unwrap_or_default), self.stride.max(1));
        let unit = |direction: glam::Vec3, w: f32| direction.normalize_or_zero().extend(w.signum());
        write_strided(
            &mut bytes[normals..],
            stride,
            mesh.normals.iter().map(|it| quantized(unit(*it, 1.0), 32767.0).map(|x| x as i16)),
        );
        write_strided(
            &mut bytes[tangents..],
            stride,
            mesh.tangents.iter().map(|it| quantized(unit(it.truncate(), it.w), 127.0).map(|x| x as i8)),
        );
        write_strided(&mut bytes[uv0..], stride, mesh.uvs[0].iter().copied());
        write_strided(&mut bytes[uv1..], stride, mesh.uvs[1].iter().copied());
        write_strided(
            &mut bytes[colors..],
            stride,
            mesh.colors.iter().map(|it| quantized(*it, 65535.0).map(|x| x as u16)),
        );
        write_strided(&mut bytes[materials..], stride, mesh.materials.iter().map(|material| material.index()));
        match self.index_bytes {
            2 => write_strided(&mut bytes[self.indices..], 2, mesh.indices.iter().map(|&index| index as u16)),
            _ => bytes[self.indices..].copy_from_slice(bytemuck::cast_slice(&mesh.indices)),
        }
    }

    fn describe(&self, buffer: vk::Buffer, index_count: u32) -> BorrowedMesh {
        let stream = |offset: usize, format: Format, stride: usize| BorrowedStream {
            buffer: buffer.as_raw(),
            offset: offset as u64,
            stride: stride as u32,
            format: format.as_raw(),
        };
        let attributes = std::array::from_fn(|index| match index {
            0 => Some(stream(0, POSITION, bytes_of(POSITION))),
            _ => Some(stream(self.offsets[index - 1]?, PACKED[index - 1], self.stride)),
        });
        let indices = stream(self.indices, Format::UNDEFINED, self.index_bytes);
        BorrowedMesh { attributes, previous_positions: None, indices, index_count, bounds: Default::default() }
    }
}

impl MeshKind {
    pub fn of(mesh: &Mesh, device: &Device) -> Self {
        let borrowed = mesh.borrowed.map(|it| fetchable(device, it).0);
        let streams = borrowed.unwrap_or_else(|| BufferLayout::of(mesh).describe(vk::Buffer::null(), 0));
        ResidentMesh::new(&streams, mesh.topology, Default::default()).kind
    }
}

impl ResidentMesh {
    pub fn index_bytes(&self) -> u64 {
        u64::from(self.index_count) * if self.indices.2 == vk::IndexType::UINT16 { 2 } else { 4 }
    }

    fn new(mesh: &BorrowedMesh, topology: Topology, identity: (u32, usize)) -> Self {
        let stream = |index: usize| {
            mesh.attributes.get(if index == ATTRIBUTE_PREVIOUS as usize { 0 } else { index }).copied().flatten()
        };
        let bound = |index| stream(index).or(stream(0)).expect("every mesh has positions");
        let mut layout = std::array::from_fn(|index| stream(index).map(|it| (Format::from_raw(it.format), it.stride)));
        layout[ATTRIBUTE_INSTANCE as usize] = Some((Format::R32_UINT, 4));
        let index_type = if mesh.indices.stride == 2 { vk::IndexType::UINT16 } else { vk::IndexType::UINT32 };
        let primitive = match topology {
            Topology::Triangles => PrimitiveKind::Triangles,
            Topology::Lines => PrimitiveKind::Lines,
            Topology::Points | Topology::StandIn => PrimitiveKind::Points,
        };
        Self {
            kind: MeshKind { layout, primitive },
            buffers: std::array::from_fn(|index| vk::Buffer::from_raw(bound(index).buffer)),
            offsets: std::array::from_fn(|index| bound(index).offset),
            indices: (vk::Buffer::from_raw(mesh.indices.buffer), mesh.indices.offset, index_type),
            index_count: mesh.index_count,
            current: None,
            previous: None,
            deformed_at: None,
            hosts_previous: mesh.previous_positions.map(|it| (vk::Buffer::from_raw(it.buffer), it.offset)),
            identity,
            revision: 0,
        }
    }

    fn in_buffer(mesh: &Mesh, identity: (u32, usize), buffer: Arc<Buffer>) -> Self {
        let streams = BufferLayout::of(mesh).describe(*buffer.raw, mesh.index_count());
        Self { current: Some(buffer), ..Self::new(&streams, mesh.topology, identity) }
    }

    /// Whether `mesh` is this mesh in another pose.
    fn can_pose_as(&self, mesh: &Mesh, identity: (u32, usize)) -> bool {
        let size = self.current.as_ref().map(|buffer| buffer.size);
        mesh.borrowed.is_none() && self.identity == identity && size == Some(BufferLayout::of(mesh).size)
    }

    /// Takes this pose's buffers for the next. Poses are not shared, since each renderer's motion is from the pose that
    /// it drew last.
    fn next_pose(&mut self, uploads: &mut Uploads, mesh: &Mesh, deformed_at: Option<f32>) -> Result<Self> {
        uploads.retired.add(self.previous.take_if(|first_pose| Arc::strong_count(first_pose) > 1));
        let buffer = upload(uploads, mesh, self.previous.clone())?;
        self.previous = None;
        Ok(Self { previous: self.current.take(), deformed_at, ..Self::in_buffer(mesh, self.identity, buffer) })
    }

    /// The vertex buffers and offsets to bind in `frame`. `instances` is that frame's draw list.
    pub fn streams(
        &self,
        frame: &FrameData,
        instances: vk::Buffer,
    ) -> ([vk::Buffer; STREAM_COUNT], [u64; STREAM_COUNT]) {
        let (mut buffers, mut offsets) = (self.buffers, self.offsets);
        (buffers[ATTRIBUTE_INSTANCE as usize], offsets[ATTRIBUTE_INSTANCE as usize]) = (instances, 0);
        if let Some(previous) = self.previous.as_ref().filter(|_| self.deformed_at == Some(frame.uniform.stamp)) {
            buffers[ATTRIBUTE_PREVIOUS as usize] = *previous.raw;
        }
        if let Some(previous) = self.hosts_previous.filter(|_| !frame.is_cut) {
            (buffers[ATTRIBUTE_PREVIOUS as usize], offsets[ATTRIBUTE_PREVIOUS as usize]) = previous;
        }
        (buffers, offsets)
    }
}

/// Copies the mesh into `spare`, or else into a new buffer.
fn upload(uploads: &mut Uploads, mesh: &Mesh, spare: Option<Arc<Buffer>>) -> Result<Arc<Buffer>> {
    let (layout, name, most) = (BufferLayout::of(mesh), &mesh.name, uploads.device.limits.max_draw_indexed_index_value);
    let most = if uploads.device.features.full_draw_index_uint32 == vk::TRUE { most } else { most.min((1 << 24) - 1) };
    let count = mesh.positions.len();
    if count - 1 > most as usize {
        return Err(Error::DeviceLimit(format!("mesh {name:?} has {count} vertices; this device can index {most}")));
    }
    let usage =
        vk::BufferUsageFlags::VERTEX_BUFFER | vk::BufferUsageFlags::INDEX_BUFFER | vk::BufferUsageFlags::TRANSFER_DST;
    let buffer = match spare {
        Some(spare) => spare,
        None => Buffer::new(uploads.device, &format!("mesh {name}"), Kind::Mesh, usage, layout.size)?.into(),
    };
    uploads.buffer(&buffer, 0, layout.size, |bytes| layout.write(mesh, bytes))?;
    Ok(buffer)
}

/// The host's mesh; or, if the device cannot fetch one of its formats, a mesh with nothing to draw and that format. A
/// scene knows no device, so it could not refuse the mesh, and one mesh must not cost the host its whole frame.
fn fetchable(device: &Device, mesh: BorrowedMesh) -> (BorrowedMesh, Option<Format>) {
    let mut formats = mesh.attributes.iter().flatten().map(|stream| Format::from_raw(stream.format));
    let Some(format) = formats.find(|format| !device.vertex_formats.contains(format)) else { return (mesh, None) };
    // Every device fetches this format.
    let positions = mesh.attributes[0].map(|it| BorrowedStream { format: Format::R8_UNORM.as_raw(), ..it });
    let attributes = std::array::from_fn(|index| positions.filter(|_| index == 0));
    (BorrowedMesh { attributes, index_count: 0, ..mesh }, Some(format))
}

impl Meshes {
    pub fn update(
        &mut self,
        uploads: &mut Uploads,
        catalog: &mut Catalog<Buffer>,
        scene: &Scene,
        shot: &Shot,
    ) -> Result<()> {
        self.by_index.resize_with(scene.meshes.slots().len(), || None);
        for (index, slot) in scene.meshes.changed_since(self.seen) {
            if self.by_index[index].as_ref().is_none_or(|resident| resident.revision != slot.revision) {
                self.replace(uploads, catalog, scene, index, (!shot.cut).then_some(shot.stamp))?;
            }
        }
        self.seen = scene.meshes.revision();
        Ok(())
    }

    pub fn commit(&mut self) {
        self.committed = self.seen;
        self.uncommitted.clear();
    }

    /// New buffers are dropped, which also takes them out of the catalog.
    pub fn cancel(&mut self) {
        self.seen = self.committed;
        for (index, is_pose) in self.uncommitted.drain(..) {
            match &mut self.by_index[index] {
                Some(mesh) if is_pose => {
                    std::mem::swap(&mut mesh.current, &mut mesh.previous);
                    // No mesh has this revision, so the next update takes the pose again.
                    mesh.revision = 0;
                }
                other => *other = None,
            }
        }
    }

    /// The meshes with vertices of their own that the device has no version of, with their indices.
    fn missing<'a>(&self, scene: &'a Scene) -> impl Iterator<Item = (usize, &'a Mesh)> {
        let changed = scene.meshes.changed_since(self.seen);
        let absent = changed.filter(|&(index, _)| self.by_index.get(index).is_none_or(Option::is_none));
        absent.filter_map(|(index, slot)| Some((index, slot.item.as_ref().filter(|mesh| !mesh.indices.is_empty())?)))
    }

    pub fn missing_bytes(&self, scene: &Scene) -> usize {
        self.missing(scene).map(|(_, mesh)| BufferLayout::of(mesh).size).sum()
    }

    /// Uploads missing meshes until `bytes` are staged.
    pub fn upload_missing(
        &mut self,
        uploads: &mut Uploads,
        catalog: &mut Catalog<Buffer>,
        scene: &Scene,
        bytes: usize,
    ) -> Result<()> {
        self.by_index.resize_with(scene.meshes.slots().len(), || None);
        for (index, _) in Vec::from_iter(self.missing(scene)) {
            if uploads.staging.total < bytes {
                self.replace(uploads, catalog, scene, index, None)?;
            }
        }
        Ok(())
    }

    /// Brings one slot up to date. A new pose of the same mesh has motion in the frame whose stamp is `deformed_at`.
    fn replace(
        &mut self,
        uploads: &mut Uploads,
        catalog: &mut Catalog<Buffer>,
        scene: &Scene,
        index: usize,
        deformed_at: Option<f32>,
    ) -> Result<()> {
        let (slot, resident) = (&scene.meshes.slots()[index], &mut self.by_index[index]);
        let (version, mut is_pose) = (Version { revision: slot.revision, cutoff: None }, false);
        let new = slot.item.as_ref().filter(|mesh| mesh.index_count() > 0).map(|mesh| {
            let identity = (slot.generation, mesh.positions.len());
            if let Some((streams, lacking)) = mesh.borrowed.map(|it| fetchable(uploads.device, it)) {
                uploads.warnings.extend(lacking.map(|format| {
                    format!("mesh {:?} is not drawn: this device cannot fetch vertices in {format:?}", mesh.name)
                }));
                return Ok(ResidentMesh::new(&streams, mesh.topology, identity));
            }
            if let Some(old) = resident.as_mut().filter(|old| old.can_pose_as(mesh, identity)) {
                is_pose = true;
                return old.next_pose(uploads, mesh, deformed_at);
            }
            let buffer = match catalog.find(index, version) {
                Some((shared, ())) => shared,
                None => upload(uploads, mesh, None).inspect(|new| catalog.publish(index, version, new, ()))?,
            };
            Ok(ResidentMesh::in_buffer(mesh, identity, buffer))
        });
        let new = new.transpose()?.map(|new| ResidentMesh { revision: slot.revision, ..new });
        uploads.retired.add(std::mem::replace(resident, new).filter(|old| old.current.is_some()));
        self.uncommitted.push((index, is_pose));
        Ok(())
    }
}
