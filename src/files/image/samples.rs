//! From an image's own samples to RGBA bytes.

use ash::vk::Format;

use crate::files::{failure::Outcome, limits::zeroed};

/// Rounds 16-bit samples to 8 bits in place.
pub fn round_to_8_bits(samples: &mut Vec<u8>) {
    let count = samples.len() / 2;
    for index in 0..count {
        let wide = u16::from_ne_bytes([samples[2 * index], samples[2 * index + 1]]);
        samples[index] = ((u32::from(wide) + 128) / 257) as u8;
    }
    samples.truncate(count);
    samples.shrink_to_fit();
}

/// Moves `SNORM` bytes to the `UNORM` bytes that hold (value + 1) / 2. Their order is kept.
pub fn make_unsigned(bytes: &mut [u8]) {
    for byte in bytes {
        let above_least = i32::from(byte.cast_signed().max(-127)) + 127;
        *byte = ((above_least * 255 + 127) / 254) as u8;
    }
}

/// Converts each texel of `N` bytes.
pub fn to_rgba<const N: usize>(samples: &[u8], convert: impl Fn([u8; N]) -> [u8; 4]) -> Outcome<Vec<u8>> {
    let mut rgba = zeroed(samples.len() / N * 4)?;
    rgba.as_chunks_mut().0.iter_mut().zip(samples.as_chunks().0).for_each(|(out, &texel)| *out = convert(texel));
    Ok(rgba)
}

/// How an uncompressed Vulkan format lays out a texel.
#[derive(Clone, Copy)]
pub struct PlainLayout {
    channels: usize,
    samples: Samples,
}

#[derive(Clone, Copy)]
enum Samples {
    Bytes,
    BlueFirst,
    Signed,
    Wide,
}

impl PlainLayout {
    /// `None` for a format that is compressed, or not read.
    pub fn of(format: Format) -> Option<Self> {
        use Format as F;
        let (channels, samples) = match format {
            F::R8_UNORM | F::R8_SRGB => (1, Samples::Bytes),
            F::R8G8_UNORM | F::R8G8_SRGB => (2, Samples::Bytes),
            F::R8G8_SNORM => (2, Samples::Signed),
            F::R8G8B8_UNORM | F::R8G8B8_SRGB => (3, Samples::Bytes),
            F::B8G8R8_UNORM | F::B8G8R8_SRGB => (3, Samples::BlueFirst),
            F::R8G8B8A8_UNORM | F::R8G8B8A8_SRGB => (4, Samples::Bytes),
            F::B8G8R8A8_UNORM | F::B8G8R8A8_SRGB => (4, Samples::BlueFirst),
            F::R16_UNORM => (1, Samples::Wide),
            F::R16G16_UNORM => (2, Samples::Wide),
            F::R16G16B16_UNORM => (3, Samples::Wide),
            F::R16G16B16A16_UNORM => (4, Samples::Wide),
            _ => return None,
        };
        Some(Self { channels, samples })
    }
}

/// Missing channels are filled in as a GPU does it.
pub fn to_plain_rgba(mut samples: Vec<u8>, layout: PlainLayout) -> Outcome<Vec<u8>> {
    match layout.samples {
        Samples::Bytes => {}
        Samples::BlueFirst => samples.chunks_mut(layout.channels).for_each(|texel| texel.swap(0, 2)),
        Samples::Signed => make_unsigned(&mut samples),
        Samples::Wide => round_to_8_bits(&mut samples),
    }
    match layout.channels {
        1 => to_rgba(&samples, |[red]| [red, 0, 0, 255]),
        2 => to_rgba(&samples, |[red, green]| [red, green, 0, 255]),
        3 => to_rgba(&samples, |[red, green, blue]| [red, green, blue, 255]),
        _ => Ok(samples),
    }
}
