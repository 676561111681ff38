//! From a file's bytes to its JSON document and binary chunk. The content decides the format, not the extension.

use std::ops::Range;

use serde::Deserialize;

use super::schema::{Asset, Document};
use crate::files::{
    failure::{Outcome, require},
    input::{slice_at, word_at},
    limits, text,
};

const OLD_GLTF: &str = "a glTF 1.0 file; only glTF 2.0 is read, so convert it (gltf-pipeline can) or export it again";

/// The document, and where a GLB's binary chunk lies among the bytes.
pub fn parse(bytes: &[u8]) -> Outcome<(Document, Option<Range<usize>>)> {
    if !bytes.starts_with(b"glTF") {
        return Ok((parse_json(bytes)?, None));
    }
    let word = |offset| word_at(bytes, offset).ok_or("the GLB is cut off");
    let (version, length) = (word(4)?, word(8)? as usize);
    require!(version != 1, "{OLD_GLTF}");
    require!(version == 2, "GLB version {version} is not read, only 2");
    require!(length <= bytes.len(), "the GLB is cut off: it has {} of its {length} bytes", bytes.len());
    let (mut json, mut binary, mut offset) = (None, None, 12);
    while offset + 8 <= length {
        let (start, size) = (offset + 8, word(offset)? as usize);
        let chunk = slice_at(bytes, start, size).ok_or("a GLB chunk is cut off")?;
        match &bytes[offset + 4..start] {
            b"JSON" => json = json.or(Some(chunk)),
            b"BIN\0" => binary = binary.or(Some(start..start + size)),
            _ => {}
        }
        offset = start + size;
    }
    Ok((parse_json(json.ok_or("the GLB has no JSON chunk")?)?, binary))
}

fn parse_json(bytes: &[u8]) -> Outcome<Document> {
    let start: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).take(4096).collect();
    let start = String::from_utf8_lossy(&start);
    let start = start.trim_start_matches(['\u{feff}', '\u{fffd}']).trim_start();
    require!(start.is_empty() || start.starts_with('{'), "{}", describe_foreign(start));
    require!(bytes.len() <= limits::JSON_BYTES, "its JSON is past the limit of {} MiB", limits::JSON_BYTES >> 20);
    // Two bytes of JSON can become hundreds in memory.
    let count = |wanted: u8| bytes.iter().filter(|&&byte| byte == wanted).count();
    require!(
        count(b'{') + count(b'[') <= limits::JSON_OBJECTS && count(b',') <= limits::JSON_VALUES,
        "its JSON is past the limit of {} objects and arrays, or {} values",
        limits::JSON_OBJECTS,
        limits::JSON_VALUES
    );
    let text = text::decode(bytes)?;
    // Some writers pad a GLB's JSON with zeros instead of spaces.
    let text = text.trim_end_matches('\0');
    match serde_json::from_str::<Document>(text) {
        Ok(document) => check_version(&document.asset).map(|()| document),
        Err(error) if error.is_eof() => Err(format!("its JSON is cut off at line {}", error.line())),
        Err(error) => {
            // Another version of glTF has another layout, and its version is the more useful thing to say.
            #[derive(Deserialize)]
            struct Header {
                asset: Asset,
            }
            serde_json::from_str::<Header>(text).map_or(Ok(()), |header| check_version(&header.asset))?;
            Err(format!("not valid glTF: {error}"))
        }
    }
}

fn check_version(asset: &Asset) -> Outcome<()> {
    let version = asset.version.as_deref().ok_or("JSON, but not glTF: it has no asset.version")?;
    match version.split('.').next() {
        Some("2") => Ok(()),
        Some("1") => Err(OLD_GLTF.into()),
        _ => Err(format!("glTF version {version} is not read, only 2.0")),
    }
}

fn describe_foreign(start: &str) -> String {
    const SIGNATURES: [(&str, &str); 8] = [
        ("Kaydara FBX", "an FBX file"),
        ("; FBX", "an FBX file"),
        ("BLENDER", "a Blender file"),
        ("ply", "a PLY file"),
        ("solid", "an STL file"),
        ("#usda", "a USD file"),
        ("PXR-USDC", "a USD file"),
        ("PK\u{3}\u{4}", "a ZIP archive"),
    ];
    let is_obj = |line: &str| ["v ", "vn ", "vt ", "mtllib ", "usemtl "].iter().any(|word| line.starts_with(word));
    let signed = SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)).map(|(_, name)| *name);
    let name = signed
        .or_else(|| start.contains("<COLLADA").then_some("a COLLADA file"))
        .or_else(|| start.lines().any(is_obj).then_some("a Wavefront OBJ file"));
    match name {
        Some(name) if name.ends_with("archive") => format!("{name}; unpack it and open the .gltf or .glb inside"),
        Some(name) => format!("{name}; only glTF 2.0 is read, so export it as .glb (Blender can)"),
        None => "not a glTF 2.0 file: it begins with neither JSON nor a GLB header".into(),
    }
}
