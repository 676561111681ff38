//! Reading panoramas from Radiance and OpenEXR files.

use std::{io::Cursor, path::Path};

use exr::{
    meta::{MetaData, attribute::EnvironmentMap, header::Header},
    prelude::{ReadChannels, ReadLayers, ReadSpecificChannel, Vec2},
};
use glam::Vec3;
use image::{ImageDecoder, codecs::hdr::HdrDecoder};

use super::{
    failure::{Context, Outcome, contain, file_error, require},
    input::read_whole,
    limits::{self, check_image_size, zeroed},
};
use crate::{Result, scene::Environment};

const EXR_MAGIC: &[u8] = b"\x76\x2f\x31\x01";

/// Loads an equirectangular panorama from a Radiance `.hdr` or an OpenEXR `.exr` file, whatever its extension.
///
/// Negative values and NaN count as 0. Infinity, as in a sun that overflowed, counts as the brightest finite value.
///
/// # Errors
/// [`Error::File`](crate::Error::File) if the file is missing, damaged, of another format or past the limits.
pub fn load_environment(path: &Path) -> Result<Environment> {
    let load = || {
        let mut panorama = decode(&read_whole(path)?)?;
        clean(bytemuck::cast_slice_mut(&mut panorama.radiance));
        Environment::new(panorama.width, panorama.height, panorama.radiance).map_err(|error| error.to_string())
    };
    load().map_err(|cause| file_error(path, &cause))
}

struct Panorama {
    width: u32,
    height: u32,
    radiance: Vec<Vec3>,
}

impl Panorama {
    fn black(width: usize, height: usize) -> Outcome<Self> {
        check_image_size(width as u64, height as u64, limits::ENVIRONMENT_TEXELS)?;
        Ok(Self { width: width as u32, height: height as u32, radiance: zeroed(width * height)? })
    }
}

fn decode(bytes: &[u8]) -> Outcome<Panorama> {
    if bytes.starts_with(b"#?") {
        contain(|| decode_radiance(bytes))
    } else if bytes.starts_with(EXR_MAGIC) {
        contain(|| decode_exr(bytes))
    } else {
        Err("not a Radiance .hdr or an OpenEXR .exr image".into())
    }
}

fn decode_radiance(bytes: &[u8]) -> Outcome<Panorama> {
    const DAMAGED: &str = "a damaged or cut-off Radiance image";
    // The strict decoder turns down the common signature "#?RGBE".
    let decoder = HdrDecoder::new_nonstrict(bytes).within(DAMAGED)?;
    let (width, height) = decoder.dimensions();
    let mut panorama = Panorama::black(width as usize, height as usize)?;
    decoder.read_image(bytemuck::cast_slice_mut(&mut panorama.radiance)).within(DAMAGED)?;
    Ok(panorama)
}

fn decode_exr(bytes: &[u8]) -> Outcome<Panorama> {
    const DAMAGED: &str = "a damaged, cut-off or unsupported OpenEXR image";
    let headers = MetaData::read_from_buffered(bytes, false).within(DAMAGED)?.headers;
    headers.iter().try_for_each(check_exr_layer)?;
    let layer_with = |names: [&'static str; 3]| {
        let has = |header: &Header, name| header.channels.list.iter().any(|channel| channel.name.eq(name));
        headers.iter().find(|header| names.iter().all(|name| has(header, name)))
    };
    let color = layer_with(["R", "G", "B"]);
    let size = color.or_else(|| layer_with(["Y"; 3])).ok_or("it has neither R, G and B channels nor Y")?.layer_size;
    // The reader's callback for making the image cannot fail, so it is handed one that is already made.
    let blank = std::cell::Cell::new(Some(Panorama::black(size.width(), size.height())?));
    let start = |_, _: &_| blank.take();
    let put = move |panorama: &mut Option<Panorama>, at: Vec2<usize>, radiance: Vec3| {
        panorama.iter_mut().for_each(|panorama| panorama.radiance[at.y() * size.width() + at.x()] = radiance);
    };
    let channels = exr::prelude::read().no_deep_data().largest_resolution_level().specific_channels();
    let panorama = if color.is_some() {
        let channels = channels.required("R").required("G").required("B");
        let pixels = channels.collect_pixels(start, move |image, at, rgb: (f32, f32, f32)| put(image, at, rgb.into()));
        let image = pixels.first_valid_layer().all_attributes().non_parallel().from_buffered(Cursor::new(bytes));
        image.within(DAMAGED)?.layer_data.channel_data.pixels
    } else {
        let start = |_, _: &_| blank.take();
        let pixels =
            channels.required("Y").collect_pixels(start, move |image, at, (y,): (f32,)| put(image, at, Vec3::splat(y)));
        let image = pixels.first_valid_layer().all_attributes().non_parallel().from_buffered(Cursor::new(bytes));
        image.within(DAMAGED)?.layer_data.channel_data.pixels
    };
    panorama.ok_or_else(|| DAMAGED.into())
}

