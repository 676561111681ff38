//! Cutting a picture that is too large into tiles that overlap.

use crate::{
    Config, Result,
    config::{AntiAliasing, Technique},
    error::ensure,
    shaders::{GLOW_REACH, OCCLUSION_REACH},
};

/// Tiles start at multiples of this, so that dither patterns and half-size buffers line up from one to the next.
const ALIGNMENT: u32 = 8;
/// A picture of more samples than 8K with 4x MSAA is cut up even if the device could address it, to bound memory.
const MOST_SAMPLES: u64 = 1 << 27;
const DEFAULT_TILE_SIDE: u32 = 4096;

/// A tile's extent along one axis, in pixels of the whole picture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Span {
    pub start: u32,
    pub length: u32,
    /// The part that is far enough from its neighbours to be kept.
    pub kept_start: u32,
    pub kept_length: u32,
}

/// The tiles of a picture, each as its horizontal and vertical span. They are sorted by size, so that the target is
/// seldom made anew.
pub(super) fn cut(
    size: [u32; 2],
    config: &Config,
    device_limit: [u32; 2],
    max_tile: Option<u32>,
) -> Result<Vec<[Span; 2]>> {
    let grid = match (config.aa, config.samples) {
        (AntiAliasing::Ssaa, 2) => [2, 1],
        (AntiAliasing::Ssaa, samples) => [samples / 2, 2],
        _ => [1, 1],
    };
    let samples = if config.aa == AntiAliasing::Ssaa || config.aa.is_multisampled() { config.samples } else { 1 };
    let is_huge = u64::from(size[0]) * u64::from(size[1]) > MOST_SAMPLES / u64::from(samples.max(4) * config.views);
    let margin = margin(config, size[1]);
    let most = max_tile.unwrap_or(if is_huge { DEFAULT_TILE_SIDE.max(3 * margin) } else { u32::MAX });
    let along = |axis: usize| spans(size[axis], most.min(device_limit[axis] / grid[axis]), margin);
    let (across, down) = (along(0)?, along(1)?);
    let mut tiles: Vec<_> = down.iter().flat_map(|&y| across.iter().map(move |&x| [x, y])).collect();
    tiles.sort_by_key(|[x, y]| (x.length, y.length));
    Ok(tiles)
}

/// How far tiles must overlap: the sum of the distances, in pixels, at which the frame's shaders read neighbours.
fn margin(config: &Config, height: u32) -> u32 {
    let of_height = |share: f32| (share * height as f32).ceil() as u32 + 4;
    let upsampling = |scale: f32| (3.0 / scale).ceil() as u32;
    let filters =
        !matches!(config.aa, AntiAliasing::None | AntiAliasing::Msaa | AntiAliasing::MsaaEdge | AntiAliasing::Ssaa);
    let reaches = [
        (filters, 4),
        (config.technique == Technique::Inferred, upsampling(config.light_scale)),
        (config.particle_scale < 1.0, upsampling(config.particle_scale)),
        // At half size, the occlusion's blur and upsampling reach further.
        (config.ssao, of_height(OCCLUSION_REACH) + 4),
        // The glow's coarse texels add up to a fiftieth of the height.
        (config.glow, of_height(GLOW_REACH + 0.02)),
    ];
    reaches.iter().filter(|(used, _)| *used).map(|(_, reach)| reach).sum::<u32>().next_multiple_of(ALIGNMENT)
}

/// Tiles end where the picture does, so that filters meet the same border as in one frame.
fn spans(whole: u32, most: u32, margin: u32) -> Result<Vec<Span>> {
    let least = 2 * margin + ALIGNMENT;
    ensure!(whole <= most || most >= least, "tiles of {most} pixels are too small: these options need {least}");
    let (mut spans, mut kept_start) = (Vec::new(), 0_u32);
    while kept_start < whole {
        let start = kept_start.saturating_sub(margin);
        let is_last = whole - start <= most;
        let length = if is_last { whole - start } else { most / ALIGNMENT * ALIGNMENT };
        let kept_end = if is_last { whole } else { start + length - margin };
        spans.push(Span { start, length, kept_start, kept_length: kept_end - kept_start });
        kept_start = kept_end;
    }
    Ok(spans)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_keep_each_pixel_once_and_away_from_their_inner_ends() {
        for (whole, most, margin) in (1..200).flat_map(|whole| [(whole, 8, 0), (whole, 27, 8), (whole, 64, 16)]) {
            let mut next = 0;
            for Span { start, length, kept_start, kept_length } in spans(whole, most, margin).unwrap() {
                assert!(length <= most && start % ALIGNMENT == 0 && kept_start == next);
                next += kept_length;
                assert!(start == 0 || kept_start - start >= margin);
                assert!(start + length == whole || start + length - next >= margin);
            }
            assert_eq!(next, whole);
        }
    }
}
