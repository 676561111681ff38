//! Each decoder against pictures whose values are known. OpenEXR's own library wrote those in tests/import/files.

use std::io::Cursor;

use exr::prelude::{Image, SpecificChannels, Vec2, WritableImage};
use glam::{Vec3, vec3};
use image::{Rgb, codecs::hdr::HdrEncoder};

use super::*;

fn sample_file(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/import/files").join(name)).unwrap()
}

fn decode_silently(bytes: &[u8]) -> Panorama {
    let mut warnings = Vec::new();
    let panorama = decode(bytes, &mut warnings).unwrap();
    assert_eq!(warnings, [""; 0]);
    panorama
}

#[track_caller]
fn assert_shows(panorama: &Panorama, size: [usize; 2], tolerance: f32, expected: impl Fn(usize, usize) -> Vec3) {
    assert_eq!([panorama.width, panorama.height], size);
    for (x, y) in (0..size[1]).flat_map(|y| (0..size[0]).map(move |x| (x, y))) {
        let (found, expected) = (panorama.at(x, y), expected(x, y));
        assert!(found.abs_diff_eq(expected, tolerance), "{found} for {expected} at {x}, {y}");
    }
}

fn ramp(x: usize, y: usize) -> Vec3 {
    vec3(x as f32, 2.0 * y as f32, 0.5)
}

/// A Radiance file with this header, whose scan lines hold the texels in the order given.
fn radiance_file(header: &str, texels_in_a_line: usize, texels: impl Iterator<Item = Vec3>) -> Vec<u8> {
    let (texels, mut bytes): (Vec<_>, _) = (texels.map(|texel| Rgb(texel.into())).collect(), Vec::new());
    HdrEncoder::new(&mut bytes).encode(&texels, texels_in_a_line, texels.len() / texels_in_a_line).unwrap();
    let resolution = bytes.windows(2).position(|pair| pair == b"-Y").unwrap();
    let body = resolution + bytes[resolution..].iter().position(|&byte| byte == b'\n').unwrap();
    [header.as_bytes(), &bytes[body..]].concat()
}

#[test]
fn radiance_files_are_turned_upright() {
    /// The column and row of a texel, from its scan line and its place in that line.
    type Position = fn(usize, usize) -> (usize, usize);
    let orientations: [(&str, usize, Position); 8] = [
        ("-Y 2 +X 4", 4, |line, n| (n, line)),
        ("+Y 2 +X 4", 4, |line, n| (n, 1 - line)),
        ("-Y 2 -X 4", 4, |line, n| (3 - n, line)),
        ("+Y 2 -X 4", 4, |line, n| (3 - n, 1 - line)),
        ("+X 4 -Y 2", 2, |line, n| (line, n)),
        ("+X 4 +Y 2", 2, |line, n| (line, 1 - n)),
        ("-X 4 -Y 2", 2, |line, n| (3 - line, n)),
        ("-X 4 +Y 2", 2, |line, n| (3 - line, 1 - n)),
    ];
    for (resolution, length, position) in orientations {
        let texels = (0..8).map(|index| position(index / length, index % length)).map(|(x, y)| ramp(x, y));
        let file = radiance_file(&format!("#?RGBE\r\nPRIMARIES=0 0 0 0 0 0 0 0\r\n\r\n{resolution}"), length, texels);
        assert_shows(&decode_silently(&file), [4, 2], 0.0, ramp);
    }
}

#[test]
fn radiance_colour_declarations_are_applied() {
    let red = vec3(1.0, 0.0, 0.0);
    for (variables, stored) in [
        ("FORMAT=32-bit_rle_xyze", vec3(0.4124, 0.2126, 0.0193)),
        // Rec. 709's red in Rec. 2020, from ITU-R BT.2087.
        ("PRIMARIES= 0.708 0.292 0.170 0.797 0.131 0.046 0.3127 0.3290", vec3(0.6274, 0.0691, 0.0164)),
        ("EXPOSURE=4\nEXPOSURE=0.5\nCOLORCORR=2 1 1", vec3(4.0, 0.0, 0.0)),
    ] {
        let file = radiance_file(&format!("#?RADIANCE\n{variables}\n\n-Y 1 +X 1"), 1, [stored].into_iter());
        assert_shows(&decode_silently(&file), [1, 1], 0.01, |_, _| red);
    }
}

