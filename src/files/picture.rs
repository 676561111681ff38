//! Decoding PNG, JPEG, WebP and KTX2 images, which are told apart by their content.

use std::io::Cursor;

use basisu::{DecodeFlags, TargetFormat, Transcoder};
use image::{ImageDecoder, ImageFormat, ImageReader, RgbaImage};

use super::{
    failure::{Context, Outcome, contain, require},
    input::word_at,
    limits::{self, check_image_size, zeroed},
};

const KTX2_MAGIC: &[u8] = b"\xabKTX 20\xbb\r\n\x1a\n";

/// The width and height, within the limits; `None` for a format that is not read.
pub(super) fn measure(bytes: &[u8]) -> Outcome<Option<[u32; 2]>> {
    if bytes.starts_with(KTX2_MAGIC) {
        return measure_ktx2(bytes).map(Some);
    }
    contain(|| Ok(open(bytes)?.map(|decoder| decoder.dimensions().into())))
}

/// The texels as RGBA bytes. Gamma and colour profiles are ignored, as glTF requires.
pub(super) fn decode(bytes: &[u8]) -> Outcome<RgbaImage> {
    let ([width, height], rgba) = contain(|| {
        if bytes.starts_with(KTX2_MAGIC) {
            let size = measure_ktx2(bytes)?;
            let rgba =
                Transcoder::new(bytes).and_then(|file| file.transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE));
            return Ok((size, rgba.map_err(|error| format!("damaged KTX2, or not Basis Universal ({error:?})"))?));
        }
        let decoder = open(bytes)?.ok_or("not an image")?;
        let (size, color) = (decoder.dimensions(), decoder.color_type());
        let mut samples = zeroed(decoder.total_bytes() as usize)?;
        decoder.read_image(&mut samples).within("damaged or cut off")?;
        if color.bytes_per_pixel() > color.channel_count() {
            narrow(&mut samples);
        }
        Ok((size.into(), widen(samples, color.channel_count())?))
    })?;
    RgbaImage::from_raw(width, height, rgba).ok_or_else(|| "it has fewer texels than it claims".into())
}

fn open(bytes: &[u8]) -> Outcome<Option<impl ImageDecoder>> {
    let Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::WebP)) = image::guess_format(bytes) else {
        return Ok(None);
    };
    if let (ImageFormat::Png, Some(width), Some(height)) = (format, word_at(bytes, 16), word_at(bytes, 20)) {
        // The decoder would turn an enormous size down without saying what it was.
        check_image_size(width.swap_bytes().into(), height.swap_bytes().into(), limits::IMAGE_TEXELS)?;
    }
    // The JPEG decoder makes up whatever is missing, so look for the marker that ends the last scan.
    let last = |marker: u8| bytes.windows(2).rposition(|pair| pair == [0xff, marker]);
    let decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().within("damaged or cut off")?;
    let (width, height) = decoder.dimensions();
    check_image_size(width.into(), height.into(), limits::IMAGE_TEXELS)?;
    if format == ImageFormat::Jpeg {
        let first_scan = bytes.windows(2).position(|pair| pair == [0xff, 0xda]);
        require!(last(0xd9) > first_scan, "the JPEG is cut off");
    }
    Ok(Some(decoder))
}

fn measure_ktx2(bytes: &[u8]) -> Outcome<[u32; 2]> {
    let word = |offset| word_at(bytes, offset).ok_or("the KTX2 header is cut off");
    let (width, height) = (word(20)?, word(24)?);
    check_image_size(width.into(), height.into(), limits::IMAGE_TEXELS)?;
    require!(word(28)? == 0 && word(32)? <= 1 && word(36)? == 1, "a KTX2 volume, array or cube map, not a 2D image");
    // The transcoder trusts the first level's place and inflated size.
    let long = |offset| Ok::<_, &str>(u64::from(word(offset)?) | u64::from(word(offset + 4)?) << 32);
    let (end, inflated) = (long(80)?.saturating_add(long(88)?), long(96)?);
    require!(end <= bytes.len() as u64, "the KTX2 image is damaged or cut off");
    let block_bytes = 16 * u64::from(width.div_ceil(4)) * u64::from(height.div_ceil(4));
    require!(word(12)? == 0 && inflated <= block_bytes, "damaged KTX2, or not Basis Universal");
    Ok([width, height])
}

/// Rounds 16-bit samples to 8 bits in place.
fn narrow(samples: &mut Vec<u8>) {
    let count = samples.len() / 2;
    for place in 0..count {
        let wide = u16::from_ne_bytes([samples[2 * place], samples[2 * place + 1]]);
        samples[place] = ((u32::from(wide) + 128) / 257) as u8;
    }
    samples.truncate(count);
    samples.shrink_to_fit();
}

fn widen(samples: Vec<u8>, channels: u8) -> Outcome<Vec<u8>> {
    fn each<const N: usize>(samples: &[u8], to_rgba: impl Fn([u8; N]) -> [u8; 4]) -> Outcome<Vec<u8>> {
        let mut rgba = zeroed(samples.len() / N * 4)?;
        rgba.as_chunks_mut().0.iter_mut().zip(samples.as_chunks().0).for_each(|(out, &texel)| *out = to_rgba(texel));
        Ok(rgba)
    }
    match channels {
        1 => each(&samples, |[grey]| [grey, grey, grey, 255]),
        2 => each(&samples, |[grey, alpha]| [grey, grey, grey, alpha]),
        3 => each(&samples, |[red, green, blue]| [red, green, blue, 255]),
        _ => Ok(samples),
    }
}
