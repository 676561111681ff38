//! Vertices and indices. A mesh's buffer holds its positions, which are all that depth passes fetch, then its
//! other attributes, quantized and interleaved, then its indices.

use ash::vk::{self, Format, Handle};
use bytemuck::Pod;
use glam::Vec4;

use super::Uploads;
use crate::{
    Error, Result, Scene,
    error::ensure,
    frame::Shot,
    gpu::objects::{
        Buffer, Kind,
        pipeline::{STREAM_COUNT, VertexLayout},
    },
    scene::{ATTRIBUTE_COUNT, BorrowedMesh, BorrowedStream, Mesh, Topology},
    shaders::{ATTRIBUTE_INSTANCE, ATTRIBUTE_PREVIOUS, PrimitiveKind},
};

/// Of each attribute after position.
const PACKED: [(Format, usize); ATTRIBUTE_COUNT - 1] = [
    (Format::R16G16B16A16_SNORM, 8),
    (Format::R8G8B8A8_SNORM, 4),
    (Format::R32G32_SFLOAT, 8),
    (Format::R32G32_SFLOAT, 8),
    (Format::R16G16B16A16_UNORM, 8),
    (Format::R32_UINT, 4),
];
const POSITION: (Format, usize) = (Format::R32G32B32_SFLOAT, 12);

pub struct ResidentMesh {
    pub layout: VertexLayout,
    buffers: [vk::Buffer; STREAM_COUNT],
    offsets: [u64; STREAM_COUNT],
    pub indices: (vk::Buffer, u64, vk::IndexType),
    pub index_count: u32,
    pub primitive: PrimitiveKind,
    current: Option<Buffer>,
    /// Of a mesh that deforms: the pose before. The two buffers take turns.
    earlier: Option<Buffer>,
    /// The stamp of the frame in which `earlier` is one frame old.
    deformed_at: Option<f32>,
    /// Which item it is, and how many vertices it has.
    shape: (u32, usize),
}

#[derive(Default)]
pub struct Meshes {
    pub by_index: Vec<Option<ResidentMesh>>,
    seen: u64,
}

/// Where the parts of a mesh lie in its buffer.
struct Packing {
    /// Of each attribute after position that the mesh has.
    offsets: [Option<usize>; ATTRIBUTE_COUNT - 1],
    stride: usize,
    indices: usize,
    index_bytes: usize,
    size: usize,
}

fn scatter<T: Pod>(bytes: &mut [u8], stride: usize, values: impl Iterator<Item = T>) {
    for (place, value) in bytes.chunks_mut(stride).zip(values) {
        place[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&value));
    }
}

fn quantized(value: Vec4, most: f32) -> [f32; 4] {
    (value * most).round().max(Vec4::splat(-most)).into()
}

impl Packing {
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
            let offset = count * POSITION.1 + stride;
            stride += if lengths[index] > 0 { PACKED[index].1 } else { 0 };
            (lengths[index] > 0).then_some(offset)
        });
        let (indices, index_bytes) = (count * (POSITION.1 + stride), if count <= u16::MAX.into() { 2 } else { 4 });
        Self { offsets, stride, indices, index_bytes, size: indices + index_bytes * mesh.indices.len() }
    }

    fn write(&self, mesh: &Mesh, bytes: &mut [u8]) {
        bytes[..size_of_val(mesh.positions.as_slice())].copy_from_slice(bytemuck::cast_slice(&mesh.positions));
        let ([normals, tangents, uv0, uv1, colors, materials], stride) =
            (self.offsets.map(Option::unwrap_or_default), self.stride.max(1));
        let unit = |direction: glam::Vec3, w: f32| direction.normalize_or_zero().extend(w.signum());
        scatter(
            &mut bytes[normals..],
            stride,
            mesh.normals.iter().map(|it| quantized(unit(*it, 1.0), 32767.0).map(|x| x as i16)),
        );
        scatter(
            &mut bytes[tangents..],
            stride,
            mesh.tangents.iter().map(|it| quantized(unit(it.truncate(), it.w), 127.0).map(|x| x as i8)),
        );
        scatter(&mut bytes[uv0..], stride, mesh.uvs[0].iter().copied());
        scatter(&mut bytes[uv1..], stride, mesh.uvs[1].iter().copied());
        scatter(&mut bytes[colors..], stride, mesh.colors.iter().map(|it| quantized(*it, 65535.0).map(|x| x as u16)));
        scatter(&mut bytes[materials..], stride, mesh.materials.iter().map(|material| material.index()));
        match self.index_bytes {
            2 => scatter(&mut bytes[self.indices..], 2, mesh.indices.iter().map(|&index| index as u16)),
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
            0 => Some(stream(0, POSITION.0, POSITION.1)),
            _ => Some(stream(self.offsets[index - 1]?, PACKED[index - 1].0, self.stride)),
        });
        let indices = stream(self.indices, Format::UNDEFINED, self.index_bytes);
        BorrowedMesh { attributes, indices, index_count, bounds: Default::default() }
    }
}

