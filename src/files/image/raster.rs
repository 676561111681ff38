//! Decoding PNG, JPEG and WebP images to RGBA bytes.
//!
//! An image whose texels are all there is used even if its end is untidy. Gamma and colour profiles are ignored, as glTF
//! requires.

use std::io::Cursor;

use image::{ImageDecoder, ImageFormat, ImageReader, RgbaImage, metadata::Orientation};

use super::{
    jpeg, png,
    samples::{round_to_8_bits, to_rgba},
};
use crate::files::{
    failure::{Context, Outcome, contain},
    input::word_at,
    limits::{self, check_image_size, zeroed},
};

const DAMAGED: &str = "it is damaged or cut off";

pub struct Raster {
    pub rgba: RgbaImage,
    pub warnings: Vec<String>,
}

/// The width and height, which are within the limits.
pub fn measure(bytes: &[u8]) -> Outcome<[u32; 2]> {
    match format_of(bytes)? {
        // Read by hand, since the decoder would also judge the chunks after the header.
        ImageFormat::Png => {
            let [width, height] = [16, 20].map(|offset| word_at(bytes, offset).map(u32::swap_bytes));
            let size = [width.ok_or(DAMAGED)?, height.ok_or(DAMAGED)?];
            check_image_size(size[0].into(), size[1].into(), limits::IMAGE_TEXELS).map(|()| size)
        }
        format => contain(|| Ok(open(bytes, format)?.dimensions().into())),
    }
}

pub fn decode(bytes: &[u8]) -> Outcome<Raster> {
    let format = format_of(bytes)?;
    let with_warning = |bytes: &[u8], warning: &str| {
        decode_as(bytes, format).map(|mut image| {
            image.warnings.push(warning.into());
            image
        })
    };
    match format {
        ImageFormat::Jpeg if !jpeg::has_end_marker(bytes) => with_warning(
            &[bytes, &jpeg::END_MARKER].concat(),
            "has no end marker and may be cut off; it is used as it is",
        ),
        ImageFormat::Png => decode_as(bytes, format).or_else(|cause| {
            let warning = "has a damaged chunk or no proper end; its texels are used as they are";
            with_warning(&png::essential_chunks(bytes), warning).map_err(|_| cause)
        }),
        _ => decode_as(bytes, format),
    }
}

fn format_of(bytes: &[u8]) -> Outcome<ImageFormat> {
    match image::guess_format(bytes) {
        Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::WebP)) => Ok(format),
        Ok(other) => Err(format!("it is {}, not PNG, JPEG, WebP, KTX2 or DDS", format!("{other:?}").to_uppercase())),
        Err(_) => Err("it is not PNG, JPEG, WebP, KTX2 or DDS".into()),
    }
}

fn open(bytes: &[u8], format: ImageFormat) -> Outcome<impl ImageDecoder> {
    let decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().within(DAMAGED)?;
    let (width, height) = decoder.dimensions();
    check_image_size(width.into(), height.into(), limits::IMAGE_TEXELS)?;
    Ok(decoder)
}

fn decode_as(bytes: &[u8], format: ImageFormat) -> Outcome<Raster> {
    contain(|| {
        let mut decoder = open(bytes, format)?;
        let ((width, height), color) = (decoder.dimensions(), decoder.color_type());
        let is_turned = decoder.orientation().is_ok_and(|orientation| orientation != Orientation::NoTransforms);
        let mut samples = zeroed(decoder.total_bytes() as usize)?;
        decoder.read_image(&mut samples).within(DAMAGED)?;
        if color.bytes_per_pixel() > color.channel_count() {
            round_to_8_bits(&mut samples);
        }
        let rgba = match color.channel_count() {
            1 => to_rgba(&samples, |[grey]| [grey, grey, grey, 255])?,
            2 => to_rgba(&samples, |[grey, alpha]| [grey, grey, grey, alpha])?,
            3 => to_rgba(&samples, |[red, green, blue]| [red, green, blue, 255])?,
            _ => samples,
        };
        let warning = "has an Exif orientation, which is ignored: its rows are used as they are stored";
        Ok(Raster {
            rgba: RgbaImage::from_raw(width, height, rgba).ok_or(DAMAGED)?,
            warnings: is_turned.then(|| warning.into()).into_iter().collect(),
        })
    })
}
