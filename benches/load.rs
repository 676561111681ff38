//! Loading generated scenes of one to ten times Sponza's size: `cargo bench --bench load`.
//!
//! Time is linear if the triangles a second stay level, and memory if the MiB for each Sponza do.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use image::{Rgb, RgbImage};
use serde_json::{Value, json};
use tilelight::{
    files::{LoadOptions, LoadedScene, load_scene},
    glam::{Vec2, Vec3},
};

/// Sizes, in Sponzas.
const SIZES: [usize; 4] = [1, 2, 5, 10];
// Sponza has 262,267 triangles in 103 primitives, and 69 images.
const PRIMITIVES: usize = 103;
const CELLS_A_SIDE: u32 = 36;
const MATERIALS: usize = 23;
const IMAGES_A_MATERIAL: usize = 3;
const IMAGE_SIDE: u32 = 512;
/// Makes this program load one file and print its peak memory.
const PEAK_OF: &str = "--peak-of";

fn main() {
    let arguments: Vec<_> = std::env::args().collect();
    if let [_, flag, path] = &arguments[..]
        && flag == PEAK_OF
    {
        drop(load(path.as_ref()));
        return print_peak_kib();
    }
    time_loading(&mut Criterion::default().sample_size(10).configure_from_args());
    println!("Sponzas  peak resident MiB  for each");
    for sponzas in SIZES {
        let folder = tempfile::tempdir().unwrap();
        let child = Command::new(&arguments[0]).arg(PEAK_OF).arg(write_scene(folder.path(), sponzas)).output().unwrap();
        match String::from_utf8_lossy(&child.stdout).trim().parse::<f64>() {
            Ok(kib) => println!("{sponzas:7}  {:17.0}  {:8.0}", kib / 1024.0, kib / 1024.0 / sponzas as f64),
            Err(_) => println!("{sponzas:7}  not measured: it takes Linux's /proc"),
        }
    }
}

fn time_loading(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sponzas");
    group.sampling_mode(SamplingMode::Flat);
    for count in SIZES {
        let folder = tempfile::tempdir().unwrap();
        let path = write_scene(folder.path(), count);
        let triangles = count * PRIMITIVES * 2 * CELLS_A_SIDE.pow(2) as usize;
        group.throughput(Throughput::Elements(triangles as u64));
        group.bench_function(BenchmarkId::from_parameter(count), |bencher| bencher.iter(|| load(&path)));
    }
}

fn load(path: &Path) -> LoadedScene {
    let loaded = load_scene(path, &LoadOptions::default()).unwrap();
    assert_eq!(loaded.warnings, [""; 0]);
    loaded
}

fn print_peak_kib() {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    println!("{}", peak.unwrap_or_default());
}

/// Every primitive and image has bytes of its own. The meshes lack tangents, so that those are generated too.
fn write_scene(folder: &Path, sponzas: usize) -> PathBuf {
    let (mut buffer, mut views, mut accessors) = (Vec::new(), Vec::new(), Vec::new());
    let mut accessor = |bytes: &[u8], kind: &str, component: u32, count: usize| {
        views.push(json!({"buffer": 0, "byteOffset": buffer.len(), "byteLength": bytes.len()}));
        buffer.extend_from_slice(bytes);
        accessors
            .push(json!({"bufferView": views.len() - 1, "type": kind, "componentType": component, "count": count}));
        accessors.len() - 1
    };
    let (positions, normals, uvs, indices) = rippled_sheet();
    let mesh = |index: usize| {
        let attributes = json!({
            "POSITION": accessor(bytemuck::cast_slice(&positions), "VEC3", 5126, positions.len()),
            "NORMAL": accessor(bytemuck::cast_slice(&normals), "VEC3", 5126, normals.len()),
            "TEXCOORD_0": accessor(bytemuck::cast_slice(&uvs), "VEC2", 5126, uvs.len()),
        });
        let indices = accessor(bytemuck::cast_slice(&indices), "SCALAR", 5125, indices.len());
        json!({"primitives": [{"attributes": attributes, "indices": indices, "material": index % (sponzas * MATERIALS)}]})
    };
    let meshes: Value = (0..sponzas * PRIMITIVES).map(mesh).collect();
    let material = |index: usize| {
        let [color, finish, normal] = [0, 1, 2].map(|slot| json!({"index": IMAGES_A_MATERIAL * index + slot}));
        json!({
            "pbrMetallicRoughness": {"baseColorTexture": color, "metallicRoughnessTexture": finish},
            "normalTexture": normal,
        })
    };
    let images = 0..sponzas * MATERIALS * IMAGES_A_MATERIAL;
    let document = json!({
        "asset": {"version": "2.0"},
        "nodes": Value::from_iter((0..sponzas * PRIMITIVES).map(|n| json!({"mesh": n, "translation": [n, 0, 0]}))),
        "meshes": meshes,
        "materials": Value::from_iter((0..sponzas * MATERIALS).map(material)),
        "textures": Value::from_iter(images.clone().map(|index| json!({"source": index}))),
        "images": Value::from_iter(images.clone().map(|index| json!({"uri": format!("{index}.jpg")}))),
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"uri": "scene.bin", "byteLength": buffer.len()}],
    });
    let grain = |x: u32, y: u32| Rgb([(x * y % 61 + 90) as u8, (x ^ y) as u8, (x / 2) as u8]);
    RgbImage::from_fn(IMAGE_SIDE, IMAGE_SIDE, grain).save(folder.join("0.jpg")).unwrap();
    for index in images.skip(1) {
        fs::copy(folder.join("0.jpg"), folder.join(format!("{index}.jpg"))).unwrap();
    }
    fs::write(folder.join("scene.bin"), buffer).unwrap();
    let path = folder.join("scene.gltf");
    fs::write(&path, document.to_string()).unwrap();
    path
}

/// Positions, normals, texture coordinates and indices.
fn rippled_sheet() -> (Vec<Vec3>, Vec<Vec3>, Vec<Vec2>, Vec<u32>) {
    let side = CELLS_A_SIDE + 1;
    let uv = |vertex: u32| Vec2::new((vertex % side) as f32, (vertex / side) as f32) / CELLS_A_SIDE as f32;
    let uvs: Vec<_> = (0..side * side).map(uv).collect();
    let positions = uvs.iter().map(|uv| uv.extend(0.1 * (10.0 * uv.x).sin())).collect();
    let normals = uvs.iter().map(|uv| Vec3::new(-(10.0 * uv.x).cos(), 0.0, 1.0).normalize()).collect();
    let cells = (0..side * CELLS_A_SIDE).filter(|corner| corner % side < CELLS_A_SIDE);
    let indices = cells.flat_map(|corner| [0, 1, side, side, 1, side + 1].map(|step| corner + step)).collect();
    (positions, normals, uvs, indices)
}
