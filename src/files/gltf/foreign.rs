//! Naming the files that are given in place of glTF, with what to do about each.

use crate::files::input::word_at;

const EXPORT: &str = "only glTF 2.0 is read, so export it as .glb (Blender can)";
const UNPACK: &str = "unpack it and open the .gltf or .glb inside";
const EXPORT_OR_UNPACK: &str = "export it as .glb, or unpack it if it is glTF";
const USE_AS_ENVIRONMENT: &str = "give it as --environment, beside a glTF scene";
const NOT_A_SCENE: &str = "a scene is a .gltf or .glb file";

/// How each kind of file begins, its name, and the advice.
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (b"Kaydara FBX", "an FBX file", EXPORT),
    (b"; FBX", "an FBX file", EXPORT),
    (b"BLENDER", "a Blender file", EXPORT),
    (b"\x28\xb5\x2f\xfd", "Zstandard data, such as a compressed Blender file", EXPORT_OR_UNPACK),
    (b"\x1f\x8b", "gzip data, such as a compressed Blender file", EXPORT_OR_UNPACK),
    (b"ply", "a PLY file", EXPORT),
    (b"solid", "an STL file", EXPORT),
    (b"#usda", "a USD file", EXPORT),
    (b"PXR-USDC", "a USD file", EXPORT),
    (b"Ogawa", "an Alembic file", EXPORT),
    (b"DRACO", "a bare Draco mesh", EXPORT),
    (b"b3dm", "a 3D Tiles tile", UNPACK),
    (b"PK\x03\x04", "a ZIP archive", UNPACK),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (b"Rar!", "a RAR archive", UNPACK),
    (b"#?RADIANCE", "a Radiance image", USE_AS_ENVIRONMENT),
    (b"#?RGBE", "a Radiance image", USE_AS_ENVIRONMENT),
    (b"\x76\x2f\x31\x01", "an OpenEXR image", USE_AS_ENVIRONMENT),
    (b"\x89PNG", "a PNG image", NOT_A_SCENE),
    (b"\xff\xd8\xff", "a JPEG image", NOT_A_SCENE),
];

/// What the file is and what to do, or `None` if it begins as JSON does.
pub fn describe(bytes: &[u8]) -> Option<String> {
    // Dropping zeros makes the start of UTF-16 text readable too.
    let start: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).take(4096).collect();
    let text = String::from_utf8_lossy(&start);
    let text = text.trim_start_matches(['\u{feff}', '\u{fffd}']).trim_start();
    // Binary STL has no signature: 80 free bytes, a count, and 50 bytes for each triangle.
    let is_stl = word_at(bytes, 80).is_some_and(|triangles| 84 + 50 * u64::from(triangles) == bytes.len() as u64);
    if !is_stl && (text.is_empty() || text.starts_with('{')) {
        return None;
    }
    let begins_with = |signature: &[u8]| bytes.starts_with(signature) || text.as_bytes().starts_with(signature);
    let is_obj = |line: &str| ["v ", "vn ", "vt ", "mtllib ", "usemtl "].iter().any(|word| line.starts_with(word));
    let (name, advice) = match SIGNATURES.iter().find(|(signature, ..)| begins_with(signature)) {
        _ if is_stl => ("an STL file", EXPORT),
        Some(&(_, name, advice)) => (name, advice),
        None if text.contains("<COLLADA") => ("a COLLADA file", EXPORT),
        None if text.to_lowercase().contains("<html") => ("a web page", "download the raw file that it shows"),
        None if text.lines().any(is_obj) => ("a Wavefront OBJ file", EXPORT),
        None => ("not a glTF 2.0 file", "it begins with neither JSON nor a GLB header"),
    };
    Some(format!("{name}; {advice}"))
}
