//! `KHR_draco_mesh_compression`.

use draco_core::{DecodeLimits, DecoderBuffer, Mesh, MeshDecoder};

use super::{
    Source,
    accessor::Accessor,
    schema::{Draco, Int},
};
use crate::files::failure::{Context, Outcome, contain, require};

/// About what the decoder holds for each triangle while it works out how they connect.
const WORKING_BYTES_PER_FACE: usize = 128;

pub struct DracoMesh<'a> {
    extension: &'a Draco,
    mesh: Mesh,
}

impl<'a> DracoMesh<'a> {
    pub fn decode(source: &Source, extension: &'a Draco) -> Outcome<Self> {
        let (bytes, _) = source.buffers.view(extension.buffer_view)?;
        let room = source.geometry.left();
        let faces = (room / WORKING_BYTES_PER_FACE) as u64;
        let limits = DecodeLimits::default()
            .with_max_faces(faces)
            .with_max_points(faces)
            .with_max_decoded_bytes(room as u64 / 2);
        let mesh = contain(|| {
            let (mut mesh, mut input) = (Mesh::new(), DecoderBuffer::new(bytes).with_limits(limits));
            MeshDecoder::new().decode(&mut input, &mut mesh).within("damaged Draco data")?;
            Ok(mesh)
        })?;
        Ok(Self { extension, mesh })
    }

    pub fn indices(&self, source: &Source) -> Outcome<Vec<u32>> {
        source.geometry.collect(self.mesh.faces().as_flattened().iter().map(|point| point.0))
    }

    /// The values of an attribute, which `accessor` describes; `None` if it is not among the compressed ones.
    pub fn attribute(&self, source: &Source, name: &str, accessor: Int) -> Outcome<Option<Accessor<'static>>> {
        let Some(id) = self.extension.attributes.get(name) else { return Ok(None) };
        let attribute = u32::try_from(id.0).ok().and_then(|id| self.mesh.attribute_by_unique_id(id));
        let attribute = attribute.ok_or_else(|| format!("Draco attribute {id} does not exist"))?;
        let (count, width) = (self.mesh.num_points(), usize::from(attribute.num_components()));
        require!((1..=4).contains(&width), "Draco attribute {id} has {width} components");
        source.geometry.claim(count, 4 * width)?;
        let description = accessor.of(&source.document.accessors, "accessor")?;
        Accessor::decoded(description, attribute.read_f32s(count, width), width).map(Some)
    }
}
