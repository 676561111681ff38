//! Writing KTX2 and DDS files of blocks whose colour is known from their format's specification, and loading them.

#![allow(dead_code, reason = "each test crate uses a part of this")]

use ash::vk::Format;
use serde_json::{Value, json};
use tilelight::{
    files::{LoadOptions, LoadedScene, load_scene},
    scene::Texture,
};

#[derive(Default)]
pub struct Ktx2Options {
    pub is_zstd: bool,
    /// For UASTC, which must say how it encodes colour.
    pub is_linear: bool,
    pub swizzle: Option<&'static str>,
}

/// A Zstandard frame whose one block is stored as it is (RFC 8878).
fn zstd_frame(bytes: &[u8]) -> Vec<u8> {
    let length = bytes.len() as u32;
    [&[0x28, 0xb5, 0x2f, 0xfd, 0xa0][..], &length.to_le_bytes(), &(length << 3 | 1).to_le_bytes()[..3], bytes].concat()
}

pub fn ktx2(format: Format, size: [u32; 2], levels: &[Vec<u8>]) -> Vec<u8> {
    ktx2_with(format, size, levels, &Ktx2Options::default())
}

/// `UNDEFINED` means UASTC. For the other formats the descriptor leaves the encoding of colour unspecified.
pub fn ktx2_with(format: Format, [width, height]: [u32; 2], levels: &[Vec<u8>], options: &Ktx2Options) -> Vec<u8> {
    const UASTC_MODEL: u32 = 166;
    let transfer_function = if options.is_linear { 1 } else { 2 };
    let model = if format == Format::UNDEFINED { transfer_function << 16 | UASTC_MODEL } else { 0 };
    let descriptor = [44, 0, 40 << 16 | 2, model, 3 << 8 | 3, 16, 0, 3 << 24 | 127 << 16, 0, 0, u32::MAX];
    let keys = options.swizzle.map_or(Vec::new(), |letters| format!("\x10\0\0\0KTXswizzle\0{letters}\0").into_bytes());
    let (count, scheme) = (levels.len() as u32, if options.is_zstd { 2 } else { 0 });
    let descriptor_at = 80 + 24 * count;
    let mut words = vec![format.as_raw() as u32, 1, width, height, 0, 0, 1, count, scheme];
    words.extend([descriptor_at, 44, descriptor_at + 44, keys.len() as u32, 0, 0, 0, 0]);
    // The smallest level comes first in the file.
    let stored = levels.iter().map(|level| if options.is_zstd { zstd_frame(level) } else { level.clone() });
    let mut stored: Vec<_> = stored.collect();
    for (index, level) in levels.iter().enumerate() {
        let before = keys.len() + stored[index + 1..].iter().map(Vec::len).sum::<usize>();
        words.extend([descriptor_at + 44 + before as u32, 0, stored[index].len() as u32, 0, level.len() as u32, 0]);
    }
    words.extend(descriptor);
    stored.reverse();
    [b"\xabKTX 20\xbb\r\n\x1a\n", bytemuck::cast_slice(&words), &keys, &stored.concat()].concat()
}

