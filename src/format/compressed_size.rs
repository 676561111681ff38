//! Estimates what lossless framebuffer compression makes of a picture.
//!
//! No vendor publishes its codec. This follows the layout of Arm's AFBC as Linux's drm_fourcc.h describes it: a
//! superblock of 16×16 pixels has a 16-byte header, and a payload of 4×4 blocks unless it is of one colour. A block is
//! priced as a two-level tree of minima, in which each value takes only the bits that its range needs.

use ash::vk::Format;

use super::FormatInfo;

const SUPERBLOCK: usize = 16;
const BLOCK: usize = 4;
const HEADER_BYTES: u64 = 16;
/// Memory is moved in whole lines. With this size the estimate matches a Mali-G57's traffic for noise, a gradient and
/// one colour: see the test.
const LINE_BYTES: u64 = 64;
/// Each channel of a block starts with its bit count.
const BIT_COUNT_BITS: u32 = 4;

/// The bits of each channel from the lowest up, and whether the first three are colours of one scale.
fn channels(format: Format) -> Option<(&'static [u32], bool)> {
    Some(match format {
        Format::R8G8B8A8_SRGB | Format::B8G8R8A8_SRGB | Format::A8B8G8R8_SRGB_PACK32 => (&[8; 4], true),
        Format::R8G8B8A8_UNORM | Format::B8G8R8A8_UNORM | Format::A8B8G8R8_UNORM_PACK32 => (&[8; 4], true),
        Format::A2B10G10R10_UNORM_PACK32 | Format::A2R10G10B10_UNORM_PACK32 => (&[10, 10, 10, 2], true),
        Format::R5G6B5_UNORM_PACK16 | Format::B5G6R5_UNORM_PACK16 => (&[5, 6, 5], false),
        Format::B10G11R11_UFLOAT_PACK32 => (&[11, 11, 10], false),
        Format::R16G16B16A16_UNORM | Format::R16G16B16A16_SFLOAT => (&[16; 4], false),
        Format::R32G32B32A32_SFLOAT => (&[32; 4], false),
        Format::R16G16_SFLOAT => (&[16; 2], false),
        Format::R8_UNORM => (&[8], false),
        Format::R16_SFLOAT | Format::D16_UNORM => (&[16], false),
        Format::X8_D24_UNORM_PACK32 | Format::D24_UNORM_S8_UINT => (&[24], false),
        Format::R32_SFLOAT | Format::D32_SFLOAT | Format::D32_SFLOAT_S8_UINT => (&[32], false),
        _ => return None,
    })
}

/// The bytes of a texel as a copy to a buffer lays it out, which pads 24-bit depth.
pub fn copied_texel_bytes(format: &FormatInfo) -> usize {
    (format.block_bits as usize / 8).next_power_of_two()
}

/// The compressed size of a picture over its plain size, or `None` for a format whose channels are not known here.
/// `texels` are as a copy to a buffer leaves them, row after row.
pub fn compressed_share(format: &FormatInfo, size: [u32; 2], texels: &[u8]) -> Option<f64> {
    let ((bits, is_color), [width, height]) = (channels(format.format)?, size.map(|side| side as usize));
    let texel_bytes = copied_texel_bytes(format);
    // Superblocks that hang over the edge repeat its texels.
    let texel = |x: usize, y: usize| {
        let mut bytes = [0; 16];
        let start = (y.min(height - 1) * width + x.min(width - 1)) * texel_bytes;
        bytes[..texel_bytes].copy_from_slice(&texels[start..][..texel_bytes]);
        decorrelated(u128::from_le_bytes(bytes), bits, is_color)
    };
    let superblock_bytes = |(left, top): (usize, usize)| {
        let blocks = corners([SUPERBLOCK; 2], BLOCK)
            .map(|(x, y)| std::array::from_fn(|at| texel(left + x + at % BLOCK, top + y + at / BLOCK)));
        let (first, mut is_solid, mut payload) = (texel(left, top), true, 0);
        for block in blocks {
            is_solid &= block == [first; BLOCK * BLOCK];
            payload += u64::from(block_bits(&block, bits).div_ceil(8));
        }
        (HEADER_BYTES + if is_solid { 0 } else { payload }).next_multiple_of(LINE_BYTES)
    };
    let compressed: u64 = corners([width, height], SUPERBLOCK).map(superblock_bytes).sum();
    Some(compressed as f64 / format.bytes([size[0], size[1], 1]) as f64)
}

