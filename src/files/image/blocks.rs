//! Mip levels in one Vulkan format, and the decoding of their blocks for a device that lacks the format.

use std::borrow::Cow;

use ash::vk::Format;
use basisu::astc::{decode::decode_block_ldr8, unpack::unpack_block};
use half::f16;

use super::samples::make_unsigned;
use crate::{
    files::{
        failure::{Outcome, contain},
        limits::zeroed,
    },
    format::{Compression, FormatInfo, level_size, srgb_twin},
    scene::MipChain,
};

pub struct Blocks {
    /// RGBA8, or a block-compressed format that is neither sRGB nor `SNORM`.
    format: FormatInfo,
    size: [u32; 2],
    levels: Vec<Vec<u8>>,
}

impl Blocks {
    /// Each level holds exactly its blocks.
    pub fn new(mut format: FormatInfo, size: [u32; 2], mut levels: Vec<Vec<u8>>) -> Self {
        use Format as F;
        let previous = F::from_raw(format.format.as_raw() - 1);
        // Materials read values from 0 to 1, so the signed formats' -1 to 1 is moved there. Only a channel's
        // endpoints or base value need change, and Vulkan numbers the unsigned format just before the signed one.
        let channels = levels.iter_mut().flat_map(|level| level.as_chunks_mut::<8>().0);
        match format.format {
            F::BC4_SNORM_BLOCK | F::BC5_SNORM_BLOCK => channels.for_each(|block| make_unsigned(&mut block[..2])),
            F::EAC_R11_SNORM_BLOCK | F::EAC_R11G11_SNORM_BLOCK => channels.for_each(|block| block[0] ^= 0x80),
            given if srgb_twin(previous) == Some(given) => {}
            _ => return Self { format, size, levels },
        }
        format.format = previous;
        Self { format, size, levels }
    }

    fn is_hdr(&self) -> bool {
        matches!(self.format.format, Format::BC6H_UFLOAT_BLOCK | Format::BC6H_SFLOAT_BLOCK)
    }

    /// Puts together a level of `N` bytes a texel. `decode` fills one block's texels, row by row.
    fn assemble<const N: usize>(&self, level: u32, decode: impl Fn(&[u8], &mut [[u8; N]])) -> Outcome<Vec<u8>> {
        let [width, height, _] = level_size([self.size[0], self.size[1], 1], level).map(|side| side as usize);
        let [block_width, block_height] = self.format.block_size.map(|side| side as usize);
        let (mut bytes, mut texels) = (zeroed::<u8>(N * width * height)?, vec![[0; N]; block_width * block_height]);
        let (image, columns) = (bytes.as_chunks_mut::<N>().0, width.div_ceil(block_width));
        for (index, block) in self.levels[level as usize].chunks(self.format.block_bits as usize / 8).enumerate() {
            decode(block, &mut texels);
            let (left, top) = (index % columns * block_width, index / columns * block_height);
            let kept = block_width.min(width - left);
            for (y, row) in (top..height).zip(texels.chunks(block_width)) {
                image[y * width + left..][..kept].copy_from_slice(&row[..kept]);
            }
        }
        Ok(bytes)
    }
}

impl MipChain for Blocks {
    fn level_count(&self) -> u32 {
        self.levels.len() as u32
    }

    fn formats(&self) -> Vec<Format> {
        vec![self.format.format, if self.is_hdr() { Format::R16G16B16A16_SFLOAT } else { Format::R8G8B8A8_UNORM }]
    }

    fn level(&self, level: u32, format: Format) -> Outcome<Cow<'_, [u8]>> {
        if format == self.format.format {
            return Ok(self.levels[level as usize].as_slice().into());
        }
        let decoded = contain(|| match format {
            Format::R16G16B16A16_SFLOAT => self.assemble::<8>(level, |block, texels| {
                texels.copy_from_slice(bytemuck::cast_slice(&decode_bc6h(self.format.format, block)));
            }),
            _ => self.assemble(level, |block, texels| decode_block(self.format, block, texels)),
        });
        decoded.map(Cow::Owned)
    }

    fn stored(&self) -> Vec<&[u8]> {
        self.levels.iter().map(Vec::as_slice).collect()
    }
}

