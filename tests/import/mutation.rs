//! Seeded damage to good files: each must load or be refused in one line, and soon.
//!
//! `TILELIGHT_MUTATIONS` sets how many are tried for a long run, and `TILELIGHT_MUTATION_SEED` which.

use std::{
    io::Cursor,
    ops::Range,
    time::{Duration, Instant},
};

use exr::prelude::{Encoding, Image, SpecificChannels, Vec2, WritableImage};
use image::{Rgb, codecs::hdr::HdrEncoder};
use serde_json::{Value, json};
use tilelight::{
    Error,
    files::{LoadOptions, load_environment, load_scene},
};

use crate::{animation, common::assets, compression, fixture::*, geometry, materials, nodes};

const QUICK_RUN: u64 = 3000;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a whole number"))
}

/// A linear congruential generator, of which only the high bits are used.
struct Random(u64);

impl Random {
    fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.0 >> 32) * end as u64) >> 32) as usize
    }

    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    fn damage_bytes(&mut self, bytes: &mut [u8], within: Range<usize>) {
        for _ in 0..=self.below(3) {
            let place = within.start + self.below(within.len());
            let word = self.pick(&[0, u32::MAX, i32::MAX as u32, f32::INFINITY.to_bits(), 1 << 16]).to_le_bytes();
            match self.below(3) {
                0 => bytes[place] ^= 1 << self.below(8),
                1 => bytes[place] = self.below(256) as u8,
                _ => bytes[place & !3..].iter_mut().zip(word).for_each(|(byte, new)| *byte = new),
            }
        }
    }

    fn damage_json(&mut self, value: &mut Value) {
        match value {
            Value::Object(fields) if !fields.is_empty() => {
                let key = fields.keys().nth(self.below(fields.len())).unwrap().clone();
                if self.below(12) == 0 {
                    fields.remove(&key);
                } else {
                    self.damage_json(&mut fields[&key]);
                }
            }
            Value::Array(items) if !items.is_empty() => {
                let place = self.below(items.len());
                match self.below(12) {
                    0 => drop(items.remove(place)),
                    1 => items.push(items[place].clone()),
                    _ => self.damage_json(&mut items[place]),
                }
            }
            Value::Number(_) if self.below(2) == 0 => *value = self.below(9).into(),
            Value::Number(_) => {
                let numbers = [-1.0, 0.5, 1e-320, 255.0, 5120.0, 5123.0, 5126.0, 65536.0, 4e9, 1e17, 2e19, 1e39, 1e308];
                *value = json!(self.pick(&numbers));
            }
            _ => {
                *value = self
                    .pick(&[json!("SCALAR"), json!("VEC4"), json!("weights"), json!("CUBICSPLINE"), json!(null)])
                    .clone()
            }
        }
    }
}

/// Writes `count` damaged files and tries each. Both outcomes must occur, or the damage teaches nothing.
fn survive(
    count: u64,
    mut damage: impl FnMut(&mut Random) -> Vec<u8>,
    load: impl Fn(&std::path::Path) -> Result<(), Error>,
) {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Random(setting("TILELIGHT_MUTATION_SEED", 1)));
    let (path, mut refused) = (folder.path().join("damaged"), 0);
    for case in 0..count {
        std::fs::write(&path, damage(&mut random)).unwrap();
        let start = Instant::now();
        if let Err(error) = load(&path) {
            let Error::File { cause, .. } = &error else { panic!("case {case}: {error}") };
            assert!(!cause.is_empty() && !cause.contains(char::is_control), "case {case}: {cause:?}");
            assert!(!cause.contains("broke down"), "case {case} made a decoder panic: {cause}");
            refused += 1;
        }
        assert!(start.elapsed() < Duration::from_secs(20), "case {case} took {:?}", start.elapsed());
    }
    println!("{count} damaged files: {refused} refused, {} loaded", count - refused);
    assert!(0 < refused && refused < count);
}

fn load_and_play(path: &std::path::Path) -> Result<(), Error> {
    let mut loaded = load_scene(path, &LoadOptions::default())?;
    assert!(!loaded.warnings.iter().any(|warning| warning.contains("broke down")), "{:?}", loaded.warnings);
    for seconds in [0.3, 1.5] {
        loaded.animation.apply(&mut loaded.scene, seconds)?;
        assert!(loaded.scene.bounds().radius().is_finite());
    }
    Ok(())
}