#[test]
fn exr_is_read_in_colour_and_in_grey() {
    let mut bytes = Cursor::new(Vec::new());
    let color = SpecificChannels::rgb(|at: Vec2<usize>| <(f32, f32, f32)>::from(ramp(at.x(), at.y())));
    Image::from_channels((4, 2), color).write().to_buffered(&mut bytes).unwrap();
    assert_shows(&decode_silently(bytes.get_ref()), [4, 2], 0.0, ramp);

    let mut bytes = Cursor::new(Vec::new());
    let grey = SpecificChannels::build().with_channel("Y").with_pixel_fn(|at| (at.x() as f32,));
    Image::from_channels((2, 1), grey).write().to_buffered(&mut bytes).unwrap();
    assert_eq!(decode_silently(bytes.get_ref()).radiance, [Vec3::ZERO, Vec3::ONE]);
}

/// What the sample files show. Squares of 2×2 texels share a colour, so that subsampled chroma loses nothing.
fn gradient(x: usize, y: usize) -> Vec3 {
    vec3(0.25 + (x / 2) as f32 / 32.0, 0.25 + (y / 2) as f32 / 32.0, 0.5)
}

#[test]
fn exr_is_read_as_other_programs_write_it() {
    for (name, tolerance) in [
        ("zstd.exr", 0.0),
        ("zstd-tiled.exr", 0.0),
        ("blender-layers.exr", 0.0),
        ("blender-parts.exr", 0.0),
        ("acescg.exr", 0.003),
        ("xyz.exr", 0.003),
        ("chroma-piz.exr", 0.003),
        ("chroma-zips.exr", 0.003),
        ("chroma-zstd.exr", 0.003),
        // B44 is lossy.
        ("chroma-b44a.exr", 0.1),
    ] {
        println!("{name}");
        let bytes = sample_file(name);
        assert_shows(&decode_silently(&bytes), [64, 36], tolerance, gradient);
        for length in (4..bytes.len()).step_by(bytes.len() / 20) {
            let cause = decode(&bytes[..length], &mut Vec::new()).err();
            // A cut in a later part leaves the picture whole.
            assert!(cause.map_or(name == "blender-parts.exr", |cause| cause.contains("cut-off")), "at {length}");
        }
    }
}

#[test]
fn exr_primaries_are_converted() {
    let plain = decode_silently(&sample_file("rec709.exr"));
    assert_shows(&decode_silently(&sample_file("aces.exr")), [32, 16], 0.02, |x, y| plain.at(x, y));
}

#[test]
fn a_cropped_exr_keeps_its_place_in_the_picture() {
    let expected = |x, y| if (8..72).contains(&x) && y >= 4 { gradient(x - 8, y - 4) } else { Vec3::ZERO };
    assert_shows(&decode_silently(&sample_file("cropped.exr")), [80, 40], 0.0, expected);
}

#[test]
fn a_cube_map_becomes_a_panorama() {
    // Each texel of the file is its own direction, scaled into the range from 0 to 1.
    let panorama = decode_silently(&sample_file("cube.exr"));
    assert_shows(&panorama, [32, 16], 0.02, |x, y| {
        let [longitude, latitude] =
            [15.5 - x as f32, 7.5 - y as f32].map(|texels| texels * std::f32::consts::PI / 16.0);
        vec3(longitude.sin() * latitude.cos(), latitude.sin(), longitude.cos() * latitude.cos()) / 2.0 + 0.5
    });
}

#[test]
fn what_an_exr_declares_and_is_not_read_is_named() {
    let replaced = |name: &str, old: &[u8], new: &[u8]| {
        let mut bytes = sample_file(name);
        let start = bytes.windows(old.len()).position(|window| window == old).unwrap();
        bytes[start..start + new.len()].copy_from_slice(new);
        bytes
    };
    let mut warnings = Vec::new();
    decode(&replaced("acescg.exr", b"lin_ap1", b"g22_ap1"), &mut warnings).unwrap();
    assert!(warnings[0].contains("g22_ap1_scene"), "{warnings:?}");
    let window = b"displayWindow\0box2i\0\x10\0\0\0\0\0\0\0\0\0\0\0";
    let wide = replaced("cropped.exr", window, &[&window[..], &60_000_u32.to_le_bytes()].concat());
    assert_eq!(decode(&wide, &mut warnings).unwrap().width, 64);
    assert!(warnings[1].contains("display window"), "{warnings:?}");
    let jpeg_2000 = replaced("zstd.exr", b"compression\0\x01\0\0\0\x0d", b"compression\0\x01\0\0\0\x0a");
    assert!(decode(&jpeg_2000, &mut warnings).err().unwrap().contains("HTJ2K"));
}

#[test]
fn unusable_values_are_replaced() {
    let mut values = [f32::NAN, -1.0, f32::NEG_INFINITY, f32::INFINITY, 7.0, 2.0];
    assert!(replace_unusable_values(&mut values));
    assert_eq!(values, [0.0, 0.0, 0.0, 7.0, 7.0, 2.0]);
    assert!(!replace_unusable_values(&mut values));
}
