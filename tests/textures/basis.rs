//! Basis Universal, as its own encoder writes it.

use ash::vk::Format;

use crate::{common::Driver, support::*};

/// ETC1S has one colour and four brightnesses in a block, and the ramp crosses 16 steps there, doubling each level.
#[test]
fn each_level_shows_the_picture_that_was_encoded() {
    let files: [(_, &[u8], _, _); 3] = [
        ("ETC1S", include_bytes!("files/etc1s.ktx2"), false, [15.0, 24.0]),
        ("ETC1S with alpha", include_bytes!("files/etc1s-alpha.ktx2"), true, [15.0, 24.0]),
        ("UASTC", include_bytes!("files/uastc-zstd.ktx2"), true, [5.0, 8.0]),
    ];
    for driver in DRIVERS {
        let mut easel = Easel::new(driver, &[]);
        for (name, file, has_alpha, steps) in files {
            let texture = texture(file, Use::Color);
            for (level, steps) in [(0, steps[0]), (1, steps[1]), (5, steps[0])] {
                let what = format!("{name} level {level}");
                easel.assert_shows(&what, &texture, [32 >> level; 2], &ramp(level, has_alpha), steps);
            }
        }
    }
}

#[test]
fn uastc_takes_a_byte_a_texel_on_the_device() {
    const SIZE: [u32; 2] = [512; 2];
    let file = ktx2(Format::UNDEFINED, SIZE, &chain(SIZE, |level| solid_uastc(corner_color(level))));
    let (bytes, texels) = (device_bytes(Driver::Lavapipe, &texture(&file, Use::Color)), 512 * 512 * 4 / 3);
    assert!(bytes.abs_diff(texels) < texels / 32, "{bytes} bytes for {texels} texels");
}

#[test]
fn a_damaged_small_level_is_found_by_the_load() {
    let mut levels = chain([8; 2], |level| solid_uastc(corner_color(level)));
    texture(&ktx2(Format::UNDEFINED, [8; 2], &levels), Use::Color);
    // These bits are no UASTC mode.
    levels[2][0] = 0x45;
    let warnings = load(&ktx2(Format::UNDEFINED, [8; 2], &levels), Use::Color).warnings;
    assert!(matches!(&warnings[..], [one] if one.contains("damaged") && one.contains("stand-in")), "{warnings:?}");
}
