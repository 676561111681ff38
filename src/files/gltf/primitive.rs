//! From a glTF primitive to a mesh, with its morph targets and joints.

use glam::{Vec2, Vec3, Vec4};

use super::{
    Source,
    accessor::Accessor,
    draco::DracoMesh,
    materials::UvUse,
    repair, schema, tangents,
    topology::{self, Mode},
};
use crate::{
    files::{
        animation::deform::{DeformableMesh, Influences, MorphTarget},
        failure::{Context, Outcome, require},
    },
    scene::{Mesh, Topology},
};

/// `None` for a primitive with nothing to draw.
pub fn read(
    source: &Source,
    primitive: &schema::Primitive,
    name: &str,
    uv_use: UvUse,
) -> Outcome<Option<DeformableMesh>> {
    let mode = Mode::new(primitive.mode)?;
    let draco = primitive.extensions.draco.as_ref().map(|draco| DracoMesh::decode(source, draco)).transpose()?;
    let mut reader = VertexReader { source, primitive, draco, vertex_count: 0, vertices: Vec::new() };
    let Some(positions) = reader.open("POSITION", 3)? else {
        source.warnings.add(format!("mesh {name:?} has a primitive without positions, which is skipped"));
        return Ok(None);
    };
    reader.vertex_count = positions.count;
    let mut indices = reader.index_list(mode)?;
    reader.vertices = topology::keep_used_vertices(&mut indices, positions.count, &source.geometry)?;

    let mut mesh = Mesh::new(reader.gather(Some(positions), Vec3::from_array)?, indices);
    (mesh.name, mesh.topology) = (name.into(), mode.topology());
    mesh.normals = reader.gather(reader.open("NORMAL", 3)?, Vec3::from_array)?;
    if !mesh.normals.is_empty() {
        mesh.tangents = reader.gather(reader.open("TANGENT", 4)?, Vec4::from_array)?;
    }
    for (uvs, set) in mesh.uvs.iter_mut().zip(uv_use.sets) {
        *uvs = reader.gather(reader.open(&format!("TEXCOORD_{set}"), 2)?, Vec2::from_array)?;
    }
    mesh.colors = reader.gather(reader.open("COLOR_0", 4)?.map(Accessor::normalized), Vec4::from_array)?;
    for (set, _) in uv_use.read_sets().filter(|&(_, index)| mesh.uvs[index].is_empty()) {
        let warning = format!("mesh {name:?} lacks the TEXCOORD_{set} that its material reads; one texel covers it");
        source.warnings.add(warning);
    }
    repair::repair(&mut mesh, source.warnings);
    if mesh.indices.is_empty() {
        return Ok(None);
    }
    if let Some(set) = uv_use.normal_map.filter(|_| mesh.tangents.is_empty() && mesh.topology == Topology::Triangles) {
        let copied = tangents::generate(&mut mesh, set, &source.geometry)?;
        tangents::append_copies(&mut reader.vertices, &copied, &source.geometry)?;
    }
    Ok(Some(DeformableMesh {
        targets: reader.morph_targets(uv_use)?,
        influences: reader.influences(name)?,
        rest: mesh,
    }))
}

struct VertexReader<'a> {
    source: &'a Source<'a>,
    primitive: &'a schema::Primitive,
    draco: Option<DracoMesh<'a>>,
    /// How many vertices the file has.
    vertex_count: usize,
    /// For each vertex of the mesh, which of the file's it is.
    vertices: Vec<u32>,
}

