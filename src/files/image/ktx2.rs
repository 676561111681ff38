//! KTX 2.0 files.

use ash::vk::Format;
use ktx2::{ColorModel, ColorPrimaries, Header, Reader, SupercompressionScheme, TransferFunction};

use super::{
    basis::DAMAGED,
    container::{Container, PREMULTIPLIED, Payload, check_shape, level_bytes, readable_format},
};
use crate::{
    files::failure::{Outcome, contain, require},
    format::FormatInfo,
    scene::{Swizzle, TextureFormat},
};

pub const SIGNATURE: &[u8] = &ktx2::MAGIC;

pub fn read(bytes: &[u8]) -> Outcome<Container<'_>> {
    require!(!has_oversized_block(bytes), "{DAMAGED}");
    let reader = contain(|| Reader::new(bytes).map_err(|error| format!("{DAMAGED} ({error})")))?;
    let header = reader.header();
    // A height of 0 means a one-dimensional texture.
    let (size, level_count) = ([header.pixel_width, header.pixel_height.max(1)], header.level_count.max(1));
    check_shape(size, level_count)?;
    let is_flat = header.pixel_depth == 0 && header.layer_count <= 1 && header.face_count == 1;
    require!(is_flat, "it is a KTX2 volume, array or cube map");

    let payload = match header.format {
        None => basis(&reader, bytes, size)?,
        Some(format) => {
            let is_zstd = match header.supercompression_scheme {
                None => false,
                Some(SupercompressionScheme::Zstandard) => true,
                Some(other) => {
                    return Err(format!("it is KTX2 with supercompression {other:?}; only Zstandard is read"));
                }
            };
            // The reader lends its levels for less time than the bytes last, so they are found again by position.
            let within_file = |level: &[u8]| &bytes[level.as_ptr().addr() - bytes.as_ptr().addr()..][..level.len()];
            let levels = reader.levels().map(|level| within_file(level.data)).collect();
            Payload::Levels {
                format: readable_format(Format::from_raw(format.value().cast_signed()))?,
                levels,
                is_zstd,
            }
        }
    };
    let declared_format = match reader.transfer_function() {
        Some(TransferFunction::Linear) => Some(TextureFormat::Linear8),
        Some(TransferFunction::SRGB) => Some(TextureFormat::Srgb8),
        _ => None,
    };
    let mut warnings = ignored(&reader);
    let swizzle = value_of(&reader, "KTXswizzle").map_or(Swizzle::NONE, |text| match text.as_bytes().try_into() {
        Ok(letters) if text.chars().all(|letter| "rgba01".contains(letter)) => Swizzle(letters),
        _ => {
            warnings.push(format!("has the invalid KTXswizzle {text:?}, which is ignored"));
            Swizzle::NONE
        }
    });
    Ok(Container { size, level_count, payload, swizzle, declared_format, warnings })
}

/// Whether the data format descriptor claims a block of 256 texels a side, on which the reader overflows.
fn has_oversized_block(bytes: &[u8]) -> bool {
    // The descriptor's total size, its first block's header and four bytes about colour come first.
    const BLOCK_DIMENSIONS_OFFSET: usize = 16;
    let header = bytes.first_chunk().and_then(|header| Header::from_bytes(header).ok());
    let descriptor = header.and_then(|header| bytes.get(header.index.dfd_byte_offset as usize..));
    descriptor.is_some_and(|it| it.iter().skip(BLOCK_DIMENSIONS_OFFSET).take(4).any(|&side| side == u8::MAX))
}

fn basis<'a>(reader: &Reader<&[u8]>, file: &'a [u8], size: [u32; 2]) -> Outcome<Payload<'a>> {
    // The transcoder trusts the inflated lengths. No Basis Universal format takes more than ASTC 4×4 does.
    let largest = FormatInfo::of(Format::ASTC_4X4_UNORM_BLOCK).map_err(|error| error.to_string())?;
    for (index, level) in (0..).zip(reader.levels()) {
        require!(level.uncompressed_byte_length <= level_bytes(largest, size, index), "{DAMAGED}");
    }
    // The channel numbers of the Khronos Data Format Specification 1.3.
    const ETC1S_GGG: u8 = 4;
    const UASTC_RRRG: u8 = 5;
    let green = if reader.color_model() == Some(ColorModel::ETC1S) { ETC1S_GGG } else { UASTC_RRRG };
    let last_sample = reader.basic_dfd().and_then(|descriptor| descriptor.sample_information.last());
    Ok(Payload::Basis { file, largest, has_green_in_alpha: last_sample.is_some_and(|it| it.channel_type == green) })
}

fn value_of(reader: &Reader<&[u8]>, key: &str) -> Option<String> {
    let (_, value) = reader.key_value_data().find(|(found, _)| *found == key)?;
    Some(String::from_utf8_lossy(value).trim_end_matches('\0').into())
}

/// What the file declares that glTF does not allow, and that is therefore not applied.
fn ignored(reader: &Reader<&[u8]>) -> Vec<String> {
    let orientation = value_of(reader, "KTXorientation").filter(|value| !"rd".starts_with(value.as_str()));
    let has_other_primaries = reader.color_primaries().is_some_and(|primaries| primaries != ColorPrimaries::BT709);
    let warnings = [
        orientation.map(|value| format!("has the KTXorientation {value:?}, which is ignored")),
        has_other_primaries.then(|| "has colour primaries other than sRGB's, which are ignored".into()),
        (reader.is_alpha_premultiplied() == Some(true)).then(|| PREMULTIPLIED.into()),
    ];
    warnings.into_iter().flatten().collect()
}
