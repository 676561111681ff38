//! OpenEXR images.
//!
//! The `exr` crate parses headers and decompresses blocks, but its image reader knows neither subsampled channels
//! nor Zstandard. So [`parts`] finds the blocks, [`blocks`] splits each into rows of samples, and this file chooses
//! the channels and turns them into colour.

mod blocks;
mod parts;
mod zstd;

use exr::meta::{
    attribute::{AttributeValue, EnvironmentMap, Text},
    header::Header,
};
use glam::{Vec3, vec2};

use self::parts::Part;
use super::{cube_map, panorama::Panorama, primaries::Primaries};
use crate::files::failure::Outcome;

pub const SIGNATURE: &[u8] = b"\x76\x2f\x31\x01";

/// The channels that hold a picture, as indices into a part's list.
#[derive(Clone, Copy)]
enum Channels {
    Rgb([usize; 3]),
    /// Luminance Y, then (R − Y) ÷ Y and (B − Y) ÷ Y, which usually have half the resolution.
    LuminanceChroma([usize; 3]),
    Luminance(usize),
}

pub fn decode(bytes: &[u8], warnings: &mut Vec<String>) -> Outcome<Panorama> {
    let parts = parts::read(bytes)?;
    let (part, channels) = choose_picture(&parts)?;
    let header = &part.header;
    let indices = match channels {
        Channels::Rgb(indices) | Channels::LuminanceChroma(indices) => indices,
        Channels::Luminance(index) => [index; 3],
    };
    let mut image = blocks::read_channels(bytes, part, indices)?;

    let primaries = primaries(header, warnings);
    if let Channels::LuminanceChroma(_) = channels {
        let weights = primaries.luminance_weights();
        for texel in &mut image.radiance {
            let (luminance, red, blue) = (texel.x, (texel.y + 1.0) * texel.x, (texel.z + 1.0) * texel.x);
            *texel = Vec3::new(red, (luminance - red * weights.x - blue * weights.z) / weights.y, blue);
        }
    }
    if !matches!(channels, Channels::Luminance(_)) {
        image.transform_colors(primaries.to_rec_709());
    }
    match header.own_attributes.environment_map {
        Some(EnvironmentMap::Cube) => cube_map::to_panorama(&image),
        Some(EnvironmentMap::LatitudeLongitude) => Ok(image),
        None => fit_to_display_window(image, header, warnings),
    }
}

/// Prefers colour to grey, and then the unnamed layer or Blender's "Combined" pass to any other.
fn choose_picture<'a>(parts: &'a [Part<'a>]) -> Outcome<(&'a Part<'a>, Channels)> {
    let mut pictures = Vec::new();
    for part in parts.iter().filter(|part| !part.header.deep) {
        let names: Vec<_> = part.header.channels.list.iter().map(|channel| channel.name.to_string()).collect();
        let part_name = part.header.own_attributes.layer_name.as_ref().map(Text::to_string).unwrap_or_default();
        for (first, name) in names.iter().enumerate() {
            let (layer, channel) = name.split_at(name.rfind('.').map_or(0, |dot| dot + 1));
            // A file lists its channels in alphabetical order.
            let find = |channel: &str| names.binary_search(&format!("{layer}{channel}")).ok();
            let three = |second, third| Some([first, find(second)?, find(third)?]);
            let channels = match channel {
                "R" => three("G", "B").map(Channels::Rgb),
                "r" => three("g", "b").map(Channels::Rgb),
                // Beside an X, a Y is a component of a vector such as a normal.
                "Y" if find("X").is_none() => {
                    Some(three("RY", "BY").map_or(Channels::Luminance(first), Channels::LuminanceChroma))
                }
                _ => None,
            };
            let is_combined = layer.ends_with("Combined.") || (layer.is_empty() && part_name.ends_with("Combined"));
            let rank = (matches!(channels, Some(Channels::Luminance(_))), !is_combined, !layer.is_empty());
            pictures.extend(channels.map(|channels| (rank, part, channels)));
        }
    }
    let best = pictures.into_iter().min_by_key(|(rank, ..)| *rank);
    best.map(|(_, part, channels)| (part, channels))
        .ok_or_else(|| "an OpenEXR image with neither R, G and B channels nor Y, or with only deep data".into())
}

fn primaries(header: &Header, warnings: &mut Vec<String>) -> Primaries {
    let id = match header.own_attributes.other.get(b"colorInteropID".as_slice()) {
        Some(AttributeValue::Text(id)) => Some(id.to_string()),
        _ => None,
    };
    let named = id.as_deref().and_then(Primaries::from_interop_id);
    if let (Some(id), None) = (&id, named) {
        warnings.push(format!("its colour space {id:?} is not known; the values are taken as linear"));
    }
    let Some(declared) = header.shared_attributes.chromaticities else { return named.unwrap_or(Primaries::REC_709) };
    let [red, green, blue, white] =
        [declared.red, declared.green, declared.blue, declared.white].map(|xy| vec2(xy.x(), xy.y()));
    let declared = Primaries { rgb: [red, green, blue], white };
    if !declared.are_usable() {
        warnings.push("its chromaticities span no colour space, and are ignored".into());
        return named.unwrap_or(Primaries::REC_709);
    }
    declared
}

/// The picture is the display window. The stored data window may be a crop of it, or reach beyond it.
fn fit_to_display_window(stored: Panorama, header: &Header, warnings: &mut Vec<String>) -> Outcome<Panorama> {
    /// Keeps a small file from asking for a huge picture.
    const MOST_GROWTH: usize = 64;
    let (data, display) = (header.data_window(), header.shared_attributes.display_window);
    if data == display {
        return Ok(stored);
    }
    if display.size.width().saturating_mul(display.size.height()) > MOST_GROWTH * stored.radiance.len() {
        warnings.push(format!("its display window is over {MOST_GROWTH} times as large as its data, and is ignored"));
        return Ok(stored);
    }
    let stored_index = |index: usize, display_start: i32, data_start: i32, length: usize| {
        let index = index as i64 + i64::from(display_start) - i64::from(data_start);
        usize::try_from(index).ok().filter(|&index| index < length)
    };
    Panorama::from_fn(display.size.width(), display.size.height(), |column, row| {
        let column = stored_index(column, display.position.x(), data.position.x(), stored.width);
        let row = stored_index(row, display.position.y(), data.position.y(), stored.height);
        column.zip(row).map_or(Vec3::ZERO, |(column, row)| stored.at(column, row))
    })
}
