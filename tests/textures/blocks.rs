//! Plain BC, ETC2 and ASTC.

use ash::vk::Format as F;
use tilelight::scene::AlphaMode;

use crate::{common::Driver, support::*};

/// No block divides it.
const SIZE: [u32; 2] = [30, 22];

fn noise(count: usize) -> Vec<u8> {
    let next =
        |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407));
    std::iter::successors(Some(1), next).skip(2).take(count).map(|state| (state >> 56) as u8).collect()
}

/// Any bytes are valid BC or ETC2, so random ones reach every mode.
#[test]
fn our_decoders_agree_with_the_drivers_on_random_blocks() {
    let small = [F::BC1_RGB_SRGB_BLOCK, F::BC1_RGBA_UNORM_BLOCK, F::BC4_UNORM_BLOCK, F::ETC2_R8G8B8_SRGB_BLOCK];
    let small = [&small[..], &[F::ETC2_R8G8B8A1_SRGB_BLOCK, F::EAC_R11_UNORM_BLOCK]].concat();
    let large = [F::BC2_SRGB_BLOCK, F::BC3_SRGB_BLOCK, F::BC5_UNORM_BLOCK, F::BC7_SRGB_BLOCK];
    let large = [&large[..], &[F::ETC2_R8G8B8A8_UNORM_BLOCK, F::EAC_R11G11_UNORM_BLOCK]].concat();
    for driver in DRIVERS {
        let mut easel = Easel::new(driver, &[]);
        for (format, bytes) in small.iter().map(|&it| (it, 8)).chain(large.iter().map(|&it| (it, 16))) {
            let texture = texture(&ktx2(format, SIZE, &[noise(bytes * block_count(SIZE, [4; 2]))]), Use::Color);
            let decoded = texture.rgba().unwrap().1.as_chunks().0;
            // The precision of interpolation in BC1 to BC5 is left to the device.
            let steps = if format < F::BC6H_UFLOAT_BLOCK { 2.0 } else { 1.0 };
            easel.assert_shows(&format!("{format:?}"), &texture, SIZE, decoded, steps);
        }
    }
}

#[test]
fn every_astc_block_size_shows_the_picture_that_was_encoded() {
    let sides = [[4, 4], [5, 4], [5, 5], [6, 5], [6, 6], [8, 5], [8, 6], [8, 8]];
    let sides = sides.into_iter().chain([[10, 5], [10, 6], [10, 8], [10, 10], [12, 10], [12, 12]]);
    let mut rest = &include_bytes!("files/ramp.astc-blocks")[..];
    let mut easels = DRIVERS.map(|driver| Easel::new(driver, &[]));
    for (number, block) in (F::ASTC_4X4_SRGB_BLOCK.as_raw()..).step_by(2).zip(sides) {
        let blocks = rest.split_off(..16 * block_count([32; 2], block)).unwrap();
        let texture = texture(&ktx2(F::from_raw(number), [32; 2], &[blocks.into()]), Use::Color);
        let what = format!("ASTC {block:?}");
        // A block has few lines of colour, and the ramp changes by 4 steps a texel along both axes.
        let encoding_error = block[0] as f32 + 2.0;
        for easel in &mut easels {
            easel.assert_shows(&what, &texture, [32; 2], &ramp(0, true), encoding_error);
        }
        easels[0].assert_shows(&what, &texture, [32; 2], texture.rgba().unwrap().1.as_chunks().0, 1.0);
    }
}

#[test]
fn an_invalid_astc_block_is_magenta_as_on_a_gpu() {
    let texture = texture(&ktx2(F::ASTC_4X4_SRGB_BLOCK, [4; 2], &[vec![0; 16]]), Use::Color);
    for driver in DRIVERS {
        Easel::new(driver, &[]).assert_shows("a reserved mode", &texture, [4; 2], &[[255, 0, 255, 255]; 16], 0.5);
    }
}

