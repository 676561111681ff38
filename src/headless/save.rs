//! Saving pictures as PNG and OpenEXR.

use std::{io::Cursor, path::Path};

use exr::prelude::{Encoding, Image, SpecificChannels, Vec2, WritableImage};
use glam::Vec3;
use image::{ExtendedColorType, ImageEncoder, codecs::png::PngEncoder};

use super::{Picture, PixelFormat};
use crate::{
    Result,
    files::{
        failure::{Context, Outcome, file_error},
        write_whole,
    },
};

impl PixelFormat {
    /// The pixel format that a file of this name holds: `Srgb8` for `.png` and `Radiance` for `.exr`, in any case.
    pub fn of_file(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "png" => Some(Self::Srgb8),
            "exr" => Some(Self::Radiance),
            _ => None,
        }
    }
}

impl Picture {
    /// Writes sRGB bytes to a `.png`, or radiance to an `.exr` as 32-bit R, G and B, whole or not at all.
    ///
    /// # Errors
    /// [`Error::File`](crate::Error::File) if the extension is not that of the picture's format, or as
    /// [`write_whole`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let encoded = match (PixelFormat::of_file(path), self.srgb8(), self.radiance()) {
            (Some(PixelFormat::Srgb8), Some(rgba), _) => png(self.size(), rgba),
            (Some(PixelFormat::Radiance), _, Some(radiance)) => exr(self.size(), radiance),
            (_, Some(_), _) => Err("a picture of sRGB bytes is saved as .png".into()),
            _ => Err("a picture of radiance is saved as .exr".into()),
        };
        write_whole(path, &encoded.map_err(|cause| file_error(path, &cause))?)
    }
}

fn png([width, height]: [u32; 2], rgba: &[u8]) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    PngEncoder::new(&mut bytes).write_image(rgba, width, height, ExtendedColorType::Rgba8).within("encoding")?;
    Ok(bytes)
}

fn exr(size: [u32; 2], radiance: &[Vec3]) -> Outcome<Vec<u8>> {
    let [width, height] = size.map(|side| side as usize);
    let channels = SpecificChannels::rgb(|Vec2(x, y)| <(f32, f32, f32)>::from(radiance[y * width + x]));
    // Every OpenEXR reader supports zipped scan lines.
    let image = Image::from_encoded_channels((width, height), Encoding::SMALL_LOSSLESS, channels);
    let mut bytes = Cursor::new(Vec::new());
    image.write().to_buffered(&mut bytes).within("encoding")?;
    Ok(bytes.into_inner())
}