/// Channels that the format lacks are filled in as a GPU does it: 0 for colour and 1 for alpha.
fn decode_block(format: FormatInfo, block: &[u8], texels: &mut [[u8; 4]]) {
    use Format as F;
    const ROW_BYTES: usize = 16;
    match format.format {
        F::BC1_RGB_UNORM_BLOCK => {
            bcdec_rs::bc1(block, texels.as_flattened_mut(), ROW_BYTES);
            texels.iter_mut().for_each(|texel| texel[3] = 255);
        }
        F::BC1_RGBA_UNORM_BLOCK => bcdec_rs::bc1(block, texels.as_flattened_mut(), ROW_BYTES),
        F::BC2_UNORM_BLOCK => bcdec_rs::bc2(block, texels.as_flattened_mut(), ROW_BYTES),
        F::BC3_UNORM_BLOCK => bcdec_rs::bc3(block, texels.as_flattened_mut(), ROW_BYTES),
        F::BC4_UNORM_BLOCK | F::BC5_UNORM_BLOCK => decode_channels(block, texels, decode_bc4),
        F::BC6H_UFLOAT_BLOCK | F::BC6H_SFLOAT_BLOCK => {
            let clamped = |texel: [f16; 4]| texel.map(|value| (255.0 * value.to_f32()).round() as u8);
            texels.copy_from_slice(&decode_bc6h(format.format, block).map(clamped));
        }
        F::BC7_UNORM_BLOCK => bcdec_rs::bc7(block, texels.as_flattened_mut(), ROW_BYTES),
        F::ETC2_R8G8B8_UNORM_BLOCK => texels.copy_from_slice(&etc2(texture2ddecoder::decode_etc2_rgb_block, block)),
        F::ETC2_R8G8B8A1_UNORM_BLOCK => {
            // A transparent texel is black too, which the decoder leaves out.
            let decoded = etc2(texture2ddecoder::decode_etc2_rgba1_block, block);
            texels.copy_from_slice(&decoded.map(|texel| if texel[3] == 0 { [0; 4] } else { texel }));
        }
        F::ETC2_R8G8B8A8_UNORM_BLOCK => texels.copy_from_slice(&etc2(texture2ddecoder::decode_etc2_rgba8_block, block)),
        F::EAC_R11_UNORM_BLOCK | F::EAC_R11G11_UNORM_BLOCK => decode_channels(block, texels, decode_eac),
        other => {
            debug_assert_eq!(Compression::of(other), Some(Compression::Astc));
            decode_astc(block, format.block_size, texels);
        }
    }
}

/// Red from the block's first 8 bytes, and green from the next 8 if there are any.
fn decode_channels(block: &[u8], texels: &mut [[u8; 4]], decode: fn(&[u8; 8]) -> [u8; 16]) {
    texels.fill([0, 0, 0, 255]);
    for (channel, bytes) in block.as_chunks().0.iter().enumerate() {
        texels.iter_mut().zip(decode(bytes)).for_each(|(texel, value)| texel[channel] = value);
    }
}

fn decode_bc4(block: &[u8; 8]) -> [u8; 16] {
    let mut values = [0; 16];
    bcdec_rs::bc4(block, &mut values, 4, false);
    values
}

fn decode_bc6h(format: Format, block: &[u8]) -> [[f16; 4]; 16] {
    let mut colors = [[0; 3]; 16];
    bcdec_rs::bc6h_half(block, colors.as_flattened_mut(), 4 * 3, format == Format::BC6H_SFLOAT_BLOCK);
    colors.map(|[red, green, blue]| [red, green, blue, f16::ONE.to_bits()].map(f16::from_bits))
}

/// Runs one of the decoders that write BGRA words.
fn etc2(decode: fn(&[u8], &mut [u32]), block: &[u8]) -> [[u8; 4]; 16] {
    let mut words = [0; 16];
    decode(block, &mut words);
    words.map(u32::to_le_bytes).map(|[blue, green, red, alpha]| [red, green, blue, alpha])
}

/// An 11-bit channel, rounded to 8 bits (Khronos Data Format Specification 1.3, "Format Unsigned R11 EAC").
///
/// The crate's own R11 decoder reads the texels' indices in the wrong byte order. ETC2's alpha has the same layout, so
/// decoding it with a base of 128 and a multiplier of 1 gives each texel's modifier.
fn decode_eac(block: &[u8; 8]) -> [u8; 16] {
    let mut plain = *block;
    (plain[0], plain[1]) = (128, 0x10 | block[1] & 0xf);
    let (base, multiplier) = (8 * i32::from(block[0]) + 4, (8 * i32::from(block[1] >> 4)).max(1));
    etc2(texture2ddecoder::decode_etc2_a8_block, &plain).map(|[.., alpha]| {
        let value = (base + multiplier * (i32::from(alpha) - 128)).clamp(0, 2047);
        ((value * 255 + 1023) / 2047) as u8
    })
}

fn decode_astc(block: &[u8], [width, height]: [u32; 2], texels: &mut [[u8; 4]]) {
    /// What the specification has a GPU return for an invalid block, or an HDR one.
    const ERROR_COLOR: [u8; 4] = [255, 0, 255, 255];
    let unpacked = block.first_chunk().and_then(|block| unpack_block(block, width, height));
    if unpacked.and_then(|unpacked| decode_block_ldr8(&unpacked, width, height, false, texels)).is_none() {
        texels.fill(ERROR_COLOR);
    }
}
