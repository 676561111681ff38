//! Images that are untidy, damaged or not what they say. None of them refuses its scene.

use serde_json::json;
use tilelight::files::LoadedScene;

use crate::{
    compression::uastc,
    fixture::*,
    materials::{base_texel, jpeg, webp, with_image},
};

const RED: [u8; 4] = [255, 0, 0, 255];
const PLAIN_KTX2: &[u8] = include_bytes!("files/plain.ktx2");

#[track_caller]
pub fn assert_stand_in(loaded: &LoadedScene, cause: &str) {
    assert_one_warning(loaded, cause);
    assert_one_warning(loaded, "a plain stand-in is used");
    assert_eq!(base_texel(loaded), [204, 204, 204, 255]);
}

fn replaced(bytes: &[u8], offset: usize, new: &[u8]) -> Vec<u8> {
    [&bytes[..offset], new, &bytes[offset + new.len()..]].concat()
}

/// A JPEG segment with this marker, put right after the start of the image.
fn jpeg_with_segment(marker: u8, data: &[u8]) -> Vec<u8> {
    let jpeg = jpeg();
    [&jpeg[..2], &[0xff, marker], &(data.len() as u16 + 2).to_be_bytes(), data, &jpeg[2..]].concat()
}

#[test]
fn an_image_with_an_untidy_end_is_used() {
    let (png, jpeg) = (png(RED), jpeg());
    // The last 12 bytes are the IEND chunk, and the 4 before them the checksum of the data.
    for cut in [12, 16] {
        let loaded = with_image(&png[..png.len() - cut]).load();
        assert_eq!(base_texel(&loaded), RED);
        assert_one_warning(&loaded, "no proper end");
    }
    assert_eq!(base_texel(&with_image(&replaced(&png, png.len() - 16, &[0; 4])).load()), RED);
    let loaded = with_image(&jpeg[..jpeg.len() - 2]).load();
    assert_eq!(base_texel(&loaded), [90, 90, 90, 255]);
    assert_one_warning(&loaded, "no end marker");
    for whole in [png, jpeg] {
        assert_eq!(with_image(&[&whole[..], b"trailing bytes"].concat()).load().warnings, [""; 0]);
    }
}

#[test]
fn an_image_that_was_cut_short_is_warned_of() {
    // The end marker of an embedded thumbnail must not be taken for the image's own.
    let with_thumbnail = jpeg_with_segment(0xe2, &jpeg());
    assert_eq!(with_image(&with_thumbnail).load().warnings, [""; 0]);
    for image in [png(RED), jpeg(), with_thumbnail, webp(), PLAIN_KTX2.to_vec()] {
        assert_one_warning(&with_image(&image[..image.len() - 24]).load(), "cut off");
    }
}

#[test]
fn a_plain_ktx2_is_read() {
    let loaded = with_image(PLAIN_KTX2).load();
    assert_eq!((base_texel(&loaded), loaded.warnings.len()), (RED, 0));
    const B8G8R8A8_SRGB: u8 = 50;
    assert_eq!(base_texel(&with_image(&replaced(PLAIN_KTX2, 12, &[B8G8R8A8_SRGB])).load()), [0, 0, 255, 255]);
}

#[test]
fn what_an_image_declares_and_is_ignored_is_named() {
    let turned = jpeg_with_segment(0xe1, b"Exif\0\0MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0");
    // The bytes at 117, 118 and 119 are the data format descriptor's primaries, transfer function and flags.
    for (image, warning) in [
        (turned, "Exif orientation"),
        (replaced(PLAIN_KTX2, 117, &[4]), "primaries"),
        (replaced(PLAIN_KTX2, 118, &[1]), "marked as linear"),
        (replaced(PLAIN_KTX2, 119, &[1]), "premultiplied"),
    ] {
        assert_one_warning(&with_image(&image).load(), warning);
    }
}

#[test]
fn an_unusable_image_gets_a_stand_in_and_its_cause_is_named() {
    const R32_SFLOAT: u8 = 100;
    for (image, cause) in [
        (b"GIF89a".to_vec(), "it is GIF"),
        (b"hello".to_vec(), "not PNG, JPEG, WebP, KTX2 or DDS"),
        (replaced(PLAIN_KTX2, 12, &[R32_SFLOAT]), "R32_SFLOAT"),
        (replaced(&uastc([0; 4], true), 101, &[1]), "KTX2 image is damaged"),
        (replaced(&uastc([0; 4], false), 80, &[0xff; 8]), "KTX2 image is damaged"),
    ] {
        assert_stand_in(&with_image(&image).load(), cause);
    }
    assert_stand_in(&Gltf::textured(json!({"uri": "data:image/png;base64,@@"})).load(), "base64");
}

#[test]
fn images_cannot_claim_to_be_enormous() {
    let image = replaced(&png([0; 4]), 16, [60_000_u32.to_be_bytes(); 2].as_flattened());
    assert_stand_in(&with_image(&image).load(), "60000×60000");
    let frame = jpeg().windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    let image = replaced(&jpeg(), frame + 5, [60_000_u16.to_be_bytes(); 2].as_flattened());
    assert_stand_in(&with_image(&image).load(), "60000×60000");
}

#[test]
fn a_texture_falls_back_to_its_plain_source() {
    let damaged = replaced(&uastc([0; 4], true), 148, &[0; 4]);
    for (extension, uri) in [("KHR_texture_basisu", "gone.ktx2".into()), ("EXT_texture_webp", data_uri(&damaged))] {
        let mut gltf = with_image(&png(RED));
        gltf.json["textures"][0]["extensions"][extension]["source"] = gltf.push("images", json!({"uri": uri})).into();
        let loaded = gltf.load();
        assert_eq!(base_texel(&loaded), RED);
        assert_one_warning(&loaded, r#"image "0" is used"#);
    }
}
