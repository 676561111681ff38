//! Radiance `.hdr` pictures (Ward, "Real Pixels", Graphics Gems II).
//!
//! The `image` crate decodes the scan lines but knows only RGB from the top left, so the header is read here.

use std::io::Read;

use glam::{Mat3, Vec3, vec2};
use image::{ImageDecoder, codecs::hdr::HdrDecoder};

use super::{panorama::Panorama, primaries::Primaries};
use crate::files::failure::{Context, Outcome, require};

/// The name of the writing program follows, usually `RADIANCE` or `RGBE`.
pub const SIGNATURE: &[u8] = b"#?";
const DAMAGED: &str = "a damaged or cut-off Radiance image";

pub fn decode(mut bytes: &[u8]) -> Outcome<Panorama> {
    let color_matrix = read_variables(&mut bytes)?;
    let resolution = read_line(&mut bytes)?;
    let [lines, texels] =
        parse_resolution(&resolution).ok_or_else(|| format!("{DAMAGED}: its size is {resolution:?}"))?;

    let mut stored = Panorama::black(texels.length, lines.length)?;
    let plain_header = format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {} +X {}\n", lines.length, texels.length);
    let decoder = HdrDecoder::new(plain_header.as_bytes().chain(bytes)).within(DAMAGED)?;
    decoder.read_image(bytemuck::cast_slice_mut(&mut stored.radiance)).within(DAMAGED)?;
    stored.transform_colors(color_matrix);

    match (lines.is_vertical, lines.is_reversed || texels.is_reversed) {
        (true, false) => Ok(stored),
        (true, true) => Panorama::from_fn(texels.length, lines.length, |x, y| stored.at(texels.at(x), lines.at(y))),
        (false, _) => Panorama::from_fn(lines.length, texels.length, |x, y| stored.at(texels.at(y), lines.at(x))),
    }
}

fn read_line(bytes: &mut &[u8]) -> Outcome<String> {
    let end = bytes.iter().position(|&byte| byte == b'\n').ok_or(DAMAGED)?;
    let line = String::from_utf8_lossy(&bytes[..end]).trim_end().to_owned();
    *bytes = &bytes[end + 1..];
    Ok(line)
}

/// Reads the header up to its empty line, and returns the matrix from stored values to Rec. 709 radiance.
fn read_variables(bytes: &mut &[u8]) -> Outcome<Mat3> {
    let (mut is_xyz, mut primaries, mut applied_gain) = (false, Primaries::REC_709, Vec3::ONE);
    loop {
        let line = read_line(bytes)?;
        if line.is_empty() {
            break;
        }
        let Some((name, value)) = line.split_once('=') else { continue };
        let numbers: Vec<f32> = value.split_whitespace().take(9).map_while(|word| word.parse().ok()).collect();
        // Some writers put zeros for "not known".
        let are_gains = numbers.iter().all(|number| number.is_normal() && *number > 0.0);
        match (name, &numbers[..]) {
            ("FORMAT", _) => {
                let format = value.trim();
                is_xyz = format == "32-bit_rle_xyze";
                require!(
                    is_xyz || format == "32-bit_rle_rgbe",
                    "a Radiance file of the format {format:?}, not a picture"
                );
            }
            ("EXPOSURE", &[gain]) if are_gains => applied_gain *= gain,
            ("COLORCORR", &[red, green, blue]) if are_gains => applied_gain *= Vec3::new(red, green, blue),
            ("PRIMARIES", &[rx, ry, gx, gy, bx, by, wx, wy]) => {
                let declared = Primaries { rgb: [vec2(rx, ry), vec2(gx, gy), vec2(bx, by)], white: vec2(wx, wy) };
                primaries = if declared.are_usable() { declared } else { primaries };
            }
            _ => {}
        }
    }
    Ok(if is_xyz { Primaries::XYZ } else { primaries }.to_rec_709() * Mat3::from_diagonal(applied_gain.recip()))
}

/// One half of a resolution line such as `-Y 512 +X 1024`.
struct Axis {
    is_vertical: bool,
    /// Whether the file runs from the bottom up, or from right to left.
    is_reversed: bool,
    length: usize,
}

impl Axis {
    /// Where the file stores the row or column that is `index` from the top or the left.
    fn at(&self, index: usize) -> usize {
        if self.is_reversed { self.length - 1 - index } else { index }
    }
}

/// The axis along which scan lines follow each other, and the axis within a scan line.
fn parse_resolution(line: &str) -> Option<[Axis; 2]> {
    let mut words = line.split_whitespace();
    let mut axis = || {
        let (is_vertical, is_reversed) = match words.next()? {
            "-Y" => (true, false),
            "+Y" => (true, true),
            "+X" => (false, false),
            "-X" => (false, true),
            _ => return None,
        };
        Some(Axis { is_vertical, is_reversed, length: words.next()?.parse().ok()? })
    };
    Some([axis()?, axis()?]).filter(|[outer, inner]| outer.is_vertical != inner.is_vertical)
}
