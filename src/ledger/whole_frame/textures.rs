//! Prices the texels that were touched: each distinct block once a render pass, as a perfect cache would fetch it.

use ash::vk::Format;

use super::Part;
use crate::{
    config::{GpuModel, PriceTextures},
    description::{
        counts::{CountedTexture, FrameCounts, RenderPassCounts, Touched, TouchedSource},
        texel_mask::TexelMask,
    },
    format::FormatInfo,
    report::{Basis, Bytes, Saving, TextureTraffic, TrafficKind},
};

/// Uncompressed images are stored in small tiles too. At 32 bits a texel, this one is a cache line of 64 bytes.
const PLAIN_BLOCK: [u32; 2] = [4, 4];

pub fn touched_bytes(format: &FormatInfo, levels: &[TexelMask]) -> u64 {
    let units = |mask: &TexelMask| match format.block_size {
        [1, 1] => mask.marked_blocks(PLAIN_BLOCK).1,
        block => mask.marked_blocks(block).0,
    };
    levels.iter().map(units).sum::<u64>() * u64::from(format.block_bits / 8)
}

/// The format that `texture` is priced as, if uncompressed textures are shipped as `choice`.
fn priced_format(texture: &CountedTexture, choice: PriceTextures) -> FormatInfo {
    let format = match choice {
        PriceTextures::AsShipped => return texture.format,
        PriceTextures::Bc1 => Format::BC1_RGBA_UNORM_BLOCK,
        PriceTextures::Bc7 => Format::BC7_UNORM_BLOCK,
        PriceTextures::Etc2 if texture.has_alpha => Format::ETC2_R8G8B8A8_UNORM_BLOCK,
        PriceTextures::Etc2 => Format::ETC2_R8G8B8_UNORM_BLOCK,
        PriceTextures::Astc4x4 => Format::ASTC_4X4_UNORM_BLOCK,
        PriceTextures::Astc5x5 => Format::ASTC_5X5_UNORM_BLOCK,
        PriceTextures::Astc6x6 => Format::ASTC_6X6_UNORM_BLOCK,
        PriceTextures::Astc8x8 => Format::ASTC_8X8_UNORM_BLOCK,
        PriceTextures::Astc10x10 => Format::ASTC_10X10_UNORM_BLOCK,
        PriceTextures::Astc12x12 => Format::ASTC_12X12_UNORM_BLOCK,
    };
    FormatInfo::of(format).ok().filter(|_| texture.is_compressible).unwrap_or(texture.format)
}

fn read_bytes(texture: &CountedTexture, touched: &Touched, choice: PriceTextures) -> u64 {
    let format = priced_format(texture, choice);
    touched.levels.as_ref().map_or(format.bytes(texture.size), |levels| touched_bytes(&format, levels))
}

pub fn part(counts: &FrameCounts, render_pass: &RenderPassCounts, choice: PriceTextures) -> Part {
    let bytes = render_pass.touched.iter().map(|touched| match touched.source {
        TouchedSource::Texture(index) => read_bytes(&counts.textures[index], touched, choice),
        TouchedSource::Image(_) | TouchedSource::LightLists { .. } => 0,
    });
    Part::new(TrafficKind::Textures, Basis::Counted, Bytes::new(bytes.sum(), 0))
}

/// The block format that is usual on a family.
fn usual_format(model: GpuModel) -> PriceTextures {
    if model == GpuModel::Immediate { PriceTextures::Bc7 } else { PriceTextures::Astc6x6 }
}

pub fn list(counts: &FrameCounts, model: GpuModel, choice: PriceTextures) -> Vec<TextureTraffic> {
    let mut list = Vec::from_iter(counts.textures.iter().enumerate().map(|(index, texture)| {
        let all = counts.render_passes.iter().flat_map(|render_pass| &render_pass.touched);
        let touches: Vec<_> = all.filter(|touched| touched.source == TouchedSource::Texture(index)).collect();
        let read_as = |choice| touches.iter().map(|touched| read_bytes(texture, touched, choice)).sum::<u64>();
        let untouched = |touched: &&Touched| touched.levels.iter().flatten().take_while(|it| it.is_empty()).count();
        let (read_bytes, is_repriced) = (read_as(choice), choice != PriceTextures::AsShipped);
        let if_compressed = if is_repriced { read_bytes } else { read_as(usual_format(model)) };
        TextureTraffic {
            name: texture.name.clone(),
            format: format!("{:?}", priced_format(texture, choice).format),
            size: [texture.size[0], texture.size[1]],
            read_bytes,
            compression_saves_bytes: read_bytes.saturating_sub(if_compressed),
            untouched_levels: touches.iter().map(untouched).min().unwrap_or(0) as u32,
        }
    }));
    list.sort_by_key(|texture| std::cmp::Reverse(texture.read_bytes));
    list
}

pub fn saving(textures: &[TextureTraffic], model: GpuModel) -> Option<Saving> {
    let savings = || textures.iter().map(|texture| texture.compression_saves_bytes).filter(|bytes| *bytes > 0);
    (savings().count() > 0).then(|| Saving {
        change: format!("ship the textures as {}", usual_format(model)),
        reason: format!("{} of those in view are uncompressed", savings().count()),
        saves_bytes: savings().sum(),
    })
}