impl ResidentMesh {
    fn new(mesh: &BorrowedMesh, topology: Topology, shape: (u32, usize)) -> Self {
        let stream = |index: usize| {
            mesh.attributes.get(if index == ATTRIBUTE_PREVIOUS as usize { 0 } else { index }).copied().flatten()
        };
        let bound = |index| stream(index).or(stream(0)).expect("every mesh has positions");
        let mut layout = std::array::from_fn(|index| stream(index).map(|it| (Format::from_raw(it.format), it.stride)));
        layout[ATTRIBUTE_INSTANCE as usize] = Some((Format::R32_UINT, 4));
        let index_type = if mesh.indices.stride == 2 { vk::IndexType::UINT16 } else { vk::IndexType::UINT32 };
        Self {
            layout,
            buffers: std::array::from_fn(|index| vk::Buffer::from_raw(bound(index).buffer)),
            offsets: std::array::from_fn(|index| bound(index).offset),
            indices: (vk::Buffer::from_raw(mesh.indices.buffer), mesh.indices.offset, index_type),
            index_count: mesh.index_count,
            primitive: match topology {
                Topology::Triangles => PrimitiveKind::Triangles,
                Topology::Lines => PrimitiveKind::Lines,
                Topology::Points => PrimitiveKind::Points,
            },
            current: None,
            earlier: None,
            deformed_at: None,
            shape,
        }
    }

    /// Takes the buffers of `old`, which is the same mesh in another pose.
    fn upload(
        uploads: &mut Uploads,
        mesh: &Mesh,
        shape: (u32, usize),
        old: Option<&mut Self>,
        shot: &Shot,
    ) -> Result<Self> {
        let (packing, name, most) = (Packing::of(mesh), &mesh.name, uploads.device.limits.max_draw_indexed_index_value);
        let most =
            if uploads.device.features.full_draw_index_uint32 == vk::TRUE { most } else { most.min((1 << 24) - 1) };
        if shape.1 - 1 > most as usize {
            return Err(Error::DeviceLimit(format!(
                "mesh {name:?} has {} vertices; this device can index {most}",
                shape.1
            )));
        }
        let mut old = old.filter(|old| old.current.as_ref().is_some_and(|buffer| buffer.size == packing.size));
        let usage = vk::BufferUsageFlags::VERTEX_BUFFER
            | vk::BufferUsageFlags::INDEX_BUFFER
            | vk::BufferUsageFlags::TRANSFER_DST;
        let make = || Buffer::new(uploads.device, &format!("mesh {name}"), Kind::Mesh, usage, packing.size);
        if let Some(old) = old.as_mut().filter(|old| old.earlier.is_none()) {
            old.earlier = Some(make()?);
        }
        let fresh = if old.is_none() { Some(make()?) } else { None };
        let buffer =
            fresh.as_ref().or(old.as_ref().and_then(|old| old.earlier.as_ref())).expect("one of the two was made");
        uploads.buffer(buffer, 0, packing.size, |bytes| packing.write(mesh, bytes))?;

        let resident = Self::new(&packing.describe(*buffer.raw, mesh.index_count()), mesh.topology, shape);
        Ok(match old {
            Some(old) => Self {
                current: old.earlier.take(),
                earlier: old.current.take(),
                deformed_at: (!shot.cut).then_some(shot.stamp),
                ..resident
            },
            None => Self { current: fresh, ..resident },
        })
    }

    /// What to bind in the frame with this `stamp`, with the frame's list of instances.
    pub fn streams(&self, stamp: f32, instances: vk::Buffer) -> ([vk::Buffer; STREAM_COUNT], [u64; STREAM_COUNT]) {
        let (mut buffers, mut offsets) = (self.buffers, self.offsets);
        (buffers[ATTRIBUTE_INSTANCE as usize], offsets[ATTRIBUTE_INSTANCE as usize]) = (instances, 0);
        if let Some(earlier) = self.earlier.as_ref().filter(|_| self.deformed_at == Some(stamp)) {
            buffers[ATTRIBUTE_PREVIOUS as usize] = *earlier.raw;
        }
        (buffers, offsets)
    }
}

fn check_formats(uploads: &Uploads, mesh: &Mesh, borrowed: &BorrowedMesh) -> Result<()> {
    for format in borrowed.attributes.iter().flatten().map(|stream| Format::from_raw(stream.format)) {
        ensure!(
            uploads.device.vertex_formats.contains(&format),
            "mesh {:?} has an attribute in {format:?}, which is no float or normalized vertex format of this device",
            mesh.name
        );
    }
    Ok(())
}

impl Meshes {
    pub fn update(&mut self, uploads: &mut Uploads, scene: &Scene, shot: &Shot) -> Result<()> {
        self.by_index.resize_with(scene.meshes.slots().len(), || None);
        for (index, slot) in scene.meshes.changed_since(self.seen) {
            let place = &mut self.by_index[index];
            let new = slot.item.as_ref().filter(|mesh| mesh.index_count() > 0).map(|mesh| {
                let shape = (slot.generation, mesh.positions.len());
                match &mesh.borrowed {
                    Some(borrowed) => check_formats(uploads, mesh, borrowed)
                        .map(|()| ResidentMesh::new(borrowed, mesh.topology, shape)),
                    None => ResidentMesh::upload(
                        uploads,
                        mesh,
                        shape,
                        place.as_mut().filter(|old| old.shape == shape),
                        shot,
                    ),
                }
            });
            let old = std::mem::replace(place, new.transpose()?);
            uploads.retired.add(old.filter(|old| old.current.is_some()));
        }
        self.seen = scene.meshes.revision();
        Ok(())
    }
}
