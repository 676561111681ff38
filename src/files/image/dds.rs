//! DirectDraw Surface files, with the old header or the DX10 one (Microsoft, "Programming Guide for DDS").

use ash::vk::Format;

use super::container::{Container, PREMULTIPLIED, Payload, check_shape, level_bytes, readable_format};
use crate::{
    files::{
        failure::{Outcome, require},
        input::word_at,
    },
    scene::Swizzle,
};

pub const SIGNATURE: &[u8] = b"DDS ";
const DAMAGED: &str = "the DDS image is damaged or cut off";

// Where the header's fields are, in bytes from the start of the file.
const HEIGHT: usize = 12;
const WIDTH: usize = 16;
const LEVEL_COUNT: usize = 28;
const PIXEL_FLAGS: usize = 80;
const FOUR_CC: usize = 84;
const BIT_COUNT: usize = 88;
const CHANNEL_MASKS: [usize; 4] = [92, 96, 100, 104];
const CAPS_2: usize = 112;
const OLD_HEADER_END: usize = 128;
const DXGI_FORMAT: usize = 128;
const DIMENSION: usize = 132;
const MISC_FLAGS: usize = 136;
const ARRAY_SIZE: usize = 140;
const ALPHA_MODE: usize = 144;
const DX10_HEADER_END: usize = 148;

// Bits of the pixel flags. The last is NVIDIA's texture tools' mark on a normal map.
const HAS_ALPHA: u32 = 0x1;
const HAS_FOUR_CC: u32 = 0x4;
const IS_LUMINANCE: u32 = 0x2_0000;
const IS_SIGNED: u32 = 0x8_0000;
const IS_NORMAL_MAP: u32 = 0x8000_0000;

const OPAQUE: Swizzle = Swizzle(*b"rgb1");

pub fn read(bytes: &[u8]) -> Outcome<Container<'_>> {
    const CUBE_MAP_OR_VOLUME: u32 = 0x200 | 0x20_0000;
    const NOT_FLAT: &str = "it is a DDS volume, array or cube map";
    let word = |offset| word_at(bytes, offset).ok_or(DAMAGED);
    let (size, level_count) = ([word(WIDTH)?, word(HEIGHT)?], word(LEVEL_COUNT)?.max(1));
    check_shape(size, level_count)?;
    require!(word(CAPS_2)? & CUBE_MAP_OR_VOLUME == 0, "{NOT_FLAT}");

    let (flags, code) = (word(PIXEL_FLAGS)?, word(FOUR_CC)?.to_le_bytes());
    let ((format, swizzle), is_premultiplied, start) = if flags & HAS_FOUR_CC == 0 {
        let masks = CHANNEL_MASKS.map(|offset| word(offset).unwrap_or(0));
        (masked_format(flags, word(BIT_COUNT)?, masks)?, false, OLD_HEADER_END)
    } else if &code == b"DX10" {
        const TEXTURE_3D: u32 = 4;
        const IS_CUBE_MAP: u32 = 0x4;
        const PREMULTIPLIED_MODE: u32 = 2;
        let is_flat = word(DIMENSION)? != TEXTURE_3D && word(MISC_FLAGS)? & IS_CUBE_MAP == 0 && word(ARRAY_SIZE)? <= 1;
        require!(is_flat, "{NOT_FLAT}");
        (dxgi_format(word(DXGI_FORMAT)?)?, word(ALPHA_MODE)? & 7 == PREMULTIPLIED_MODE, DX10_HEADER_END)
    } else {
        (coded_format(&code, flags)?, matches!(&code, b"DXT2" | b"DXT4"), OLD_HEADER_END)
    };

    let (format, mut rest) = (readable_format(format)?, bytes.get(start..).ok_or(DAMAGED)?);
    let take_level = |level| rest.split_off(..level_bytes(format, size, level) as usize).ok_or(DAMAGED);
    let levels = (0..level_count).map(take_level).collect::<Result<_, _>>()?;
    Ok(Container {
        size,
        level_count,
        payload: Payload::Levels { format, levels, is_zstd: false },
        swizzle,
        // Most tools write `UNORM` whatever the image holds, so the format says nothing about its encoding.
        declared_format: None,
        warnings: is_premultiplied.then(|| PREMULTIPLIED.into()).into_iter().collect(),
    })
}

