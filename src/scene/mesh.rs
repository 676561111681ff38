//! Meshes of triangles, lines or points.

use glam::{Vec2, Vec3, Vec4};

use super::{
    Bounds, Handle, Material, Scene,
    sealed::{AnyHandle, Checked},
};
use crate::{Error, Result, error::ensure};

/// Indexed triangles, lines or points. Each attribute is empty or has a value for every position.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// Shown in debuggers and messages.
    pub name: String,
    /// Object-space positions.
    pub positions: Vec<Vec3>,
    /// Three for each triangle, two for each line or one for each point.
    pub indices: Vec<u32>,
    /// What the indices describe. Triangles by default.
    pub topology: Topology,
    /// Unit normals. Without them each triangle is flat, and lines and points face the eye.
    pub normals: Vec<Vec3>,
    /// Unit tangents, with the bitangent's sign in w. Without them a normal map follows screen-space derivatives.
    pub tangents: Vec<Vec4>,
    /// Two sets of texture coordinates.
    pub uvs: [Vec<Vec2>; 2],
    /// Linear RGBA from 0 to 1 that multiplies the base colour.
    pub colors: Vec<Vec4>,
    /// A material for each vertex, so that several share one draw. Each triangle takes the factors of its first
    /// vertex's material, and the textures and modes of its instance's.
    pub materials: Vec<Handle<Material>>,
    pub(crate) borrowed: Option<BorrowedMesh>,
}

/// What a [`Mesh`]'s indices describe.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topology {
    /// Triangles, counter-clockwise from the front.
    #[default]
    Triangles,
    /// Lines, one pixel wide.
    Lines,
    /// Points of one pixel.
    Points,
    /// Nothing is drawn, and there are no indices. See [`Mesh::stand_in`].
    StandIn,
}

impl Topology {
    /// The vertices of one primitive.
    pub(crate) fn vertex_count(self) -> usize {
        match self {
            Self::Triangles => 3,
            Self::Lines => 2,
            Self::Points | Self::StandIn => 1,
        }
    }

    pub(crate) fn check_index_count(self, count: usize) -> Result<(), &'static str> {
        match self {
            Self::StandIn if count > 0 => Err("and a stand-in takes none"),
            _ if count.is_multiple_of(self.vertex_count()) => Ok(()),
            Self::Triangles => Err("not three a triangle"),
            _ => Err("not two a line"),
        }
    }
}

/// The vertex attributes, in the order of their shader locations, are position, normal, tangent, two sets of texture
/// coordinates, colour and material.
pub(crate) const ATTRIBUTE_COUNT: usize = 7;

/// Vertices that live in the host's buffers. Handles and formats are Vulkan's, as plain numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct BorrowedMesh {
    pub attributes: [Option<BorrowedStream>; ATTRIBUTE_COUNT],
    /// The positions of a frame ago, in the format and stride of the current ones.
    pub previous_positions: Option<BorrowedStream>,
    /// A stride of 2 or 4 gives the type of the indices.
    pub indices: BorrowedStream,
    pub index_count: u32,
    pub bounds: Bounds,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct BorrowedStream {
    pub buffer: u64,
    pub offset: u64,
    pub stride: u32,
    pub format: i32,
}

impl Mesh {
    /// A mesh with no attribute but position.
    pub fn new(positions: Vec<Vec3>, indices: Vec<u32>) -> Self {
        Self { positions, indices, ..Self::default() }
    }

    /// A mesh that draws nothing, and stands for geometry within `bounds` that the host draws in hooks. Shadow maps are
    /// fitted around its instances as around any others, and temporal anti-aliasing learns from them what moves.
    /// The host's shaders can also read their placements.
    pub fn stand_in(bounds: Bounds) -> Self {
        let corners = vec![bounds.min.as_vec3(), bounds.max.as_vec3()];
        Self { positions: corners, topology: Topology::StandIn, ..Self::default() }
    }

    /// The box around its positions.
    pub fn bounds(&self) -> Bounds {
        if let Some(borrowed) = &self.borrowed {
            return borrowed.bounds;
        }
        let widen = |(min, max): (Vec3, Vec3), &position: &Vec3| (min.min(position), max.max(position));
        let (min, max) = self.positions.iter().fold((Vec3::INFINITY, Vec3::NEG_INFINITY), widen);
        Bounds::new(min.as_dvec3(), max.as_dvec3())
    }

    pub(crate) fn index_count(&self) -> u32 {
        self.borrowed.map_or(self.indices.len() as u32, |borrowed| borrowed.index_count)
    }
}

impl Checked for Mesh {
    fn check(&self, _: &Scene) -> Result<()> {
        let (name, count) = (&self.name, self.positions.len());
        ensure!(self.borrowed.is_none() || count == 0, "mesh {name:?} has both its own vertices and the host's");
        ensure!(u32::try_from(self.indices.len().max(count)).is_ok(), "mesh {name:?} is too large to index");
        let index_count = self.index_count() as usize;
        if let Err(cause) = self.topology.check_index_count(index_count) {
            return Err(Error::InvalidInput(format!("mesh {name:?} has {index_count} indices, {cause}")));
        }
        if let Some(&index) = self.indices.iter().max() {
            ensure!((index as usize) < count, "mesh {name:?} has the index {index}, past its {count} vertices");
        }
        let attributes: [(&str, &[f32], usize); 6] = [
            ("positions", bytemuck::cast_slice(&self.positions), 3),
            ("normals", bytemuck::cast_slice(&self.normals), 3),
            ("tangents", bytemuck::cast_slice(&self.tangents), 4),
            ("texture coordinates", bytemuck::cast_slice(&self.uvs[0]), 2),
            ("second texture coordinates", bytemuck::cast_slice(&self.uvs[1]), 2),
            ("colours", bytemuck::cast_slice(&self.colors), 4),
        ];
        for (attribute, values, _) in attributes {
            ensure!(values.iter().all(|value| value.is_finite()), "mesh {name:?} has {attribute} that are not finite");
        }
        let lengths = attributes.map(|(attribute, values, width)| (attribute, values.len() / width));
        for (attribute, length) in lengths.into_iter().chain([("materials", self.materials.len())]) {
            ensure!(length == 0 || length == count, "mesh {name:?} has {length} {attribute} for {count} vertices");
        }
        Ok(())
    }

    fn references(&self, visit: &mut dyn FnMut(AnyHandle)) {
        self.materials.chunk_by(PartialEq::eq).for_each(|run| visit(AnyHandle::Material(run[0])));
    }
}
