//! Reading panoramas from Radiance and OpenEXR files.
//!
//! Each decoder returns an upright latitude-longitude [`Panorama`] in Rec. 709 primaries, whatever orientation,
//! layout and colour space its file declares.

mod cube_map;
mod openexr;
mod panorama;
mod primaries;
mod radiance;

use std::path::Path;

use self::panorama::Panorama;
use super::{
    failure::{Outcome, contain, file_error, one_line},
    input::read_whole,
    limits,
    spelling::respelled,
};
use crate::{Result, scene::Environment};

/// Loads an equirectangular panorama from a Radiance `.hdr` or an OpenEXR `.exr` file, whatever its extension.
///
/// Negative values and NaN count as 0. Infinity, as in a sun that overflowed, counts as the brightest finite value.
///
/// # Errors
/// [`Error::File`](crate::Error::File) if the file is missing, damaged, of another format or past the limits.
pub fn load_environment(path: &Path) -> Result<Environment> {
    load_environment_with_warnings(path).map(|(environment, _)| environment)
}

/// As [`load_environment`], with one line for each thing in the file that was ignored or replaced.
pub fn load_environment_with_warnings(path: &Path) -> Result<(Environment, Vec<String>)> {
    let load = || {
        let mut warnings = Vec::new();
        let mut panorama = decode(&read_whole(&respelled(path))?, &mut warnings)?;
        if replace_unusable_values(bytemuck::cast_slice_mut(&mut panorama.radiance)) {
            warnings.push("NaN counts as 0, and infinity as the brightest finite value".into());
        }
        let environment = Environment::new(panorama.width as u32, panorama.height as u32, panorama.radiance);
        let lines = warnings.iter().map(|warning| one_line(&format!("{}: {warning}", path.display())));
        Ok((environment.map_err(|error| error.to_string())?, lines.collect()))
    };
    load().map_err(|cause: String| file_error(path, &cause))
}

fn decode(bytes: &[u8], warnings: &mut Vec<String>) -> Outcome<Panorama> {
    if bytes.starts_with(radiance::SIGNATURE) {
        contain(|| radiance::decode(bytes))
    } else if bytes.starts_with(openexr::SIGNATURE) {
        contain(|| openexr::decode(bytes, warnings))
    } else {
        Err("not a Radiance .hdr or an OpenEXR .exr image".into())
    }
}

/// Returns whether any value was not finite. Negative values are common, as colours outside the gamut.
fn replace_unusable_values(values: &mut [f32]) -> bool {
    let all_finite = values.iter().all(|value| value.is_finite());
    let finite = values.iter().copied().filter(|value| value.is_finite());
    let brightest = finite.fold(0.0, f32::max).min(limits::BRIGHTEST);
    values.iter_mut().for_each(|value| *value = if *value > 0.0 { value.min(brightest) } else { 0.0 });
    !all_finite
}

#[cfg(test)]
mod tests;
