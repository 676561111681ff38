//! Files that must be refused, quickly and with the cause.

use serde_json::{Value, json};
use tilelight::files::{LoadOptions, load_environment};

use crate::{
    animation::{morphing, skinned},
    fixture::*,
    geometry::sparse,
    materials::every_slot,
    nodes::{instanced, lit_and_filmed},
};

#[track_caller]
fn assert_edit_refused(mut gltf: Gltf, pointer: &str, value: Value, cause: &str) {
    *gltf.json.pointer_mut(pointer).unwrap() = value;
    gltf.assert_refused(cause);
}

#[test]
fn other_formats_are_called_by_their_names() {
    let binary_stl = [&[b'x'; 80][..], &[1, 0, 0, 0], &[0; 50]].concat();
    let cases: [(&[u8], &str); _] = [
        (&binary_stl, "STL"),
        (b"\x28\xb5\x2f\xfd\x20\x0c\x61\0\0BLENDER-v400", "Blender file"),
        (b"\n<!DOCTYPE html><html>", "web page"),
        (b"#?RADIANCE\n", "--environment"),
        (br#"{"asset": {"version": 1}, "scene": "s", "scenes": {"s": {}}}"#, "glTF 1.0"),
        (b"", "empty"),
        (b"# Blender\nmtllib a.mtl\nv 0 0 0\n", "OBJ"),
        (b"Kaydara FBX Binary  \0\x1a\0\xe8", "FBX"),
        (b"; FBX 7.4.0 project file", "FBX"),
        (br#"{"nodes": {"a": {}}, "asset": {"version": "1.0"}}"#, "glTF 1.0"),
        (b"glTF\x01\0\0\0\x0c\0\0\0", "glTF 1.0"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:0", "git lfs pull"),
        (br#"{"name": "a package"}"#, "not glTF"),
        (b"\x01\x02\x03", "not a glTF 2.0 file"),
    ];
    for (bytes, name) in cases {
        assert_refused(load_bytes(bytes, &LoadOptions::default()), name);
    }
}

#[test]
fn a_file_cut_off_anywhere_says_so() {
    for bytes in [Gltf::triangle().glb(), Gltf::triangle().embedded().into_bytes()] {
        for length in (4..bytes.len()).step_by(7) {
            assert_refused(load_bytes(&bytes[..length], &LoadOptions::default()), "cut off");
        }
    }
}

#[test]
fn bad_json_is_explained_by_its_property() {
    for (json, cause) in [
        (r#""nodes": [{"extras": {"area": NaN}}]"#, "holds NaN"),
        (r#""nodes": [{"scale": [-Infinity, 1, 1]}]"#, "holds Infinity"),
        (r#""nodes": [{},]"#, r#"malformed at line 1, column 44: rsion": "2.0"}, "nodes": [{},]"#),
        (r#""materials": [{"emissiveFactor": [1, 1, 1, 1]}]"#, "materials[0].emissiveFactor has more numbers"),
        (r#""nodes": [{}, {"rotation": [0, 0, 1]}]"#, "nodes[1].rotation must be an array of 4 numbers"),
        (r#""nodes": [{"scale": [1, null, 1]}]"#, "nodes[0].scale[1] must be a number"),
        (r#""nodes": [{"scale": [1e999, 1, 1]}]"#, "nodes[0].scale[0] is too large"),
        (r#""materials": [{"doubleSided": 1}]"#, "materials[0].doubleSided must be true or false"),
        (r#""meshes": {}"#, "meshes must be an array"),
        (r#""nodes": [{"mesh": 0, "mesh": 1}]"#, "nodes[0] has `mesh` twice"),
    ] {
        let text = format!(r#"{{"asset": {{"version": "2.0"}}, {json}}}"#);
        assert_refused(load_bytes(text.as_bytes(), &LoadOptions::default()), cause);
    }
}

#[test]
fn what_is_ignored_or_replaced_is_warned_of() {
    let identity_but_projective = json!([1, 0, 0, 5, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]);
    let instancing = "/nodes/0/extensions/EXT_mesh_gpu_instancing/attributes";
    let attributes = "/meshes/0/primitives/0/attributes";
    for (mut gltf, object, key, value, warning) in [
        (Gltf::triangle(), "/asset", "minVersion", json!("2.1"), "glTF 2.1"),
        (Gltf::triangle(), "/nodes/0", "matrix", identity_but_projective, "not affine"),
        (every_slot(), "/samplers/0", "wrapS", json!(33069), "wrapS 33069"),
        (every_slot(), "/materials/1/normalTexture", "texCoord", json!(1), "lacks the TEXCOORD_1"),
        (instanced(), instancing, "_COLOR_0", json!(1), "_COLOR_0"),
        (skinned(), attributes, "JOINTS_1", json!(2), "only one of JOINTS_1"),
        (morphing(), "/meshes/0", "weights", json!([1]), "1 morph weights for 2 targets"),
        (sparse(), attributes, "COLOR_0", json!(0), "colours outside 0 to 1"),
        (lit_and_filmed(), "/cameras/1/orthographic", "ymag", json!(-2), "ymag of -2"),
    ] {
        gltf.json.pointer_mut(object).unwrap()[key] = value;
        let warnings = gltf.load().warnings;
        assert!(warnings.iter().any(|line| line.contains(warning)), "{warnings:?} do not say {warning:?}");
    }
}

#[test]
fn nodes_must_form_trees() {
    for nodes in [json!([{"children": [0]}]), json!([{"children": [1]}, {"children": [2]}, {"children": [1]}])] {
        assert_edit_refused(Gltf::triangle(), "/nodes", nodes, "cycle");
    }
    let doubling = (1..64).map(|next| json!({"children": [next, next]})).chain([json!({"mesh": 0})]);
    assert_edit_refused(Gltf::triangle(), "/nodes", doubling.collect(), "node 1 is a child twice");
}

#[test]
fn references_to_nothing_are_named() {
    let cases = [
        (Gltf::triangle(), "/scene", "scene"),
        (Gltf::triangle(), "/scenes/0/nodes/0", "node"),
        (Gltf::triangle(), "/nodes/0/mesh", "mesh"),
        (Gltf::triangle(), "/meshes/0/primitives/0/attributes/POSITION", "accessor"),
        (Gltf::triangle(), "/accessors/0/bufferView", "buffer view"),
        (Gltf::triangle(), "/bufferViews/0/buffer", "buffer"),
        (every_slot(), "/meshes/0/primitives/0/material", "material"),
        (every_slot(), "/materials/1/normalTexture/index", "texture"),
        (every_slot(), "/textures/0/source", "image"),
        (every_slot(), "/textures/0/sampler", "sampler"),
        (lit_and_filmed(), "/nodes/0/children/0", "node"),
        (lit_and_filmed(), "/nodes/1/camera", "camera"),
        (lit_and_filmed(), "/nodes/1/extensions/KHR_lights_punctual/light", "light"),
        (skinned(), "/nodes/0/skin", "skin"),
        (skinned(), "/skins/0/joints/0", "node"),
        (skinned(), "/animations/0/channels/0/target/node", "node"),
    ];
    for (gltf, pointer, kind) in cases {
        assert_edit_refused(gltf, pointer, json!(77), &format!("{kind} 77 does not exist"));
    }
}

#[test]
fn counts_and_indices_must_fit_their_data() {
    for count in [4, u64::from(u32::MAX), u64::MAX] {
        assert_edit_refused(Gltf::triangle(), "/accessors/0/count", json!(count), "runs past");
    }
    assert_edit_refused(Gltf::triangle(), "/accessors/0/count", json!(-1), "not an index or a count");
    assert_edit_refused(Gltf::triangle(), "/bufferViews/0/byteOffset", json!(u64::MAX), "run past");
    assert_edit_refused(sparse(), "/accessors/0/count", json!(2), "sparse index");
    assert_edit_refused(skinned(), "/accessors/1/count", json!(2), "NORMAL has 2 values for 3 vertices");
    assert_edit_refused(skinned(), "/skins/0/joints", json!([1]), "joint 1, past the 1");
    let mut gltf = Gltf::triangle();
    gltf.indices(&[0, 1, 3]);
    gltf.assert_refused("index 3 is past its 3 vertices");
}

#[test]
fn small_files_cannot_ask_for_huge_amounts() {
    let zeros = json!({"componentType": F32, "type": "VEC3", "count": 4_000_000_000_u32});
    assert_edit_refused(Gltf::triangle(), "/accessors/0", zeros.clone(), "limit");
    assert_edit_refused(instanced(), "/accessors/1", zeros, "limit");
    let crowd = format!(r#"{{"asset": {{"version": "2.0"}}, "nodes": [{}{{}}]}}"#, "{},".repeat(1 << 22));
    assert_refused(load_bytes(crowd.as_bytes(), &LoadOptions::default()), "limit");
}

#[test]
fn text_from_the_file_cannot_steer_or_flood_the_terminal() {
    let mut gltf = Gltf::triangle();
    gltf.push("extensionsUsed", format!("A\n\u{1b}[2J{}", "x".repeat(100_000)).into());
    let warning = gltf.load().warnings.remove(0);
    assert!(warning.contains(r"A\n\u{1b}[2J") && warning.len() < 600, "{warning}");
    gltf.push("extensionsRequired", "B\r\n".into());
    gltf.assert_refused(r"B\r\n");
}

#[test]
fn bad_environments_are_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let radiance = |size: &str| format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n{size}\n").into_bytes();
    let cases = [
        (Vec::new(), "empty"),
        (png([0; 4]), "not a Radiance"),
        (radiance("-Y 30000 +X 60000"), "60000×30000"),
        (radiance("-Y 2 +X 4"), "cut-off"),
        (b"\x76\x2f\x31\x01\x02\0\0\0chan".to_vec(), "OpenEXR"),
    ];
    for (bytes, cause) in cases {
        std::fs::write(&file, bytes).unwrap();
        assert_refused(load_environment(file.path()), cause);
    }
}

/// Runs the tests of this file and the mutations again, in a process that cannot map more than 4 GiB.
#[cfg(target_os = "linux")]
#[test]
fn refusals_fit_in_four_gibibytes_of_address_space() {
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", r#"ulimit -v 4194304 && exec "$@""#, "sh"]).arg(std::env::current_exe().unwrap());
    shell.args(["bad_files::", "cannot_claim", "damaged_scenes", "--skip", "address_space", "--test-threads=1"]);
    let output = shell.env("TILELIGHT_MUTATIONS", "500").output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && printed.contains("huge_amounts ... ok"), "{output:?}");
}