/// Each level has a colour of its own, which no filter could have made from the level above.
#[test]
fn the_files_own_mip_levels_are_sampled() {
    const SIZE: [u32; 2] = [16, 8];
    let levels = |block: fn([u8; 4]) -> Vec<u8>| chain(SIZE, |level| block(corner_color(level)));
    let plain = (0..5).map(|level| corner_color(level).repeat(block_count(level_size(SIZE, level), [1; 2])));
    let zstd = Ktx2Options { is_zstd: true, ..Default::default() };
    let files = [
        ("BC1 in KTX2", ktx2(F::BC1_RGB_SRGB_BLOCK, SIZE, &levels(solid_bc1))),
        ("BC1 in DDS", dds(DdsFormat::FourCc(b"DXT1"), SIZE, &levels(solid_bc1))),
        ("BC1 in DX10 DDS", dds(DdsFormat::Dxgi(72), SIZE, &levels(solid_bc1))),
        ("ETC2", ktx2(F::ETC2_R8G8B8_SRGB_BLOCK, SIZE, &levels(nearly_solid_etc2))),
        ("ASTC with Zstandard", ktx2_with(F::ASTC_4X4_SRGB_BLOCK, SIZE, &levels(solid_astc), &zstd)),
        ("RGBA8", ktx2(F::R8G8B8A8_SRGB, SIZE, &plain.collect::<Vec<_>>())),
    ];
    for driver in DRIVERS {
        let mut easel = Easel::new(driver, &[]);
        for level in [0, 2, 3] {
            let size = level_size(SIZE, level);
            let expected = vec![corner_color(level); block_count(size, [1; 2])];
            for (name, file) in &files {
                easel.assert_shows(&format!("{name} level {level}"), &texture(file, Use::Color), size, &expected, 2.5);
            }
        }
    }
}

#[test]
fn blocks_stay_compressed_where_the_device_has_their_format() {
    const SIZE: [u32; 2] = [256; 2];
    let rgba_bytes = 4 * 256 * 256 * 4 / 3;
    let bytes_on = |driver, format, block: fn([u8; 4]) -> Vec<u8>| {
        let levels = chain(SIZE, |level| block(corner_color(level)));
        (device_bytes(driver, &texture(&ktx2(format, SIZE, &levels), Use::Color)), levels.concat().len() as u64)
    };
    let (bc1, shipped) = bytes_on(Driver::Lavapipe, F::BC1_RGB_SRGB_BLOCK, solid_bc1);
    assert!(bc1.abs_diff(shipped) < shipped / 8, "{bc1} bytes for {shipped}");
    let (astc, _) = bytes_on(Driver::Lavapipe, F::ASTC_4X4_SRGB_BLOCK, solid_astc);
    assert!(astc.abs_diff(rgba_bytes) < rgba_bytes / 8, "{astc} bytes when decoded");
}

#[test]
fn a_texture_is_priced_as_it_was_shipped_even_where_it_is_decoded() {
    let astc = ktx2(F::ASTC_8X8_SRGB_BLOCK, [32; 2], &[solid_astc(corner_color(0)).repeat(16)]);
    let bc1 = dds(DdsFormat::FourCc(b"DXT1"), [32; 2], &chain([32; 2], |level| solid_bc1(corner_color(level))));
    let etc1s = include_bytes!("files/etc1s.ktx2");
    for (driver, transcoded) in DRIVERS.into_iter().zip([("ETC2_R8G8B8_SRGB_BLOCK", 512), ("BC7_SRGB_BLOCK", 1024)]) {
        let mut easel = Easel::new(driver, &[]);
        let files =
            [(&astc[..], ("ASTC_8X8_SRGB_BLOCK", 256)), (&bc1, ("BC1_RGBA_SRGB_BLOCK", 512)), (etc1s, transcoded)];
        for (file, (format, bytes)) in files {
            easel.show(&texture(file, Use::Color), [32; 2], AlphaMode::Opaque);
            assert_eq!(easel.price(), (format.into(), bytes), "{driver:?}");
        }
    }
}