#[test]
fn damaged_scenes() {
    let old_material = json!({"diffuseTexture": {"index": 0}, "specularGlossinessTexture": {"index": 0}});
    let scenes = [
        animation::morphing(),
        animation::skinned(),
        compression::draco(0),
        compression::draco(7),
        compression::draco(10),
        compression::meshopt("KHR_meshopt_compression"),
        geometry::normal_mapped(&[0.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0]),
        geometry::sparse(),
        materials::every_slot(),
        materials::specular_glossiness([99; 4], old_material),
        materials::with_image(&compression::uastc([9; 4], false)),
        materials::with_image(&compression::uastc([9; 4], true)),
        materials::with_image(&materials::jpeg()),
        materials::with_image(&materials::webp()),
        materials::with_image(&png([9; 4])),
        materials::with_image(include_bytes!("files/plain.ktx2")),
        nodes::instanced(),
        nodes::lit_and_filmed(),
    ];
    let damage = |random: &mut Random| {
        let mut gltf = random.pick(&scenes).clone();
        let (length, last_view) = (gltf.buffer.len(), gltf.json["bufferViews"].as_array().unwrap().last().unwrap());
        let packed = last_view["byteOffset"].as_u64().unwrap() as usize..length;
        match random.below(8) {
            0 => {
                let mut bytes = gltf.glb();
                let whole = 0..bytes.len();
                random.damage_bytes(&mut bytes, whole);
                return bytes;
            }
            1 => random.damage_bytes(&mut gltf.buffer, 0..length),
            2 | 3 => random.damage_bytes(&mut gltf.buffer, packed),
            _ => (0..=random.below(2)).for_each(|_| random.damage_json(&mut gltf.json)),
        }
        gltf.glb()
    };
    survive(setting("TILELIGHT_MUTATIONS", QUICK_RUN), damage, load_and_play);
}

#[test]
fn damaged_environments() {
    let mut radiance = Vec::new();
    HdrEncoder::new(&mut radiance).encode(&[Rgb([1.0; 3]); 128], 16, 8).unwrap();
    let exr = |encoding| {
        let (channels, mut bytes) =
            (SpecificChannels::rgb(|at: Vec2<usize>| (at.x() as f32, 1_f32, 2_f32)), Cursor::default());
        Image::from_encoded_channels((16, 8), encoding, channels).write().to_buffered(&mut bytes).unwrap();
        bytes.into_inner()
    };
    let files = [
        radiance,
        exr(Encoding::FAST_LOSSLESS),
        exr(Encoding::SMALL_LOSSLESS),
        exr(Encoding::SMALL_FAST_LOSSLESS),
        include_bytes!("files/zstd-tiled.exr").to_vec(),
        include_bytes!("files/blender-parts.exr").to_vec(),
        include_bytes!("files/chroma-zips.exr").to_vec(),
    ];
    let damage = |random: &mut Random| {
        let mut bytes = random.pick(&files).clone();
        let whole = 0..bytes.len();
        random.damage_bytes(&mut bytes, whole);
        bytes
    };
    // Preparing one that loads takes far longer than reading it.
    let count = setting("TILELIGHT_MUTATIONS", QUICK_RUN).div_ceil(100);
    survive(count, damage, |path| load_environment(path).map(drop));
}

/// No encoder at hand writes ETC1S, lossy WebP or Draco with several attributes.
#[test]
fn damaged_samples() {
    let Some(folder) = assets() else { return };
    let files = [
        ("CesiumBalloonKTX2/CesiumBalloonKTX2.glb", &b"\xabKTX"[..]),
        ("DuckDraco/DuckDraco.glb", b"DRACO"),
        ("DuckWebp/DuckWebp.glb", b"RIFF"),
    ];
    let files = files.map(|(model, magic)| {
        let bytes = std::fs::read(folder.join(model)).unwrap();
        (bytes.windows(magic.len()).position(|window| window == magic).unwrap(), bytes)
    });
    let damage = |random: &mut Random| {
        let (start, mut bytes) = random.pick(&files).clone();
        let end = bytes.len().min(start + (64 << random.below(10)));
        random.damage_bytes(&mut bytes, start..end);
        bytes
    };
    survive(setting("TILELIGHT_MUTATIONS", QUICK_RUN).div_ceil(50), damage, load_and_play);
}
