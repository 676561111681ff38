//! KTX 2.0 textures: Basis Universal, or plain texels of 8 or 16 bits a channel. Only the largest level is read.

use ash::vk::Format;
use basisu::{DecodeFlags, TargetFormat, Transcoder};
use image::RgbaImage;

use super::{
    DecodedImage,
    samples::{round_to_8_bits, to_rgba},
};
use crate::{
    files::{
        failure::{Context, Outcome, require},
        input::{inflate_zstd, slice_at, word_at},
        limits::{self, check_image_size},
    },
    format::FormatInfo,
    scene::TextureFormat,
};

pub const SIGNATURE: &[u8] = b"\xabKTX 20\xbb\r\n\x1a\n";
const DAMAGED: &str = "the KTX2 image is damaged or cut off";

// Supercompression schemes.
const NONE: u32 = 0;
const ZSTANDARD: u32 = 2;

struct Header<'a> {
    /// `UNDEFINED` for Basis Universal.
    format: Format,
    size: [u32; 2],
    supercompression: u32,
    /// The data format descriptor, which says how the values encode colour.
    descriptor: &'a [u8],
    key_values: &'a [u8],
    level: &'a [u8],
    inflated_length: usize,
}

impl<'a> Header<'a> {
    fn read(bytes: &'a [u8]) -> Outcome<Self> {
        let word = |offset| word_at(bytes, offset).ok_or(DAMAGED);
        let long = |offset| {
            let value = u64::from(word(offset)?) | u64::from(word(offset + 4)?) << 32;
            usize::try_from(value).map_err(|_| DAMAGED)
        };
        // A height of 0 means a one-dimensional texture.
        let size = [word(20)?, word(24)?.max(1)];
        check_image_size(size[0].into(), size[1].into(), limits::IMAGE_TEXELS)?;
        require!(word(28)? == 0 && word(32)? <= 1 && word(36)? == 1, "it is a KTX2 volume, array or cube map");
        let section = |offset| slice_at(bytes, word(offset)? as usize, word(offset + 4)? as usize).ok_or(DAMAGED);
        Ok(Self {
            format: Format::from_raw(word(12)?.cast_signed()),
            size,
            supercompression: word(44)?,
            descriptor: section(48)?,
            key_values: section(56)?,
            level: slice_at(bytes, long(80)?, long(88)?).ok_or(DAMAGED)?,
            inflated_length: long(96)?,
        })
    }

    /// The text that the file stores under `key`. Each entry is a length, the key, a zero, the value and padding.
    fn value_of(&self, key: &str) -> Option<String> {
        let mut offset = 0;
        loop {
            let entry = slice_at(self.key_values, offset + 4, word_at(self.key_values, offset)? as usize)?;
            if let Some([0, value @ ..]) = entry.strip_prefix(key.as_bytes()) {
                return Some(String::from_utf8_lossy(value).trim_end_matches('\0').into());
            }
            offset += 4 + entry.len().next_multiple_of(4);
        }
    }

    /// What the file declares that glTF does not allow, and that is therefore not applied.
    fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for (key, usual) in [("KTXorientation", "rd"), ("KTXswizzle", "rgba")] {
            let unusual = self.value_of(key).filter(|value| !usual.starts_with(value.as_str()));
            warnings.extend(unusual.map(|value| format!("has the {key} {value:?}, which is ignored")));
        }
        if let Some(&[primaries, _, flags]) = self.descriptor.get(13..16) {
            // 0 is "unspecified" and 1 is Rec. 709.
            warnings
                .extend((primaries > 1).then(|| "has colour primaries other than sRGB's, which are ignored".into()));
            warnings.extend((flags & 1 != 0).then(|| "has premultiplied alpha, which is read as straight".into()));
        }
        warnings
    }
}

pub fn measure(bytes: &[u8]) -> Outcome<[u32; 2]> {
    Header::read(bytes).map(|header| header.size)
}

pub fn decode(bytes: &[u8]) -> Outcome<DecodedImage> {
    let header = Header::read(bytes)?;
    let rgba = if header.format == Format::UNDEFINED { transcode(bytes, &header)? } else { plain_texels(&header)? };
    let declared_format = match header.descriptor.get(14) {
        Some(1) => Some(TextureFormat::Linear8),
        Some(2) => Some(TextureFormat::Srgb8),
        _ => None,
    };
    let rgba = RgbaImage::from_raw(header.size[0], header.size[1], rgba).ok_or(DAMAGED)?;
    Ok(DecodedImage { rgba, declared_format, warnings: header.warnings() })
}

fn transcode(bytes: &[u8], header: &Header) -> Outcome<Vec<u8>> {
    // The transcoder trusts the inflated length. No Basis Universal format takes more than 16 bytes for 4×4 texels.
    let [columns, rows] = header.size.map(|side| side.div_ceil(4) as usize);
    require!(header.inflated_length <= 16 * columns * rows, "{DAMAGED}");
    let rgba = Transcoder::new(bytes).and_then(|file| file.transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE));
    rgba.map_err(|error| format!("{DAMAGED}, or is not ETC1S or UASTC ({error:?})"))
}

fn plain_texels(header: &Header) -> Outcome<Vec<u8>> {
    use Format as F;
    let (channels, is_bgr) = match header.format {
        F::R8_UNORM | F::R8_SRGB | F::R16_UNORM => (1, false),
        F::R8G8_UNORM | F::R8G8_SRGB | F::R16G16_UNORM => (2, false),
        F::R8G8B8_UNORM | F::R8G8B8_SRGB | F::R16G16B16_UNORM => (3, false),
        F::B8G8R8_UNORM | F::B8G8R8_SRGB => (3, true),
        F::R8G8B8A8_UNORM | F::R8G8B8A8_SRGB | F::R16G16B16A16_UNORM => (4, false),
        F::B8G8R8A8_UNORM | F::B8G8R8A8_SRGB => (4, true),
        other => return Err(format!("it is KTX2 in the format {other:?}, which is not read")),
    };
    let format = FormatInfo::of(header.format).within("KTX2")?;
    let length = format.bytes([header.size[0], header.size[1], 1]) as usize;
    let mut samples = match header.supercompression {
        NONE => header.level.get(..length).ok_or(DAMAGED)?.to_vec(),
        ZSTANDARD => inflate_zstd(header.level, length)?,
        other => return Err(format!("it is KTX2 with supercompression {other}; only Zstandard is read")),
    };
    if format.block_bits == 16 * channels {
        round_to_8_bits(&mut samples);
    }
    // Missing channels are filled in as a GPU does it.
    let mut rgba = match channels {
        1 => to_rgba(&samples, |[red]| [red, 0, 0, 255])?,
        2 => to_rgba(&samples, |[red, green]| [red, green, 0, 255])?,
        3 => to_rgba(&samples, |[red, green, blue]| [red, green, blue, 255])?,
        _ => samples,
    };
    if is_bgr {
        rgba.as_chunks_mut::<4>().0.iter_mut().for_each(|texel| texel.swap(0, 2));
    }
    Ok(rgba)
}
