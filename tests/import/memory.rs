//! Memory in proportion to the scene, and one clear line when it runs out.
#![cfg(target_os = "linux")]

use std::process::Command;

use tilelight::{
    files::load_scene,
    glam::{Vec2, Vec3},
};

use crate::{fixture::*, geometry::normal_mapped};

/// Holds the path of the scene that a child process loads.
const SCENE_VARIABLE: &str = "TILELIGHT_TEST_CHILD_SCENE";
const CELLS_A_SIDE: u32 = 400;
const TRIANGLES: u64 = 2 * (CELLS_A_SIDE as u64).pow(2);

/// A normal-mapped grid without tangents.
fn grid() -> Gltf {
    let (mut gltf, side) = (normal_mapped(&[0.0; 8]), CELLS_A_SIDE + 1);
    let uvs: Vec<_> =
        (0..side * side).map(|vertex| Vec2::new((vertex % side) as f32, (vertex / side) as f32)).collect();
    let cells = (0..side * CELLS_A_SIDE).filter(|corner| corner % side < CELLS_A_SIDE);
    let indices: Vec<_> = cells.flat_map(|corner| [0, 1, side, side, 1, side + 1].map(|step| corner + step)).collect();
    gltf.attribute("POSITION", "VEC3", bytemuck::cast_slice(&Vec::from_iter(uvs.iter().map(|uv| uv.extend(0.0)))));
    gltf.attribute("NORMAL", "VEC3", bytemuck::cast_slice(&vec![Vec3::Z; uvs.len()]));
    gltf.attribute("TEXCOORD_0", "VEC2", bytemuck::cast_slice(&uvs));
    gltf.primitive()["indices"] = gltf.accessor("SCALAR", U32, &indices).into();
    gltf
}

fn status_bytes(field: &str) -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let kib = status.lines().find_map(|line| line.strip_prefix(field)?.strip_suffix("kB")).unwrap();
    1024 * kib.trim().parse::<u64>().unwrap()
}

/// Runs `test` again in a process of its own, where it loads `gltf`. Returns the error, or the bytes that the peak
/// of resident memory grew by. In that other process it returns `None`.
fn load_in_child(test: &str, address_limit_kib: &str, gltf: fn() -> Gltf) -> Option<String> {
    if let Some(path) = std::env::var_os(SCENE_VARIABLE) {
        let before = status_bytes("VmRSS:");
        match load_scene(path.as_ref(), &Default::default()) {
            Ok(_) => println!("\nresult: {}", status_bytes("VmHWM:") - before),
            Err(error) => println!("\nresult: {error}"),
        }
        return None;
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, gltf().glb()).unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"ulimit -v "$0" && exec "$@""#, address_limit_kib]).arg(std::env::current_exe().unwrap());
    let output = shell.args([test, "--nocapture"]).env(SCENE_VARIABLE, file.path()).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let printed = String::from_utf8_lossy(&output.stdout);
    Some(printed.lines().find_map(|line| line.strip_prefix("result: ")).expect("the child reports").into())
}

#[test]
fn generating_tangents_takes_little_more_than_the_mesh() {
    let Some(result) = load_in_child("generating_tangents_takes", "unlimited", grid) else { return };
    // The file and the mesh come to 64 bytes a triangle. Each thread also works on one batch, of at most 8 MiB.
    let threads = std::thread::available_parallelism().unwrap().get().min(8) as u64;
    let (peak, allowed) = (result.parse::<u64>().unwrap(), 128 * TRIANGLES + threads * (8 << 20));
    assert!(peak < allowed, "{peak} bytes for {TRIANGLES} triangles");
}

#[test]
fn running_out_of_memory_is_one_line() {
    // An accessor with no buffer view is all zeros, so this small file decodes to 1.2 GB, within the limits.
    let huge = || {
        let mut gltf = Gltf::triangle();
        gltf.json["accessors"][0] = serde_json::json!({"componentType": F32, "type": "VEC3", "count": 300_000_000});
        gltf
    };
    let Some(result) = load_in_child("running_out_of_memory", "1048576", huge) else { return };
    assert!(result.contains("out of memory: another 1145 MiB"), "{result}");
}
