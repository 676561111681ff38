//! Mipmaps for cut-outs that keep the share of the texture that passes the alpha test.
//!
//! Plain mipmaps average thin leaves with the gaps between them until no texel reaches the cutoff, so foliage and its
//! shadow dissolve with distance. Here each level's alpha is remapped until the level covers as much as the full image
//! does (Castaño, "Computing Alpha Mipmaps", 2010).

use glam::Vec2;

use crate::{
    Scene,
    scene::{AlphaMode, TextureFormat},
};

/// A smaller level could only cover all or nothing, so the chain ends before it.
const FEWEST_TEXELS: u32 = 16;
/// Coverage is measured at this many places at most.
const MOST_PROBES: usize = 1 << 15;
/// A level whose coverage is within this share of the full image's is left as it is.
const TOLERANCE: f32 = 0.03;
/// A level is dithered if remapping leaves it wrong by this share of what is covered, or of what is clear if that is less.
const DITHER_TOLERANCE: f32 = 0.75;

/// For each texture's index, the alpha at which materials cut the texture out, if any does.
///
/// Remapped alpha is right only at its one cutoff. So a texture has none if it is also blended, or cut out at another.
pub fn find_cutoffs(scene: &Scene, cutoffs: &mut Vec<Option<f32>>) {
    cutoffs.clear();
    cutoffs.resize(scene.textures.slots().len(), None);
    // Each texture whose alpha a material reads, and the cutoff if the material only tests that alpha.
    let uses = || {
        scene.materials.iter().filter_map(|(_, material)| {
            let cutoff = match material.alpha {
                AlphaMode::Mask(cutoff) if cutoff > 0.0 => Some(cutoff / material.base_color.w).filter(|&it| it <= 1.0),
                AlphaMode::Blend => None,
                _ => return None,
            };
            Some((material.base_color_texture?.texture.index() as usize, cutoff))
        })
    };
    uses().for_each(|(texture, cutoff)| cutoffs[texture] = cutoff);
    uses().for_each(|(texture, cutoff)| cutoffs[texture] = cutoffs[texture].filter(|&last| Some(last) == cutoff));
}

/// The RGBA bytes of every level after the first, for an image that is cut out at `cutoff`.
pub fn smaller_levels(rgba: &[u8], size: [u32; 2], format: TextureFormat, cutoff: f32) -> Vec<Vec<u8>> {
    // Each level is averaged from the level above it before any is remapped, so that the changes do not compound.
    let mut levels: Vec<(Vec<u8>, [u32; 2])> = Vec::new();
    let full = Level { texels: rgba.as_chunks().0, size };
    loop {
        let above = levels.last().map_or(full, |(bytes, size)| Level { texels: bytes.as_chunks().0, size: *size });
        let size = above.size.map(|side| (side / 2).max(1));
        if size[0] * size[1] < FEWEST_TEXELS {
            break;
        }
        levels.push((above.averaged(size, format), size));
    }
    let threshold = 255.0 * cutoff;
    let mut finer = full.filtered_alphas((16 * full.texels.len()).min(MOST_PROBES));
    let coverage = share_passing(&finer, threshold);
    for (bytes, size) in &mut levels {
        restore_coverage(bytes.as_chunks_mut().0, *size, &finer, threshold, coverage);
        finer = Level { texels: bytes.as_chunks().0, size: *size }.filtered_alphas(finer.len());
    }
    levels.into_iter().map(|(bytes, _)| bytes).collect()
}

#[derive(Clone, Copy)]
struct Level<'a> {
    texels: &'a [[u8; 4]],
    size: [u32; 2],
}

/// The linear value of each sRGB byte.
fn linear_from_srgb() -> [f32; 256] {
    std::array::from_fn(|byte| match byte as f32 / 255.0 {
        value if value <= 0.04045 => value / 12.92,
        value => ((value + 0.055) / 1.055).powf(2.4),
    })
}

impl Level<'_> {
    /// A box filter down to `size`, in linear light.
    fn averaged(self, size: [u32; 2], format: TextureFormat) -> Vec<u8> {
        let linear = &linear_from_srgb();
        let is_srgb = |channel: usize| format == TextureFormat::Srgb8 && channel < 3;
        let block = |axis: usize, index: u32| {
            let edge = |index: u32| (index as usize * self.size[axis] as usize) / size[axis] as usize;
            edge(index)..edge(index + 1)
        };
        let mut bytes = Vec::with_capacity(4 * size[0] as usize * size[1] as usize);
        for (x, y) in (0..size[1]).flat_map(|y| (0..size[0]).map(move |x| (x, y))) {
            let (columns, rows, mut sums) = (block(0, x), block(1, y), [0.0; 4]);
            let count = (columns.len() * rows.len()) as f32;
            for texel in rows.flat_map(|row| &self.texels[row * self.size[0] as usize..][columns.clone()]) {
                for (channel, (sum, &byte)) in sums.iter_mut().zip(texel).enumerate() {
                    *sum += if is_srgb(channel) { linear[usize::from(byte)] } else { f32::from(byte) };
                }
            }
            bytes.extend(sums.iter().enumerate().map(|(channel, sum)| match sum / count {
                mean if is_srgb(channel) => nearest_srgb(linear, mean),
                mean => mean.round() as u8,
            }));
        }
        bytes
    }

    /// Alpha as a bilinear sampler returns it, at `count` places spread evenly over the image.
    fn filtered_alphas(self, count: usize) -> Vec<f32> {
        let [width, height] = self.size.map(|side| side as i32);
        let alpha =
            |x: i32, y: i32| f32::from(self.texels[(y.rem_euclid(height) * width + x.rem_euclid(width)) as usize][3]);
        let probe = |index: usize| {
            let place = Vec2::from(R2_STEP.map(|step| (step * index as f64).fract() as f32));
            let place = place * Vec2::new(width as f32, height as f32) - 0.5;
            let (corner, within) = (place.floor().as_ivec2(), place - place.floor());
            let row = |y| alpha(corner.x, y) + (alpha(corner.x + 1, y) - alpha(corner.x, y)) * within.x;
            row(corner.y) + (row(corner.y + 1) - row(corner.y)) * within.y
        };
        (0..count).map(probe).collect()
    }
}

