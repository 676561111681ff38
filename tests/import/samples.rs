//! Real models, from the folder that `TILELIGHT_TEST_ASSETS` names.

use std::path::{Path, PathBuf};

use tilelight::{
    files::{LoadOptions, LoadedScene, load_environment, load_scene},
    scene::Texture,
};

use crate::{common::assets, fixture::*};

fn files(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let entries = |folder: &Path| folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
    let wanted = |path: &PathBuf| extensions.iter().any(|&wanted| path.extension() == Some(wanted.as_ref()));
    let files: Vec<_> = entries(folder).flat_map(|model| entries(&model)).filter(wanted).collect();
    assert!(!files.is_empty(), "{} holds no {extensions:?} files", folder.display());
    files
}

fn load(path: &Path) -> LoadedScene {
    load_scene(path, &LoadOptions::default()).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn every_model_loads_whole_and_moves_if_it_is_animated() {
    let Some(folder) = assets() else { return };
    for path in files(&folder, &["gltf", "glb"]) {
        let mut loaded = load(&path);
        let expected = |warning: &String| ["base material", "no mip levels"].iter().any(|it| warning.contains(it));
        assert!(loaded.warnings.iter().all(expected), "{path:?}: {:?}", loaded.warnings);
        let start = corners(&loaded.scene);
        assert!(!start.is_empty(), "{path:?} is empty");
        let duration = loaded.animation.duration();
        loaded.animation.apply(&mut loaded.scene, 0.4 * duration).unwrap();
        assert_eq!(corners(&loaded.scene) != start, duration > 0.0, "{path:?}");
    }
}

#[test]
fn models_have_their_known_triangle_counts() {
    let Some(folder) = assets() else { return };
    for (model, triangles) in [
        ("MeshPrimitiveModes/MeshPrimitiveModes.gltf", 16),
        ("MeshoptCubeTest/MeshoptCubeTest.gltf", 320),
        ("MilkTruckDraco/CesiumMilkTruck.gltf", 3624),
        ("GltfpackPirate/pirate.glb", 5010),
        ("SimpleInstancing/SimpleInstancing.gltf", 1500),
        ("Sponza/Sponza.gltf", 262_267),
    ] {
        assert_eq!(corners(&load(&folder.join(model)).scene).len(), 3 * triangles, "{model}");
    }
}

#[test]
fn compressed_ducks_match_the_plain_one() {
    let Some(folder) = assets() else { return };
    // Sums over corners do not depend on the order that a compressor puts them in.
    let means = |model: &str| {
        let loaded = load(&folder.join(model));
        let (mesh, slot, corners) =
            (mesh(&loaded), material(&loaded).base_color_texture.unwrap(), corners(&loaded.scene));
        let mut sums = [0.0; 4];
        for (&index, corner) in mesh.indices.iter().zip(&corners) {
            let uv = slot.transform.transform_point2(mesh.uvs[0][index as usize]);
            let terms = [corner.length(), corner.dot(mesh.normals[index as usize].into()), uv.x.into(), uv.y.into()];
            sums = std::array::from_fn(|term| sums[term] + terms[term] / corners.len() as f64);
        }
        sums
    };
    let plain = means("Duck/Duck.gltf");
    for model in
        ["DuckDraco/DuckDraco.glb", "DuckQuantized/DuckQuantized.glb", "DuckMeshopt/Duck-vp-12-vt-12-vn-12.glb"]
    {
        let packed = means(model);
        assert!(plain.iter().zip(packed).all(|(a, b)| (a - b).abs() < 2e-3), "{model}: {packed:?} for {plain:?}");
    }
}

#[test]
fn generated_tangents_agree_with_an_exporters() {
    let Some(folder) = assets() else { return };
    let model = folder.join("NormalTangentMirrorTest");
    let copy = tempfile::tempdir().unwrap();
    for entry in model.read_dir().unwrap().flatten().filter(|entry| entry.path().is_file()) {
        std::fs::copy(entry.path(), copy.path().join(entry.file_name())).unwrap();
    }
    let original = model.join("NormalTangentMirrorTest.gltf");
    let stripped = std::fs::read_to_string(&original).unwrap().replace("\"TANGENT\"", "\"_UNUSED\"");
    let generated = write_and_load(&copy.path().join("a.gltf"), stripped.as_bytes(), &LoadOptions::default()).unwrap();
    let [given, generated] = [load(&original), generated].map(|loaded| {
        mesh(&loaded).indices.iter().map(|&index| mesh(&loaded).tangents[index as usize]).collect::<Vec<_>>()
    });
    let agreeing = given.iter().zip(&generated).filter(|(a, b)| a.abs_diff_eq(**b, 0.05)).count();
    assert!(agreeing * 100 >= given.len() * 99, "{agreeing} of {}", given.len());
}

#[test]
fn a_basis_texture_has_a_picture_in_it() {
    let Some(folder) = assets() else { return };
    let loaded = load(&folder.join("CesiumBalloonKTX2/CesiumBalloonKTX2.glb"));
    let texels = all::<Texture>(&loaded.scene)[0].rgba().unwrap().1.as_chunks::<4>().0;
    assert!(texels.iter().collect::<std::collections::HashSet<_>>().len() > 16);
}

#[test]
fn every_environment_loads() {
    let Some(folder) = assets() else { return };
    for path in files(&folder, &["hdr", "exr"]) {
        assert_eq!(load_environment(&path).err(), None);
    }
}