impl<'a> VertexReader<'a> {
    fn index_list(&self, mode: Mode) -> Outcome<Vec<u32>> {
        let (source, count) = (self.source, self.vertex_count);
        let (indices, mode) = match (&self.draco, self.primitive.indices) {
            // Draco holds either a list of triangles or only vertices.
            (Some(draco), _) if mode.topology() == Topology::Triangles => {
                (draco.indices(source)?, Mode::List(Topology::Triangles))
            }
            (_, Some(accessor)) => (Accessor::open(source, accessor)?.indices(source)?, mode),
            (_, None) => (source.geometry.collect(0..count as u32)?, mode),
        };
        if let Some(&highest) = indices.iter().max() {
            require!((highest as usize) < count, "the index {highest} is past its {count} vertices");
        }
        if matches!(mode, Mode::List(topology) if !indices.len().is_multiple_of(topology.vertex_count())) {
            source.warnings.add("a primitive ends with part of a triangle or line, which is skipped");
        }
        mode.to_list(indices, &source.geometry)
    }

    fn open(&self, name: &str, width: usize) -> Outcome<Option<Accessor<'a>>> {
        let Some(&index) = self.primitive.attributes.get(name) else { return Ok(None) };
        let compressed = self.draco.as_ref().and_then(|draco| draco.attribute(self.source, name, index).transpose());
        self.checked(compressed.unwrap_or_else(|| Accessor::open(self.source, index)), name, width).map(Some)
    }

    fn checked(&self, accessor: Outcome<Accessor<'a>>, name: &str, width: usize) -> Outcome<Accessor<'a>> {
        let narrowest = if name == "COLOR_0" { 3 } else { width };
        let accessor = accessor.and_then(|accessor| accessor.with_width(narrowest..=width)).within(name)?;
        let (count, vertices) = (accessor.count, self.vertex_count);
        require!(count >= vertices, "{name} has {count} values for {vertices} vertices");
        Ok(accessor)
    }

    /// A value for each vertex, or none if there is no accessor.
    fn gather<T, const N: usize>(&self, from: Option<Accessor>, convert: impl Fn([f32; N]) -> T) -> Outcome<Vec<T>> {
        let Some(accessor) = from else { return Ok(Vec::new()) };
        self.source.geometry.collect(self.vertices.iter().map(|&vertex| convert(accessor.get(vertex as usize))))
    }

    fn morph_targets(&self, uv_use: UvUse) -> Outcome<Vec<MorphTarget>> {
        let read = |target: &schema::Attributes| {
            let open = |name: &str, width| {
                target.get(name).map(|&index| self.checked(Accessor::open(self.source, index), name, width)).transpose()
            };
            let uvs = |set| self.gather(open(&format!("TEXCOORD_{set}"), 2)?, Vec2::from_array);
            let colors = open("COLOR_0", 4)?.map(Accessor::normalized);
            let has_alpha = colors.as_ref().is_some_and(|colors| colors.width == 4);
            Ok(MorphTarget {
                positions: self.gather(open("POSITION", 3)?, Vec3::from_array)?,
                normals: self.gather(open("NORMAL", 3)?, Vec3::from_array)?,
                tangents: self.gather(open("TANGENT", 3)?, Vec3::from_array)?,
                uvs: [uvs(uv_use.sets[0])?, uvs(uv_use.sets[1])?],
                colors: self.gather(colors, |[r, g, b, a]| Vec4::new(r, g, b, if has_alpha { a } else { 0.0 }))?,
            })
        };
        self.primitive.targets.iter().map(read).collect::<Outcome<_>>().within("a morph target")
    }

    fn influences(&self, mesh_name: &str) -> Outcome<Vec<Influences>> {
        let mut sets = Vec::new();
        loop {
            let open = |name| self.open(&format!("{name}_{}", sets.len()), 4);
            let (joints, weights) = (open("JOINTS")?, open("WEIGHTS")?);
            if joints.is_some() != weights.is_some() {
                let set = sets.len();
                let warning =
                    format!("mesh {mesh_name:?} has only one of JOINTS_{set} and WEIGHTS_{set}; it is ignored");
                self.source.warnings.add(warning);
            }
            let (Some(joints), Some(weights)) = (joints, weights) else { return Ok(sets) };
            sets.push(Influences {
                joints: self.gather(Some(joints), |joints: [f32; 4]| joints.map(|joint| joint as u16))?,
                weights: self.gather(Some(weights.normalized()), |weights| weights)?,
            });
        }
    }
}