#[derive(Debug, Clone, Copy)]
pub enum DdsFormat {
    FourCc(&'static [u8; 4]),
    /// DXT5, marked as a normal map.
    Dxt5Normals,
    Dxgi(u32),
    /// The flags, the bits of a texel, and the masks of red, green, blue and alpha.
    Masks(u32, u32, [u32; 4]),
}

pub fn dds(format: DdsFormat, [width, height]: [u32; 2], levels: &[Vec<u8>]) -> Vec<u8> {
    let coded = |flags: u32, code: &[u8; 4]| [flags | 4, u32::from_le_bytes(*code), 0, 0, 0, 0, 0];
    let (pixels, extension) = match format {
        DdsFormat::FourCc(code) => (coded(0, code), vec![]),
        DdsFormat::Dxt5Normals => (coded(1 << 31, b"DXT5"), vec![]),
        DdsFormat::Dxgi(number) => (coded(0, b"DX10"), vec![number, 3, 0, 1, 0]),
        DdsFormat::Masks(flags, bits, [red, green, blue, alpha]) => ([flags, 0, bits, red, green, blue, alpha], vec![]),
    };
    let start = [124, 0x2_1007, height, width, 0, 0, levels.len() as u32];
    let words = [&start[..], &[0; 11], &[32], &pixels, &[0x1000, 0, 0, 0, 0], &extension].concat();
    [b"DDS ", bytemuck::cast_slice(&words), &levels.concat()].concat()
}

pub fn level_size(size: [u32; 2], level: u32) -> [u32; 2] {
    size.map(|side| (side >> level).max(1))
}

pub fn block_count([width, height]: [u32; 2], block: [u32; 2]) -> usize {
    (width.div_ceil(block[0]) * height.div_ceil(block[1])) as usize
}

/// Every mip level of an image whose blocks of 4×4 texels depend only on their level.
pub fn chain(size: [u32; 2], block: impl Fn(u32) -> Vec<u8>) -> Vec<Vec<u8>> {
    let levels = 0..=size[0].max(size[1]).ilog2();
    levels.map(|level| block(level).repeat(block_count(level_size(size, level), [4; 2]))).collect()
}

/// The corners of the colour cube, which every format holds exactly. Level 0 is red.
pub fn corner_color(level: u32) -> [u8; 4] {
    let bits = (level % 7 + 1) as u8 | 8;
    [0, 1, 2, 3].map(|channel| 255 * (bits >> channel & 1))
}

/// Both endpoints are the colour, and every index is 0.
pub fn solid_bc1([red, green, blue, _]: [u8; 4]) -> Vec<u8> {
    let color = u16::from(red >> 3) << 11 | u16::from(green >> 2) << 5 | u16::from(blue >> 3);
    [color.to_le_bytes(), color.to_le_bytes(), [0; 2], [0; 2]].concat()
}

/// One channel of BC3, BC4 or BC5.
pub fn solid_bc4(value: u8) -> Vec<u8> {
    vec![value, value, 0, 0, 0, 0, 0, 0]
}

/// One channel of EAC. With a multiplier of 0 the modifier is under half a step of 8 bits.
pub fn solid_eac(value: u8) -> Vec<u8> {
    vec![value, 0, 0, 0, 0, 0, 0, 0]
}

/// The individual mode's base colour, plus the smallest modifier, which is 2.
pub fn nearly_solid_etc2([red, green, blue, _]: [u8; 4]) -> Vec<u8> {
    vec![red, green, blue, 0, 0, 0, 0, 0]
}

/// A void-extent block.
pub fn solid_astc(color: [u8; 4]) -> Vec<u8> {
    [&[0xfc, 0xfd, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff], color.map(|byte| [byte; 2]).as_flattened()].concat()
}

/// The block's hints for ETC1 are given too: differential mode, the modifier 2, and the colour in 5 bits.
pub fn solid_uastc(color: [u8; 4]) -> Vec<u8> {
    const SOLID_MODE: u128 = 0x17;
    let [red, green, blue, _] = color.map(|byte| u128::from(byte >> 3));
    let hints = 1 | 2 << 4 | red << 6 | green << 11 | blue << 16;
    (SOLID_MODE | u128::from(u32::from_le_bytes(color)) << 5 | hints << 37).to_le_bytes().into()
}

#[derive(Clone, Copy)]
pub enum Use {
    Color,
    Normals,
}

/// A triangle whose material uses `texture`, the JSON of a glTF texture. Image `n` is the `n`th of `images`.
pub fn load_with(images: &[&[u8]], texture: Value, used_as: Use) -> LoadedScene {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: String, bytes: &[u8]| {
        std::fs::write(folder.path().join(&name), bytes).unwrap();
        name
    };
    let images = (0..).zip(images).map(|(index, image)| json!({"uri": write(format!("image{index}"), image)}));
    let corners = [0.0_f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    let accessor = |kind| json!({"bufferView": 0, "componentType": 5126, "count": 3, "type": kind});
    let extensions: Vec<_> = texture["extensions"].as_object().into_iter().flat_map(|map| map.keys()).collect();
    let document = json!({
        "asset": {"version": "2.0"},
        "extensionsRequired": extensions,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]}],
        "accessors": [accessor("VEC3"), accessor("VEC2")],
        "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "buffers": [{"uri": write("corners".into(), bytemuck::cast_slice(&corners)), "byteLength": 36}],
        "materials": [match used_as {
            Use::Color => json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}),
            Use::Normals => json!({"normalTexture": {"index": 0}}),
        }],
        "textures": [texture],
        "images": images.collect::<Vec<_>>(),
    });
    let name = write("scene.gltf".into(), document.to_string().as_bytes());
    load_scene(&folder.path().join(name), &LoadOptions::default()).unwrap()
}

pub fn load(image: &[u8], used_as: Use) -> LoadedScene {
    load_with(&[image], json!({"source": 0}), used_as)
}

pub fn texture_of(loaded: &LoadedScene) -> Texture {
    loaded.scene.iter::<Texture>().next().unwrap().1.clone()
}

/// The texture of an image that loads with no warning.
#[track_caller]
pub fn texture(image: &[u8], used_as: Use) -> Texture {
    let loaded = load(image, used_as);
    assert_eq!(loaded.warnings, [""; 0]);
    texture_of(&loaded)
}
