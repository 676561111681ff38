//! From an image's own samples to RGBA bytes.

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

/// Converts each texel of `N` bytes.
pub fn to_rgba<const N: usize>(samples: &[u8], convert: impl Fn([u8; N]) -> [u8; 4]) -> Outcome<Vec<u8>> {
    let mut rgba = zeroed(samples.len() / N * 4)?;
    rgba.as_chunks_mut().0.iter_mut().zip(samples.as_chunks().0).for_each(|(out, &texel)| *out = convert(texel));
    Ok(rgba)
}