/// The steps of Roberts's R2 sequence, which fills a square evenly: the inverse of the plastic number, and its square.
const R2_STEP: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

fn nearest_srgb(linear: &[f32; 256], value: f32) -> u8 {
    let above = linear.partition_point(|&step| step < value).clamp(1, 255);
    (above - usize::from(value - linear[above - 1] < linear[above] - value)) as u8
}

fn share_passing(alphas: &[f32], threshold: f32) -> f32 {
    alphas.iter().filter(|&&alpha| alpha >= threshold).count() as f32 / alphas.len() as f32
}

/// Changes a level's alpha so that the share `coverage` of the level reaches `threshold`. `finer` is the filtered alpha
/// of the level above, which a trilinear sampler blends in.
fn restore_coverage(texels: &mut [[u8; 4]], size: [u32; 2], finer: &[f32], threshold: f32, coverage: f32) {
    let filtered = |texels: &[[u8; 4]]| Level { texels, size }.filtered_alphas(finer.len());
    // The finer level's weight over this level's, for each probe. It runs from 0 to 1 where this level dominates.
    let finer_weights = || (0..16).map(|step| step as f32 / 15.0).cycle().zip(finer);
    let error = |texels: &[[u8; 4]]| (share_passing(&filtered(texels), threshold) - coverage).abs();
    // Alpha becomes threshold + gain × (alpha - pivot). A straight line commutes with filtering as long as no texel
    // is clamped, which bounds the gain. The gain and the pivot depend on each other, and settle in a few rounds.
    let remap = |texels: &mut [[u8; 4]]| {
        let (alphas, most) = (filtered(texels), f32::from(texels.iter().fold(0, |most, texel| texel[3].max(most))));
        let (mut gain, mut pivot) = (f32::INFINITY, threshold);
        for _ in 0..3 {
            let blends = alphas.iter().zip(finer_weights());
            let mut pivots: Vec<_> =
                blends.map(|(alpha, (weight, finer))| alpha + weight * (finer - threshold) / gain).collect();
            let rank = (((1.0 - coverage) * pivots.len() as f32) as usize).min(pivots.len() - 1);
            pivot = pivots.select_nth_unstable_by(rank, f32::total_cmp).1.max(0.5);
            gain = (threshold / pivot).min((255.0 - threshold).max(1.0) / (most - pivot).max(0.5));
        }
        texels.iter_mut().for_each(|texel| texel[3] = (threshold + gain * (f32::from(texel[3]) - pivot)).round() as u8);
    };
    if error(texels) <= TOLERANCE * coverage {
        return;
    }
    let means: Vec<_> = texels.iter().map(|texel| texel[3]).collect();
    remap(texels);
    if error(texels) <= DITHER_TOLERANCE * coverage.min(1.0 - coverage).max(TOLERANCE) {
        return;
    }
    // A regular pattern, such as a fence, averages to one value, which passes everywhere or nowhere.
    for ((index, texel), mean) in (0..).zip(texels.iter_mut()).zip(means) {
        let noise = (R2_STEP[0] * f64::from(index % size[0]) + R2_STEP[1] * f64::from(index / size[0])).fract();
        texel[3] = (f64::from(mean) * noise) as u8;
    }
    remap(texels);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Material, Texture};

    #[test]
    fn a_texture_has_a_cutoff_only_if_all_that_read_its_alpha_agree() {
        use AlphaMode::{Blend, Mask, Opaque};
        let cases = [
            ([Mask(0.4), Mask(0.4)], Some(0.4)),
            ([Opaque, Mask(0.4)], Some(0.4)),
            ([Mask(0.4), Mask(0.7)], None),
            ([Blend, Mask(0.4)], None),
        ];
        for (modes, expected) in cases {
            let (mut scene, mut cutoffs) = (Scene::default(), Vec::new());
            let texture = scene.add(Texture::new(1, 1, TextureFormat::Srgb8, vec![0; 4])).unwrap();
            for alpha in modes {
                scene.add(Material { alpha, base_color_texture: Some(texture.into()), ..Material::default() }).unwrap();
            }
            find_cutoffs(&scene, &mut cutoffs);
            assert_eq!(cutoffs, [expected], "{modes:?}");
        }
    }

    #[test]
    fn colour_is_averaged_in_linear_light_and_opaque_texels_stay_opaque() {
        let stripes: Vec<u8> = (0..18 * 10).flat_map(|index| [255 * (index % 2) as u8, 77, 0, 255]).collect();
        for (format, half) in [(TextureFormat::Srgb8, 188), (TextureFormat::Linear8, 128)] {
            assert_eq!(smaller_levels(&stripes, [18, 10], format, 0.5), [[half, 77, 0, 255].repeat(9 * 5)]);
        }
    }
}
