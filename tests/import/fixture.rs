//! Writing small glTF files, and looking at what is loaded from them.

use std::{io::Cursor, path::Path};

use base64::{Engine, engine::general_purpose::STANDARD};
use image::{DynamicImage, ImageFormat, RgbaImage};
use serde_json::{Value, json};
use tilelight::{
    Error, Scene,
    files::{LoadOptions, LoadedScene, load_scene},
    glam::DVec3,
    scene::{Instance, Item, Material, Mesh, TextureSlot, Topology},
};

pub const I8: u32 = 5120;
pub const U8: u32 = 5121;
pub const I16: u32 = 5122;
pub const U16: u32 = 5123;
pub const U32: u32 = 5125;
pub const F32: u32 = 5126;
pub const TRIANGLE: [f32; 9] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];

/// A document with one buffer.
#[derive(Clone)]
pub struct Gltf {
    pub json: Value,
    pub buffer: Vec<u8>,
}

impl Gltf {
    /// One node with one triangle, whose positions are accessor 0.
    pub fn triangle() -> Self {
        let json = json!({
            "asset": {"version": "2.0"},
            "scene": 0,
            "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {}}]}],
        });
        let mut gltf = Self { json, buffer: Vec::new() };
        gltf.attribute("POSITION", "VEC3", &TRIANGLE);
        gltf
    }

    /// The triangle with a base-colour texture.
    pub fn textured(image: Value) -> Self {
        let mut gltf = Self::triangle();
        gltf.attribute("TEXCOORD_0", "VEC2", &[0.0, 1.0, 1.0, 1.0, 0.0, 0.0]);
        gltf.push("images", image);
        gltf.push("textures", json!({"source": 0}));
        gltf.material(json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}));
        gltf
    }

    /// Appends to a top-level list and returns the index.
    pub fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.json.as_object_mut().unwrap().entry(list).or_insert(json!([])).as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    pub fn view<T: bytemuck::Pod>(&mut self, values: &[T]) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": size_of_val(values)});
        self.buffer.extend(bytemuck::cast_slice::<T, u8>(values));
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    pub fn accessor<T: bytemuck::Pod>(&mut self, kind: &str, component: u32, values: &[T]) -> usize {
        let width = if kind == "MAT4" { 16 } else { kind.strip_prefix("VEC").map_or(1, |n| n.parse().unwrap()) };
        let (view, count) = (self.view(values), values.len() / width);
        self.push("accessors", json!({"bufferView": view, "type": kind, "componentType": component, "count": count}))
    }

    pub fn floats(&mut self, kind: &str, values: &[f32]) -> usize {
        self.accessor(kind, F32, values)
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    pub fn attribute(&mut self, name: &str, kind: &str, values: &[f32]) {
        self.primitive()["attributes"][name] = self.floats(kind, values).into();
    }

    pub fn indices(&mut self, indices: &[u16]) {
        self.primitive()["indices"] = self.accessor("SCALAR", U16, indices).into();
    }

    pub fn material(&mut self, material: Value) {
        self.primitive()["material"] = self.push("materials", material).into();
    }

    /// Adds a clip of one channel.
    pub fn clip(&mut self, node: usize, path: &str, interpolation: &str, times: &[f32], values: &[f32]) -> usize {
        let kind = match path {
            "rotation" => "VEC4",
            "weights" => "SCALAR",
            _ => "VEC3",
        };
        let (input, output) = (self.floats("SCALAR", times), self.floats(kind, values));
        let sampler = json!({"input": input, "output": output, "interpolation": interpolation});
        let channel = json!({"sampler": 0, "target": {"node": node, "path": path}});
        self.push("animations", json!({"samplers": [sampler], "channels": [channel]}))
    }

    /// The JSON, with the buffer at `uri` or else in a GLB's binary chunk.
    pub fn text(&self, uri: Option<&str>) -> String {
        let (mut json, mut buffer) = (self.json.clone(), json!({"byteLength": self.buffer.len()}));
        uri.inspect(|&uri| buffer["uri"] = uri.into());
        let others = self.json["buffers"].as_array().into_iter().flatten().cloned();
        json["buffers"] = [buffer].into_iter().chain(others).collect();
        serde_json::to_string_pretty(&json).unwrap()
    }

    pub fn embedded(&self) -> String {
        self.text(Some(&data_uri(&self.buffer)))
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut text = self.text(None).into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |number: usize| (number as u32).to_le_bytes();
        let header = [*b"glTF", word(2), word(28 + text.len() + self.buffer.len()), word(text.len()), *b"JSON"];
        [header.as_flattened(), &text, &word(self.buffer.len()), b"BIN\0", &self.buffer].concat()
    }

    pub fn load(&self) -> LoadedScene {
        load_bytes(&self.glb(), &LoadOptions::default()).unwrap()
    }

    #[track_caller]
    pub fn assert_refused(&self, cause: &str) {
        assert_refused(load_bytes(&self.glb(), &LoadOptions::default()), cause);
    }
}

