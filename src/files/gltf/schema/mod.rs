//! The parts of glTF's JSON that are used. Numbers that place things are `f64`; nothing here is checked yet.

mod data;
mod material;

use std::{collections::BTreeMap, fmt};

use serde::Deserialize;

pub use self::{data::*, material::*};
use crate::files::failure::Outcome;

/// An index, count or code. glTF lets 3 be written as 3.0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(try_from = "f64")]
pub struct Int(pub usize);

impl TryFrom<f64> for Int {
    type Error = String;

    fn try_from(number: f64) -> Outcome<Self> {
        let whole = number >= 0.0 && number.fract() == 0.0;
        whole.then_some(Self(number as usize)).ok_or_else(|| format!("{number} is not an index or a count"))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Int {
    /// The item that this index refers to.
    pub fn of<'a, T>(self, items: &'a [T], kind: &str) -> Outcome<&'a T> {
        items.get(self.0).ok_or_else(|| format!("{kind} {self} does not exist (there are {})", items.len()))
    }
}

/// Accessors by the name of their attribute.
pub type Attributes = BTreeMap<String, Int>;

/// Declares JSON objects whose keys are in camel case and may all be left out.
macro_rules! objects {
    ($(struct $name:ident { $($(#[$meta:meta])* $field:ident: $type:ty,)* })*) => {$(
        #[derive(Debug, Default, serde::Deserialize)]
        #[serde(default, rename_all = "camelCase", expecting = "an object")]
        pub struct $name {
            $($(#[$meta])* pub $field: $type,)*
        }
    )*};
}
use objects;

objects! {
    struct Document {
        asset: Asset,
        extensions_used: Vec<String>,
        extensions_required: Vec<String>,
        extensions: DocumentExtensions,
        scene: Option<Int>,
        scenes: Vec<Scene>,
        nodes: Vec<Node>,
        meshes: Vec<Mesh>,
        skins: Vec<Skin>,
        cameras: Vec<Camera>,
        animations: Vec<Animation>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<BufferView>,
        buffers: Vec<Buffer>,
        materials: Vec<Material>,
        textures: Vec<Texture>,
        samplers: Vec<Sampler>,
        images: Vec<Image>,
    }

    struct Asset {
        version: Option<serde_json::Value>,
        min_version: Option<String>,
    }

    struct DocumentExtensions {
        #[serde(rename = "KHR_lights_punctual")]
        punctual: Lights,
        #[serde(rename = "KHR_materials_variants")]
        material_variants: Variants,
    }

    struct Variants {
        variants: Vec<Variant>,
    }

    struct Variant {
        name: Option<String>,
    }

    struct Lights {
        lights: Vec<Light>,
    }

    struct Light {
        #[serde(rename = "type")]
        kind: String,
        color: Option<[f32; 3]>,
        intensity: Option<f32>,
        range: Option<f32>,
        spot: Spot,
    }

    struct Spot {
        inner_cone_angle: f32,
        outer_cone_angle: Option<f32>,
    }

    struct Scene {
        name: Option<String>,
        nodes: Vec<Int>,
    }

    struct Node {
        name: Option<String>,
        children: Vec<Int>,
        matrix: Option<Box<[f64; 16]>>,
        translation: Option<[f64; 3]>,
        rotation: Option<[f64; 4]>,
        scale: Option<[f64; 3]>,
        mesh: Option<Int>,
        skin: Option<Int>,
        camera: Option<Int>,
        weights: Option<Vec<f64>>,
        extensions: NodeExtensions,
    }

    struct NodeExtensions {
        #[serde(rename = "KHR_lights_punctual")]
        punctual: NodeLight,
        #[serde(rename = "EXT_mesh_gpu_instancing")]
        instancing: Instancing,
        #[serde(rename = "KHR_node_visibility")]
        visibility: Visibility,
    }

    struct NodeLight {
        light: Option<Int>,
    }

    struct Instancing {
        attributes: Attributes,
    }

    struct Visibility {
        visible: Option<bool>,
    }

    struct Mesh {
        name: Option<String>,
        primitives: Vec<Primitive>,
        weights: Vec<f64>,
    }

    struct Primitive {
        attributes: Attributes,
        indices: Option<Int>,
        material: Option<Int>,
        mode: Option<Int>,
        targets: Vec<Attributes>,
        extensions: PrimitiveExtensions,
    }

    struct PrimitiveExtensions {
        #[serde(rename = "KHR_draco_mesh_compression")]
        draco: Option<Draco>,
        #[serde(rename = "KHR_materials_variants")]
        material_variants: VariantMappings,
    }

    struct VariantMappings {
        mappings: Vec<VariantMapping>,
    }

    struct VariantMapping {
        material: Int,
        variants: Vec<Int>,
    }

    struct Skin {
        joints: Vec<Int>,
        inverse_bind_matrices: Option<Int>,
    }

    struct Camera {
        name: Option<String>,
        #[serde(rename = "type")]
        kind: String,
        perspective: Option<Lens>,
        orthographic: Option<Lens>,
    }

    struct Lens {
        yfov: f64,
        ymag: f64,
        znear: f64,
        zfar: Option<f64>,
    }

    struct Animation {
        name: Option<String>,
        channels: Vec<Channel>,
        samplers: Vec<Keyframes>,
    }

    struct Channel {
        sampler: Int,
        target: ChannelTarget,
    }

    struct ChannelTarget {
        node: Option<Int>,
        path: String,
    }

    struct Keyframes {
        input: Int,
        output: Int,
        interpolation: Option<String>,
    }
}
