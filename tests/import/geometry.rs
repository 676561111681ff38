//! Accessors, topologies and vertex attributes.

use serde_json::json;
use tilelight::{
    glam::{Vec2, Vec3, Vec4},
    scene::{Instance, Topology},
};

use crate::fixture::*;

const QUAD: [f32; 12] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0];

pub fn sparse() -> Gltf {
    let mut gltf = Gltf::triangle();
    let (indices, values) = (gltf.view(&[2_u8]), gltf.view(&[0.0_f32, 5.0, 0.0]));
    gltf.json["accessors"][0]["sparse"] =
        json!({"count": 1, "indices": {"bufferView": indices, "componentType": U8}, "values": {"bufferView": values}});
    gltf
}

/// A quad facing +Z with a normal map, whose texture has its top at +Y.
pub fn normal_mapped(uvs: &[f32; 8]) -> Gltf {
    let mut gltf = Gltf::textured(json!({"uri": data_uri(&png([128, 128, 255, 255]))}));
    gltf.material(json!({"normalTexture": {"index": 0}}));
    gltf.attribute("POSITION", "VEC3", &QUAD);
    gltf.attribute("NORMAL", "VEC3", [[0.0, 0.0, 1.0]; 4].as_flattened());
    gltf.attribute("TEXCOORD_0", "VEC2", uvs);
    gltf.indices(&[0, 1, 2, 2, 1, 3]);
    gltf
}

#[test]
fn a_bare_triangle_is_flat_and_has_the_default_material() {
    let loaded = Gltf::triangle().load();
    assert_eq!(mesh(&loaded).positions, [Vec3::ZERO, Vec3::X, Vec3::Y]);
    assert_eq!(mesh(&loaded).indices, [0, 1, 2]);
    assert!(mesh(&loaded).normals.is_empty() && loaded.warnings.is_empty());
    assert_eq!((material(&loaded).metallic, material(&loaded).roughness), (1.0, 1.0));
}

#[test]
fn sparse_values_replace_a_view_or_zeros() {
    let mut gltf = sparse();
    assert_eq!(mesh(&gltf.load()).positions, [Vec3::ZERO, Vec3::X, 5.0 * Vec3::Y]);
    gltf.json["accessors"][0].as_object_mut().unwrap().remove("bufferView");
    assert_eq!(mesh(&gltf.load()).positions, [Vec3::ZERO, Vec3::ZERO, 5.0 * Vec3::Y]);
}

#[test]
fn interleaved_and_quantized_attributes_are_expanded() {
    let mut gltf = Gltf::triangle();
    // Three shorts of position, three bytes of normal, three of colour.
    let vertex = |x: i16| [&x.to_le_bytes()[..], &[0, 0, 7, 0], &[0, 0x80, 0], &[255, 0, 51]].concat();
    let view = gltf.view(&[-300, 0, 300].map(vertex).concat());
    gltf.json["bufferViews"][view]["byteStride"] = 12.into();
    for (name, offset, component) in [("POSITION", 0, I16), ("NORMAL", 6, I8), ("COLOR_0", 9, U8)] {
        let accessor = json!({
            "bufferView": view, "byteOffset": offset, "componentType": component, "type": "VEC3", "count": 3.0,
            "normalized": name != "POSITION",
        });
        gltf.primitive()["attributes"][name] = gltf.push("accessors", accessor).into();
    }
    let loaded = gltf.load();
    assert_eq!(mesh(&loaded).positions, [-300.0, 0.0, 300.0].map(|x| Vec3::new(x, 0.0, 7.0)));
    assert_eq!(mesh(&loaded).normals, [Vec3::NEG_Y; 3]);
    assert_eq!(mesh(&loaded).colors, [Vec4::new(1.0, 0.0, 0.2, 1.0); 3]);
}

#[test]
fn strips_and_fans_keep_their_winding() {
    let mut gltf = Gltf::triangle();
    gltf.attribute("POSITION", "VEC3", &QUAD);
    for (mode, indices) in [(5, [0, 1, 2, 1, 3, 2]), (6, [1, 2, 0, 2, 3, 0])] {
        gltf.primitive()["mode"] = mode.into();
        assert_eq!(mesh(&gltf.load()).indices, indices);
    }
}

#[test]
fn points_and_lines_become_lists_and_are_unlit_without_normals() {
    let mut gltf = Gltf::triangle();
    gltf.attribute("POSITION", "VEC3", &QUAD);
    for (mode, topology, indices) in [
        (0, Topology::Points, &[0, 1, 2, 3][..]),
        (1, Topology::Lines, &[0, 1, 2, 3]),
        (2, Topology::Lines, &[0, 1, 1, 2, 2, 3, 3, 0]),
        (3, Topology::Lines, &[0, 1, 1, 2, 2, 3]),
    ] {
        gltf.primitive()["mode"] = mode.into();
        let loaded = gltf.load();
        assert_eq!((mesh(&loaded).topology, &mesh(&loaded).indices[..]), (topology, indices));
        assert!(material(&loaded).unlit && !all::<Instance>(&loaded.scene)[0].casts_shadow);
    }
    gltf.attribute("NORMAL", "VEC3", [[0.0, 0.0, 1.0]; 4].as_flattened());
    assert!(!material(&gltf.load()).unlit);
}

#[test]
fn a_primitive_takes_only_its_own_vertices_from_a_shared_accessor() {
    let mut gltf = Gltf::triangle();
    gltf.attribute("POSITION", "VEC3", &(0..300).map(|number| number as f32).collect::<Vec<_>>());
    gltf.indices(&[90, 10, 50]);
    let loaded = gltf.load();
    assert_eq!(mesh(&loaded).positions.len(), 3);
    assert_eq!(corners(&loaded.scene).iter().map(|corner| corner.x).collect::<Vec<_>>(), [270.0, 30.0, 150.0]);
}

#[test]
fn generated_tangents_follow_u_and_have_their_bitangent_up_the_image() {
    let loaded = normal_mapped(&[0.0, 1.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.0]).load();
    assert_eq!(mesh(&loaded).tangents, [Vec4::new(1.0, 0.0, 0.0, 1.0); 4]);
}

#[test]
fn vertices_on_a_mirror_seam_are_split() {
    let loaded = normal_mapped(&[0.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0]).load();
    let mesh = mesh(&loaded);
    assert_eq!(mesh.positions.len(), 6);
    let signs: Vec<_> = mesh.indices.iter().map(|&index| mesh.tangents[index as usize].w).collect();
    assert_eq!(signs, [1.0, 1.0, 1.0, -1.0, -1.0, -1.0]);
}

#[test]
fn values_that_are_not_finite_are_mended() {
    let mut gltf = Gltf::triangle();
    gltf.attribute("POSITION", "VEC3", &[&TRIANGLE[..], &[f32::NAN, 0.0, 0.0]].concat());
    gltf.attribute("NORMAL", "VEC3", &[0.0; 12]);
    gltf.attribute("TEXCOORD_0", "VEC2", &[f32::INFINITY; 8]);
    gltf.indices(&[0, 1, 2, 2, 1, 3]);
    let loaded = gltf.load();
    assert_eq!(mesh(&loaded).indices, [0, 1, 2]);
    assert_eq!((mesh(&loaded).normals[0], mesh(&loaded).uvs[0][0]), (Vec3::Z, Vec2::ZERO));
    assert_eq!(loaded.warnings.len(), 3);
}
