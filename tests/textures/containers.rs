//! What KTX2 and DDS files may say, and how they may be wrong. No device is needed.

use ash::vk::Format;
use serde_json::json;

use crate::support::*;

const RED: [u8; 4] = [255, 0, 0, 255];
const DXT1: DdsFormat = DdsFormat::FourCc(b"DXT1");

fn red_levels() -> Vec<Vec<u8>> {
    chain([8; 2], |_| solid_bc1(RED))
}

fn with_word(file: &[u8], offset: usize, word: u32) -> Vec<u8> {
    [&file[..offset], &word.to_le_bytes(), &file[offset + 4..]].concat()
}

#[test]
fn the_dds_extension_comes_before_its_fallback() {
    let (red, green) = (dds(DXT1, [8; 2], &red_levels()), ktx2(Format::R8G8B8_SRGB, [1; 2], &[vec![0, 255, 0]]));
    let described = json!({"source": 0, "extensions": {"MSFT_texture_dds": {"source": 1}}});
    for (file, texel, warnings) in [(&red[..], RED, 0), (&red[..130], [0, 255, 0, 255], 1)] {
        let loaded = load_with(&[&green, file], described.clone(), Use::Color);
        assert_eq!((&texture_of(&loaded).rgba().unwrap().1[..4], loaded.warnings.len()), (&texel[..], warnings));
    }
}

#[test]
fn uncompressed_dds_texels_are_read_by_their_masks() {
    const BGRA: [u32; 4] = [0xff_0000, 0xff00, 0xff, 0xff00_0000];
    for (format, bytes, texel) in [
        (DdsFormat::Masks(0x41, 32, BGRA), vec![1, 2, 3, 4], [3, 2, 1, 4]),
        (DdsFormat::Masks(0x40, 32, BGRA), vec![1, 2, 3, 4], [3, 2, 1, 255]),
        (DdsFormat::Masks(0x40, 24, BGRA), vec![1, 2, 3], [3, 2, 1, 255]),
        (DdsFormat::Masks(0x2_0000, 8, [0xff, 0, 0, 0]), vec![7], [7, 7, 7, 255]),
        (DdsFormat::Masks(0x2_0001, 16, [0xff, 0, 0, 0xff00]), vec![7, 9], [7, 7, 7, 9]),
        (DdsFormat::Dxgi(29), vec![1, 2, 3, 4], [1, 2, 3, 4]),
        (DdsFormat::Dxgi(88), vec![1, 2, 3, 4], [3, 2, 1, 255]),
    ] {
        assert_eq!(texture(&dds(format, [1; 2], &[bytes]), Use::Color).rgba().unwrap().1, texel, "{format:?}");
    }
}

#[test]
fn a_compressed_image_with_no_mip_levels_is_warned_of() {
    let loaded = load(&dds(DXT1, [64; 2], &[solid_bc1(RED).repeat(256)]), Use::Color);
    assert!(matches!(&loaded.warnings[..], [one] if one.contains("no mip levels")), "{:?}", loaded.warnings);
}

#[test]
fn a_wrong_file_gets_a_stand_in_and_its_cause_is_named() {
    let (old, new) = (dds(DXT1, [8; 2], &red_levels()), dds(DdsFormat::Dxgi(71), [8; 2], &red_levels()));
    let good = ktx2(Format::BC1_RGB_SRGB_BLOCK, [8; 2], &red_levels());
    for (file, cause) in [
        (old[..old.len() - 1].to_vec(), "cut off"),
        (with_word(&old, 16, 1 << 20), "past the limit"),
        (with_word(&old, 28, 40), "claims 40 mip levels"),
        (with_word(&old, 112, 0xfe00), "cube map"),
        (with_word(&old, 84, u32::from_le_bytes(*b"Y\x1bY2")), r"Y\x1bY2"),
        (with_word(&new, 128, 2), "DXGI format 2"),
        (with_word(&new, 140, 6), "array"),
        (with_word(&good, 12, Format::BC7_SRGB_BLOCK.as_raw() as u32), "level 0 is cut off"),
        (with_word(&good, 12, Format::ASTC_4X4_SFLOAT_BLOCK.as_raw() as u32), "ASTC_4X4_SFLOAT_BLOCK"),
        (with_word(&good, 44, 3), "only Zstandard"),
        (with_word(&good, 44, 2), "Zstandard data is damaged"),
    ] {
        let warnings = load(&file, Use::Color).warnings;
        assert!(
            matches!(&warnings[..], [one] if one.contains(cause) && one.contains("stand-in")),
            "{cause}: {warnings:?}"
        );
    }
}

/// A damaged header must never give a texture whose levels cannot be decoded.
#[test]
fn any_word_of_a_header_may_be_damaged() {
    let files =
        [dds(DdsFormat::Dxgi(71), [8; 2], &red_levels()), ktx2(Format::BC1_RGB_SRGB_BLOCK, [8; 2], &red_levels())];
    for file in files {
        for (offset, word) in (4..148).step_by(4).flat_map(|offset| [0, 5, u32::MAX].map(|word| (offset, word))) {
            let texture = texture_of(&load(&with_word(&file, offset, word), Use::Color));
            let [width, height, _] = texture.size();
            assert_eq!(texture.rgba().unwrap().1.len() as u32, 4 * width * height, "{word} at {offset}");
        }
    }
}