/// The top left corner of each square of `side` that covers an area.
fn corners([width, height]: [usize; 2], side: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..height).step_by(side).flat_map(move |y| (0..width).step_by(side).map(move |x| (x, y)))
}

/// A texel's channels. Colours go through the reversible luma and chroma transform that AFBC calls YTR.
fn decorrelated(mut texel: u128, bits: &[u32], is_color: bool) -> [i64; 4] {
    let mut channels = [0; 4];
    for (channel, &bits) in channels.iter_mut().zip(bits) {
        (*channel, texel) = ((texel & ((1 << bits) - 1)) as i64, texel >> bits);
    }
    let [red, green, blue, alpha] = channels;
    if is_color { [(red + 2 * green + blue) >> 2, blue - green, red - green, alpha] } else { channels }
}

fn block_bits(block: &[[i64; 4]; BLOCK * BLOCK], bits: &[u32]) -> u32 {
    let channel_bits = |(channel, &plain): (usize, &u32)| {
        let quads = [0, 2, 8, 10].map(|corner| [0, 1, 4, 5].map(|offset| block[corner + offset][channel]));
        let minima = quads.map(|quad| quad.into_iter().fold(i64::MAX, i64::min));
        BIT_COUNT_BITS + plain + node_bits(minima) + quads.into_iter().map(node_bits).sum::<u32>()
    };
    // A block that would grow is stored as it is.
    bits.iter().enumerate().map(channel_bits).sum::<u32>().min(bits.iter().sum::<u32>() * block.len() as u32)
}

/// Four values as offsets from their minimum: two bits for their width, two to say which is 0, and the other three.
fn node_bits(values: [i64; 4]) -> u32 {
    let range = values.into_iter().fold(i64::MIN, i64::max) - values.into_iter().fold(i64::MAX, i64::min);
    if range == 0 { 0 } else { 4 + 3 * (range.ilog2() + 1) }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// azhirnov/as-en read a 268 MB RGBA8 target on a Mali-G57 with 284, 36 and 14 MB of traffic.
    #[test]
    fn noise_a_gradient_and_one_colour_shrink_as_on_a_mali() {
        let share = |texel: &dyn Fn(u32, u32) -> [u8; 4]| {
            let texels: Vec<u8> = (0..256 * 256).flat_map(|at| texel(at % 256, at / 256)).collect();
            compressed_share(&FormatInfo::of(Format::R8G8B8A8_UNORM).unwrap(), [256; 2], &texels).unwrap()
        };
        let hash = |x: u32| (x.wrapping_mul(0x9E37_79B9) >> 15 ^ x).wrapping_mul(0x85EB_CA6B).rotate_left(13);
        let noise = share(&|x, y| hash(hash(hash(x) ^ y)).to_le_bytes());
        // That target was 8,192 pixels wide, so its gradient stepped once in many pixels.
        let gradient = share(&|x, y| [((x + 5) / 16) as u8, ((y + 5) / 16) as u8, 0, 255]);
        let solid = share(&|_, _| [10, 200, 30, 255]);
        for (ours, measured) in [(noise, 284.0), (gradient, 36.0), (solid, 14.0)] {
            assert!((ours * 268.0 / measured - 1.0_f64).abs() < 0.4, "{noise} {gradient} {solid}");
        }
    }
}