/// The reader allocates what the header asks for.
fn check_exr_layer(header: &Header) -> Outcome<()> {
    let (size, block) = (header.layer_size, header.max_block_pixel_size());
    check_image_size(size.width() as u64, size.height() as u64, limits::ENVIRONMENT_TEXELS)?;
    let block_bytes = block.width().saturating_mul(block.height()).saturating_mul(header.channels.bytes_per_pixel);
    require!(block_bytes as u64 <= limits::DECODING_BYTES, "it claims blocks of {block_bytes} bytes");
    let is_cube = header.own_attributes.environment_map == Some(EnvironmentMap::Cube);
    require!(!is_cube, "a cube map; convert it to a latitude-longitude panorama");
    Ok(())
}

fn clean(values: &mut [f32]) {
    let finite = values.iter().copied().filter(|value| value.is_finite());
    let brightest = finite.fold(0.0, f32::max).min(limits::BRIGHTEST);
    values.iter_mut().for_each(|value| *value = if *value > 0.0 { value.min(brightest) } else { 0.0 });
}

#[cfg(test)]
mod tests {
    use exr::prelude::{Image, SpecificChannels, WritableImage};
    use image::{Rgb, codecs::hdr::HdrEncoder};

    use super::*;

    fn ramp(x: usize, y: usize) -> (f32, f32, f32) {
        (x as f32, 2.0 * y as f32, 0.5)
    }

    fn assert_is_ramp(bytes: &[u8]) {
        let panorama = decode(bytes).unwrap();
        assert_eq!((panorama.width, panorama.height), (4, 2));
        assert_eq!(panorama.radiance, (0..8).map(|place| ramp(place % 4, place / 4).into()).collect::<Vec<Vec3>>());
    }

    #[test]
    fn radiance_rows_run_from_the_top() {
        let texels: Vec<_> = (0..8).map(|place| Rgb(ramp(place % 4, place / 4).into())).collect();
        let mut bytes = Vec::new();
        HdrEncoder::new(&mut bytes).encode(&texels, 4, 2).unwrap();
        assert_is_ramp(&bytes);
        assert_is_ramp(&[b"#?RGBE", &bytes[b"#?RADIANCE".len()..]].concat());
    }

    #[test]
    fn exr_is_read_in_colour_and_in_grey() {
        let mut bytes = Cursor::new(Vec::new());
        let color = SpecificChannels::rgb(|at: Vec2<usize>| ramp(at.x(), at.y()));
        Image::from_channels((4, 2), color).write().to_buffered(&mut bytes).unwrap();
        assert_is_ramp(bytes.get_ref());

        let mut bytes = Cursor::new(Vec::new());
        let grey = SpecificChannels::build().with_channel("Y").with_pixel_fn(|at| (at.x() as f32,));
        Image::from_channels((2, 1), grey).write().to_buffered(&mut bytes).unwrap();
        assert_eq!(decode(bytes.get_ref()).unwrap().radiance, [Vec3::ZERO, Vec3::ONE]);
    }

    #[test]
    fn unusable_values_are_cleaned() {
        let mut values = [f32::NAN, -1.0, f32::NEG_INFINITY, f32::INFINITY, 7.0, 2.0];
        clean(&mut values);
        assert_eq!(values, [0.0, 0.0, 0.0, 7.0, 7.0, 2.0]);
    }
}