pub fn load_bytes(bytes: &[u8], options: &LoadOptions) -> Result<LoadedScene, Error> {
    let folder = tempfile::tempdir().unwrap();
    write_and_load(&folder.path().join("scene.gltf"), bytes, options)
}

pub fn write_and_load(path: &Path, bytes: &[u8], options: &LoadOptions) -> Result<LoadedScene, Error> {
    std::fs::write(path, bytes).unwrap();
    load_scene(path, options)
}

#[track_caller]
pub fn assert_refused<T>(result: Result<T, Error>, expected: &str) {
    let Err(Error::File { cause, .. }) = result else { panic!("no file error where {expected:?} was due") };
    assert!(cause.contains(expected), "{cause:?} does not say {expected:?}");
    assert!(!cause.contains(char::is_control), "{cause:?} is not one plain line");
}

#[track_caller]
pub fn assert_one_warning(loaded: &LoadedScene, expected: &str) {
    assert!(matches!(&loaded.warnings[..], [warning] if warning.contains(expected)), "{:?}", loaded.warnings);
}

#[track_caller]
pub fn assert_near(actual: impl Into<DVec3>, expected: [f64; 3]) {
    let actual = actual.into();
    assert!(actual.abs_diff_eq(expected.into(), 1e-5), "{actual} is not {expected:?}");
}

pub fn data_uri(bytes: &[u8]) -> String {
    format!("data:application/octet-stream;base64,{}", STANDARD.encode(bytes))
}

pub fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub fn png(texel: [u8; 4]) -> Vec<u8> {
    encode(RgbaImage::from_pixel(2, 2, texel.into()), ImageFormat::Png)
}

pub fn all<T: Item>(scene: &Scene) -> Vec<&T> {
    scene.iter().map(|(_, item)| item).collect()
}

pub fn mesh(loaded: &LoadedScene) -> &Mesh {
    loaded.scene.get(all::<Instance>(&loaded.scene)[0].mesh).unwrap()
}

pub fn material(loaded: &LoadedScene) -> &Material {
    loaded.scene.get(all::<Instance>(&loaded.scene)[0].material).unwrap()
}

pub fn first_texel(loaded: &LoadedScene, slot: Option<TextureSlot>) -> [u8; 4] {
    *loaded.scene.get(slot.unwrap().texture).unwrap().rgba().unwrap().1.first_chunk().unwrap()
}

/// The corners of every triangle of every instance, in world space.
pub fn corners(scene: &Scene) -> Vec<DVec3> {
    let of = |instance: &Instance| {
        let (mesh, world) = (scene.get(instance.mesh).unwrap(), instance.world_from_object);
        let indices = mesh.indices.iter().filter(|_| mesh.topology == Topology::Triangles);
        indices.map(move |&index| world.transform_point3(mesh.positions[index as usize].into()))
    };
    all(scene).into_iter().flat_map(of).collect()
}
