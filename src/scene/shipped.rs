//! Textures that are kept as their files ship them: block-compressed, with their own mip levels.
//!
//! Only a renderer knows which formats its device has, so it chooses one when it uploads the texture. The decoders are
//! reached through [`MipChain`], which keeps them out of a library that is built without the `files` feature.

use std::{
    borrow::Cow,
    fmt,
    panic::RefUnwindSafe,
    sync::{Arc, OnceLock},
};

use ash::vk::Format;

use crate::{Error, Result, format::srgb_twin};

/// An image's mip levels, largest first. Its formats are never the sRGB ones: a texture's use decides that.
pub(crate) trait MipChain: Send + Sync + RefUnwindSafe {
    fn level_count(&self) -> u32;

    /// The formats that the levels can be had in, best first. The last is uncompressed, and every device has it.
    fn formats(&self) -> Vec<Format>;

    /// One level's bytes in one of the [`formats`](Self::formats) or in `R8G8B8A8_UNORM`, or the cause of failure.
    fn level(&self, level: u32, format: Format) -> Result<Cow<'_, [u8]>, String>;

    /// The bytes as they are kept, which tell whether two images are the same.
    fn stored(&self) -> Vec<&[u8]>;
}

/// Where a texel's red, green, blue and alpha come from: each is one of the letters `rgba01`, as in KTX2.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Swizzle(pub [u8; 4]);

impl Swizzle {
    pub const NONE: Self = Self(*b"rgba");

    pub fn apply(self, rgba: &mut [u8]) {
        if self == Self::NONE {
            return;
        }
        let sources = self.0.map(|letter| b"rgba01".iter().position(|&known| known == letter).unwrap_or(4));
        for texel in rgba.as_chunks_mut::<4>().0 {
            let [red, green, blue, alpha] = *texel;
            *texel = sources.map(|source| [red, green, blue, alpha, 0, 255][source]);
        }
    }
}

pub(crate) struct ShippedImage {
    pub levels: Arc<dyn MipChain>,
    pub is_srgb: bool,
    pub swizzle: Swizzle,
    /// The first level, decoded only if a program asks for it.
    rgba: OnceLock<Option<Vec<u8>>>,
}

impl ShippedImage {
    /// An image is read as sRGB only if its format can be, so that it looks the same where it has to be decoded.
    #[cfg(feature = "files")]
    pub fn new(levels: Arc<dyn MipChain>, holds_color: bool, swizzle: Swizzle) -> Self {
        let is_srgb = holds_color && srgb_twin(levels.formats()[0]).is_some();
        Self { levels, is_srgb, swizzle, rgba: OnceLock::new() }
    }

    /// The format to sample the bytes of `format` with.
    pub fn sampled_format(&self, format: Format) -> Format {
        srgb_twin(format).filter(|_| self.is_srgb).unwrap_or(format)
    }

    pub fn level(&self, name: &str, level: u32, format: Format) -> Result<Cow<'_, [u8]>> {
        self.levels.level(level, format).map_err(|cause| Error::InvalidInput(format!("texture {name:?}: {cause}")))
    }

    /// One level as RGBA bytes, with the swizzle applied.
    pub fn decode(&self, name: &str, level: u32) -> Result<Vec<u8>> {
        let mut rgba = self.level(name, level, Format::R8G8B8A8_UNORM)?.into_owned();
        self.swizzle.apply(&mut rgba);
        Ok(rgba)
    }

    pub fn rgba(&self) -> Option<&[u8]> {
        self.rgba.get_or_init(|| self.decode("", 0).ok()).as_deref()
    }
}

impl PartialEq for ShippedImage {
    fn eq(&self, other: &Self) -> bool {
        (self.is_srgb, self.swizzle, self.levels.formats(), self.levels.stored())
            == (other.is_srgb, other.swizzle, other.levels.formats(), other.levels.stored())
    }
}

impl fmt::Debug for ShippedImage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} levels of {:?}", self.levels.level_count(), self.sampled_format(self.levels.formats()[0]))
    }
}
