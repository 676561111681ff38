//! Images for materials.

use std::sync::Arc;

use ash::vk::Format;
use glam::Vec3;
use half::f16;

use super::{Scene, sealed::Checked, shipped::ShippedImage};
use crate::{Result, error::ensure, format::FormatInfo};

/// An image. Renderers make its mipmaps, and reduce it with a warning if it is larger than their device allows.
/// One that was loaded from a KTX2 or DDS file keeps that file's compression and mip levels.
#[derive(Debug, Clone, PartialEq)]
pub struct Texture {
    /// Shown in debuggers and messages.
    pub name: String,
    pub(crate) size: [u32; 3],
    pub(crate) texels: Texels,
}

/// How a [`Texture`]'s bytes are read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextureFormat {
    /// RGBA bytes with sRGB colour: for base colour and emission.
    Srgb8,
    /// Linear RGBA bytes: for everything else.
    Linear8,
}

impl TextureFormat {
    pub(crate) fn of(image: &ShippedImage) -> Self {
        if image.is_srgb { Self::Srgb8 } else { Self::Linear8 }
    }

    /// The format in which a device stores such texels.
    pub(crate) fn info(self) -> FormatInfo {
        let format = match self {
            Self::Srgb8 => Format::R8G8B8A8_SRGB,
            Self::Linear8 => Format::R8G8B8A8_UNORM,
        };
        FormatInfo::of(format).expect("the table has every core format")
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Texels {
    Bytes(TextureFormat, Arc<Vec<u8>>),
    /// A distance field: the colour and the signed distance of each texel.
    Field(Arc<Vec<[f16; 4]>>),
    /// The mip levels of a KTX2 or DDS file.
    #[cfg_attr(not(feature = "files"), allow(dead_code))]
    Shipped(Arc<ShippedImage>),
    /// The host's `VkImageView`, and what it shows if the host has said.
    Borrowed(u64, Option<HostImage>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct HostImage {
    pub format: Format,
    pub levels: u32,
}

impl Texture {
    /// An image of four bytes a texel, row by row from the top.
    pub fn new(width: u32, height: u32, format: TextureFormat, rgba: Vec<u8>) -> Self {
        Self::unnamed([width, height], Texels::Bytes(format, Arc::new(rgba)))
    }

    pub(crate) fn unnamed([width, height]: [u32; 2], texels: Texels) -> Self {
        Self { name: String::new(), size: [width, height, 1], texels }
    }

    /// A 3D texture for [`Material::distance_field`](super::Material::distance_field), with X varying fastest.
    /// Its texels fill the cube from -1 to 1. Each is a signed distance, in the cube's units, and a linear colour.
    pub fn distance_field(size: [u32; 3], texels: impl IntoIterator<Item = (f32, Vec3)>) -> Self {
        let texels = texels.into_iter().map(|(distance, color)| color.extend(distance).to_array().map(f16::from_f32));
        Self { name: String::new(), size, texels: Texels::Field(Arc::new(texels.collect())) }
    }

    /// Width, height and depth in texels.
    pub fn size(&self) -> [u32; 3] {
        self.size
    }

    /// The format and bytes that were given to [`new`](Self::new) or loaded; `None` for a distance field or a host's
    /// view. A compressed texture's first level is decoded by the first call, and then kept.
    pub fn rgba(&self) -> Option<(TextureFormat, &[u8])> {
        match &self.texels {
            Texels::Bytes(format, bytes) => Some((*format, bytes)),
            Texels::Shipped(image) => Some((TextureFormat::of(image), image.rgba()?)),
            _ => None,
        }
    }

    pub(crate) fn is_field(&self) -> bool {
        matches!(self.texels, Texels::Field(_))
    }
}

impl Checked for Texture {
    fn check(&self, _: &Scene) -> Result<()> {
        let (name, [width, height, depth]) = (&self.name, self.size);
        let count = self.size.iter().map(|&side| u128::from(side)).product::<u128>();
        ensure!(count > 0, "texture {name:?} has no texels");
        match &self.texels {
            Texels::Bytes(format, bytes) => {
                ensure!(
                    bytes.len() as u64 == format.info().bytes(self.size),
                    "texture {name:?} has {} bytes for {width}×{height} texels",
                    bytes.len()
                );
            }
            Texels::Field(texels) => {
                ensure!(
                    texels.len() as u128 == count,
                    "field {name:?} has {} texels for {width}×{height}×{depth}",
                    texels.len()
                );
                ensure!(texels.as_flattened().iter().all(|value| value.is_finite()), "field {name:?} is not finite");
            }
            // The loader has checked every level.
            Texels::Shipped(_) => {}
            Texels::Borrowed(view, image) => {
                ensure!(*view != 0, "texture {name:?} has a null image view");
                if let Some(HostImage { format, levels }) = *image {
                    let most = width.max(height).ilog2() + 1;
                    ensure!(FormatInfo::of(format)?.is_color(), "texture {name:?} is {format:?}, not a colour format");
                    ensure!((1..=most).contains(&levels), "texture {name:?} has {levels} mip levels, not 1 to {most}");
                }
            }
        }
        Ok(())
    }

    fn check_replacement(&self, new: &Self) -> Result<()> {
        ensure!(self.is_field() == new.is_field(), "an image and a distance field cannot take each other's place");
        Ok(())
    }
}
