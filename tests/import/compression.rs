//! meshopt, Draco and Basis Universal.

use draco_core::{
    DataType, EncoderBuffer, EncoderOptions, GeometryAttributeType, Mesh, MeshEncoder, PointAttribute, PointIndex,
};
use meshoptimizer_rs::{Workspace, codec};
use serde_json::json;
use tilelight::glam::DVec3;

use crate::{
    fixture::*,
    materials::{base_texel, with_image},
};

const SIDE: u32 = 6;

/// The positions and indices of a bumpy grid.
fn grid() -> (Vec<f32>, Vec<u32>) {
    let positions = (0..SIDE * SIDE).flat_map(|n| [n % SIDE, n / SIDE, n * n % 3].map(|value| value as f32));
    let cells = (0..SIDE * (SIDE - 1)).filter(|n| n % SIDE < SIDE - 1);
    (positions.collect(), cells.flat_map(|n| [n, n + 1, n + SIDE, n + SIDE, n + 1, n + SIDE + 1]).collect())
}

/// Each triangle's middle and facing, which compressors keep while they reorder triangles and corners.
fn triangles(gltf: &Gltf) -> Vec<[[i32; 3]; 2]> {
    let summary = |&[a, b, c]: &[DVec3; 3]| [a + b + c, (b - a).cross(c - a)].map(|v| v.round().as_ivec3().to_array());
    let mut triangles: Vec<_> = corners(&gltf.load().scene).as_chunks().0.iter().map(summary).collect();
    triangles.sort_unstable();
    triangles
}

fn plain() -> Gltf {
    let (mut gltf, (positions, indices)) = (Gltf::triangle(), grid());
    gltf.attribute("POSITION", "VEC3", &positions);
    gltf.primitive()["indices"] = gltf.accessor("SCALAR", U32, &indices).into();
    gltf
}

pub fn meshopt(extension: &str) -> Gltf {
    let (mut gltf, (positions, indices), workspace) = (plain(), grid(), &mut Workspace::default());
    let (bytes, count) = (bytemuck::cast_slice(&positions), positions.len() / 3);
    let vertices = codec::encode_vertex_buffer(bytes, count, 12, Default::default(), workspace).unwrap();
    let faces = codec::encode_index_buffer(&indices, Default::default(), workspace).unwrap();
    for (view, packed, mode, stride, count) in
        [(1, vertices, "ATTRIBUTES", 12, count), (2, faces, "TRIANGLES", 4, indices.len())]
    {
        let stored = gltf.view(&packed);
        let mut described = gltf.json["bufferViews"][stored].clone();
        (described["mode"], described["byteStride"], described["count"]) = (mode.into(), stride.into(), count.into());
        gltf.json["bufferViews"][view] =
            json!({"buffer": 1, "byteLength": stride * count, "extensions": {extension: described}});
    }
    gltf.push(
        "buffers",
        json!({"byteLength": 4096, "uri": "absent.bin", "extensions": {extension: {"fallback": true}}}),
    );
    gltf.push("extensionsRequired", extension.into());
    gltf
}

pub fn draco(level: i32) -> Gltf {
    let (mut gltf, (positions, indices), mut mesh) = (plain(), grid(), Mesh::new());
    let mut attribute = PointAttribute::new();
    attribute.init(GeometryAttributeType::Position, 3, DataType::Float32, false, positions.len() / 3);
    attribute.buffer_mut().update_f32s_le(0, &positions);
    mesh.add_attribute(attribute);
    indices.as_chunks().0.iter().for_each(|face| mesh.add_face(face.map(PointIndex)));
    let (mut encoder, mut options, mut packed) = (MeshEncoder::new(), EncoderOptions::new(), EncoderBuffer::new());
    options.set_compression_level(level);
    options.set_attribute_int(0, "quantization_bits", 14);
    encoder.set_mesh(mesh);
    encoder.encode(&options, &mut packed).unwrap();

    let extension = json!({"bufferView": gltf.view(packed.data()), "attributes": {"POSITION": 0}});
    gltf.primitive()["extensions"]["KHR_draco_mesh_compression"] = extension;
    for accessor in gltf.json["accessors"].as_array_mut().unwrap() {
        accessor.as_object_mut().unwrap().remove("bufferView");
    }
    gltf.push("extensionsRequired", "KHR_draco_mesh_compression".into());
    gltf
}

/// A KTX2 file of one UASTC block of a solid colour.
pub fn uastc(texel: [u8; 4], zstd: bool) -> Vec<u8> {
    const SOLID_MODE: u128 = 0x17;
    let block = (SOLID_MODE | u128::from(u32::from_le_bytes(texel)) << 5).to_le_bytes();
    // A Zstandard frame whose one block is stored as it is.
    let frame = [0x28, 0xb5, 0x2f, 0xfd, 0x20, 16, 16 << 3 | 1, 0, 0];
    let level = [if zstd { &frame[..] } else { &[] }, &block].concat();
    let header = [0, 1, 4, 4, 0, 0, 1, 1, if zstd { 2 } else { 0 }];
    let index = [104, 44, 0, 0, 0, 0, 0, 0];
    let levels = [148, 0, level.len() as u32, 0, 16, 0];
    let format = [44, 0, 40 << 16 | 2, 2 << 16 | 1 << 8 | 166, 3 << 8 | 3, 16, 0, 3 << 24 | 127 << 16, 0, 0, u32::MAX];
    let words: Vec<u32> = [&header[..], &index, &levels, &format].concat();
    [b"\xabKTX 20\xbb\r\n\x1a\n", bytemuck::cast_slice(&words), &level].concat()
}

#[test]
fn meshopt_gives_the_same_triangles_without_its_fallback_buffer() {
    for extension in ["EXT_meshopt_compression", "KHR_meshopt_compression"] {
        assert_eq!(triangles(&meshopt(extension)), triangles(&plain()));
    }
}

#[test]
fn draco_gives_the_same_triangles_at_any_level() {
    for level in [0, 7, 10] {
        assert_eq!(triangles(&draco(level)), triangles(&plain()));
    }
}

#[test]
fn uastc_is_read_with_and_without_zstd() {
    for zstd in [false, true] {
        let mut gltf = with_image(&uastc([200, 100, 50, 25], zstd));
        gltf.json["textures"][0] = json!({"extensions": {"KHR_texture_basisu": {"source": 0}}});
        assert_eq!(base_texel(&gltf.load()), [200, 100, 50, 25]);
    }
}

#[test]
fn compressed_data_cannot_claim_more_than_the_limits() {
    let mut gltf = meshopt("EXT_meshopt_compression");
    gltf.json["bufferViews"][1]["extensions"]["EXT_meshopt_compression"]["count"] = json!(1_u64 << 40);
    gltf.assert_refused("limit");
}
