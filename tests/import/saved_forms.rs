//! Files as people save them, and where their URIs may lead.

use std::{fs, path::Path};

use serde_json::json;
use tilelight::{
    Error,
    files::{LoadOptions, LoadedScene, load_environment, load_scene},
};

use crate::{fixture::*, images::assert_stand_in, materials::base_texel};

const RED: [u8; 4] = [255, 0, 0, 255];

/// A folder with `scenes/` and `Some Textures/Réd 1.png`.
fn project() -> tempfile::TempDir {
    let root = tempfile::tempdir().unwrap();
    ["scenes", "Some Textures"].iter().for_each(|folder| fs::create_dir(root.path().join(folder)).unwrap());
    fs::write(root.path().join("Some Textures/Réd 1.png"), png(RED)).unwrap();
    root
}

fn load_with_image(project: &Path, uri: &str, asset_root: Option<&Path>) -> Result<LoadedScene, Error> {
    let mut options = LoadOptions::default();
    options.asset_root = asset_root.map(Path::to_owned);
    write_and_load(&project.join("scenes/A.GLB"), &Gltf::textured(json!({"uri": uri})).glb(), &options)
}

#[test]
fn every_encoding_of_the_json_gives_the_same_scene() {
    let mut gltf = Gltf::triangle();
    gltf.json["meshes"][0]["name"] = "Tür ❤".into();
    let text = gltf.embedded();
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let forms = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        text.replace('\n', "\r\n").into_bytes(),
        marked.into_bytes(),
    ];
    for bytes in forms {
        assert_eq!(mesh(&load_bytes(&bytes, &LoadOptions::default()).unwrap()), mesh(&gltf.load()));
    }
}

#[test]
fn uris_are_found_however_they_are_spelled() {
    let root = project();
    let absolute = format!("file://{}/Some%20Textures/Réd 1.png", root.path().display());
    for uri in [
        "../Some Textures/Réd 1.png",
        "../Some%20Textures/R%C3%A9d%201.png",
        r".\..\Some Textures\Réd 1.png",
        "..%5Csome textures/RÉD 1.PNG",
        "../Some Textures/Re\u{301}d 1.png",
        "../Some+Textures/R%E9d+1.png",
        "../Some Textures/Réd 1.png?v=2",
        &absolute,
    ] {
        assert_eq!(base_texel(&load_with_image(root.path(), uri, Some(root.path())).unwrap()), RED, "{uri}");
    }
    fs::write(root.path().join("scenes/100%25.png"), png(RED)).unwrap();
    assert_eq!(base_texel(&load_with_image(root.path(), "100%25.png", None).unwrap()), RED);
}

#[test]
fn a_file_beside_the_scene_serves_for_a_path_from_another_machine() {
    let root = project();
    fs::create_dir(root.path().join("scenes/Textures")).unwrap();
    // macOS stores this name decomposed.
    fs::write(root.path().join("scenes/gru\u{308}n.png"), png(RED)).unwrap();
    fs::write(root.path().join("scenes/Textures/wall.png"), png(RED)).unwrap();
    assert_eq!(base_texel(&load_with_image(root.path(), "gr%C3%BCn.png", None).unwrap()), RED);
    for uri in [r"C:\Users\me\Desktop\grün.png", "file:///C:/work/grün.png", "../art/textures/wall.png", "wall.png"] {
        let loaded = load_with_image(root.path(), uri, None).unwrap();
        assert_eq!(base_texel(&loaded), RED, "{uri}");
        assert_one_warning(&loaded, "in the scene's folder is used");
    }
}

#[test]
fn a_configuration_from_windows_finds_its_environment() {
    let root = project();
    fs::write(root.path().join("Some Textures/sky.hdr"), b"#?RADIANCE\n\n-Y 1 +X 1\n\x80\x80\x80\x80").unwrap();
    fs::write(root.path().join("a.toml"), r"environment = 'some textures\sky.hdr'").unwrap();
    let mut config = tilelight::Config::default();
    config.apply_file(root.path().join("a.toml")).unwrap();
    assert_eq!(load_environment(&config.environment.unwrap()).err(), None);
}

#[test]
fn a_missing_buffer_matters_only_if_it_is_used() {
    let mut gltf = Gltf::textured(json!({"uri": data_uri(&png(RED))}));
    gltf.push("buffers", json!({"uri": "gone.bin", "byteLength": 100}));
    assert_eq!(gltf.load().warnings, [""; 0]);
    gltf.json["images"][0] = json!({"bufferView": gltf.push("bufferViews", json!({"buffer": 1, "byteLength": 100}))});
    assert_stand_in(&gltf.load(), "(gone.bin): the file is missing");
}

#[test]
fn the_asset_root_confines_paths_whether_or_not_they_exist() {
    let root = project();
    for uri in ["../Some Textures/Réd 1.png", "%2E%2E/absent.png"] {
        assert_refused(load_with_image(root.path(), uri, Some(&root.path().join("scenes"))), "outside the asset root");
    }
}

#[cfg(unix)]
#[test]
fn the_asset_root_confines_links() {
    let root = project();
    let scenes = root.path().join("scenes");
    std::os::unix::fs::symlink("../Some Textures", scenes.join("link")).unwrap();
    assert_eq!(base_texel(&load_with_image(root.path(), "link/Réd 1.png", None).unwrap()), RED);
    assert_refused(load_with_image(root.path(), "link/Réd 1.png", Some(&scenes)), "outside the asset root");
}

#[test]
fn network_uris_are_refused() {
    let (root, server) = (project(), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    let address = server.local_addr().unwrap();
    for uri in [format!("http://{address}/a.png"), format!("//{address}/a.png"), format!(r"\\{address}\a.png")] {
        assert_stand_in(&load_with_image(root.path(), &uri, None).unwrap(), "network URIs are refused");
        let scene = Gltf::triangle().text(Some(&uri));
        assert_refused(load_bytes(scene.as_bytes(), &LoadOptions::default()), "network URIs are refused");
    }
    server.set_nonblocking(true).unwrap();
    assert!(server.accept().is_err());
}

#[cfg(unix)]
#[test]
fn only_regular_files_are_read() {
    let root = project();
    let pipe = root.path().join("scenes/pipe.png");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    assert_stand_in(&load_with_image(root.path(), "pipe.png", None).unwrap(), "not a regular file");
    assert_stand_in(&load_with_image(root.path(), "../Some Textures", None).unwrap(), "not a regular file");
    assert_refused(load_scene(&pipe, &LoadOptions::default()), "not a regular file");
}

#[test]
fn an_outside_buffer_is_read_and_named_when_it_is_at_fault() {
    let (root, gltf) = (project(), Gltf::triangle());
    let load = || write_and_load(&root.path().join("a.gltf"), gltf.text(Some("a.bin")).as_bytes(), &Default::default());
    assert_refused(load(), "(a.bin): the file is missing");
    fs::write(root.path().join("a.bin"), &gltf.buffer[..20]).unwrap();
    assert_refused(load(), "(a.bin): it is cut off");
    fs::write(root.path().join("a.bin"), "version https://git-lfs.github.com/spec/v1\n").unwrap();
    assert_refused(load(), "(a.bin): a Git LFS pointer");
    fs::write(root.path().join("a.bin"), &gltf.buffer).unwrap();
    assert_eq!(mesh(&load().unwrap()), mesh(&gltf.load()));
}