fn coded_format(code: &[u8; 4], flags: u32) -> Outcome<(Format, Swizzle)> {
    let format = match code {
        b"DXT1" => Format::BC1_RGBA_UNORM_BLOCK,
        b"DXT2" | b"DXT3" => Format::BC2_UNORM_BLOCK,
        // "DXT5nm" keeps a normal's X in alpha and its Y in green, the two most precise channels.
        b"DXT5" if flags & IS_NORMAL_MAP != 0 => return Ok((Format::BC3_UNORM_BLOCK, Swizzle(*b"ag01"))),
        b"DXT4" | b"DXT5" => Format::BC3_UNORM_BLOCK,
        b"ATI1" | b"BC4U" => Format::BC4_UNORM_BLOCK,
        b"BC4S" => Format::BC4_SNORM_BLOCK,
        b"ATI2" | b"BC5U" => Format::BC5_UNORM_BLOCK,
        b"BC5S" => Format::BC5_SNORM_BLOCK,
        _ => return Err(format!("it is DDS in the format \"{}\", which is not read", code.escape_ascii())),
    };
    Ok((format, Swizzle::NONE))
}

/// The format of uncompressed texels whose red, green, blue and alpha are at these bits.
fn masked_format(flags: u32, bits: u32, [red, green, blue, alpha]: [u32; 4]) -> Outcome<(Format, Swizzle)> {
    let by_alpha = if flags & HAS_ALPHA != 0 && alpha != 0 { Swizzle::NONE } else { OPAQUE };
    Ok(match (bits, red, green, blue) {
        (8, ..) if flags & IS_LUMINANCE != 0 && red == 0xff => (Format::R8_UNORM, Swizzle(*b"rrr1")),
        (16, 0xff, ..) if flags & IS_LUMINANCE != 0 => (Format::R8G8_UNORM, Swizzle(*b"rrrg")),
        (8, 0xff, 0, 0) => (Format::R8_UNORM, Swizzle::NONE),
        (16, 0xff, 0xff00, 0) if flags & IS_SIGNED != 0 => (Format::R8G8_SNORM, Swizzle::NONE),
        (16, 0xff, 0xff00, 0) => (Format::R8G8_UNORM, Swizzle::NONE),
        (24, 0xff, 0xff00, 0xff_0000) => (Format::R8G8B8_UNORM, Swizzle::NONE),
        (24, 0xff_0000, 0xff00, 0xff) => (Format::B8G8R8_UNORM, Swizzle::NONE),
        (32, 0xff, 0xff00, 0xff_0000) if flags & IS_SIGNED == 0 => (Format::R8G8B8A8_UNORM, by_alpha),
        (32, 0xff_0000, 0xff00, 0xff) => (Format::B8G8R8A8_UNORM, by_alpha),
        _ => return Err(format!("it is DDS with {bits}-bit texels whose red is {red:#x}, which is not read")),
    })
}

/// The numbers are those of `DXGI_FORMAT`. Its typeless and sRGB formats have the bytes of the `UNORM` ones.
fn dxgi_format(number: u32) -> Outcome<(Format, Swizzle)> {
    let format = match number {
        11 => Format::R16G16B16A16_UNORM,
        27..=29 => Format::R8G8B8A8_UNORM,
        35 => Format::R16G16_UNORM,
        49 => Format::R8G8_UNORM,
        51 => Format::R8G8_SNORM,
        56 => Format::R16_UNORM,
        61 => Format::R8_UNORM,
        70..=72 => Format::BC1_RGBA_UNORM_BLOCK,
        73..=75 => Format::BC2_UNORM_BLOCK,
        76..=78 => Format::BC3_UNORM_BLOCK,
        79 | 80 => Format::BC4_UNORM_BLOCK,
        81 => Format::BC4_SNORM_BLOCK,
        82 | 83 => Format::BC5_UNORM_BLOCK,
        84 => Format::BC5_SNORM_BLOCK,
        87 | 90 | 91 => Format::B8G8R8A8_UNORM,
        88 | 92 | 93 => return Ok((Format::B8G8R8A8_UNORM, OPAQUE)),
        94 | 95 => Format::BC6H_UFLOAT_BLOCK,
        96 => Format::BC6H_SFLOAT_BLOCK,
        97..=99 => Format::BC7_UNORM_BLOCK,
        _ => return Err(format!("it is DDS in DXGI format {number}, which is not read")),
    };
    Ok((format, Swizzle::NONE))
}
