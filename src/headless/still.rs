//! Whole pictures: metered, converged, accumulated and tiled.

use super::{Gpu, Offscreen, Picture, PixelFormat, offscreen::exposure_in_target, picture::Mean, tiles};
use crate::{
    Config, Result, Scene,
    config::Exposure,
    embed::{Measure, Region},
    error::ensure,
    gpu::host::Shot,
};

/// In a larger picture, 32-bit floats no longer separate the positions of neighbouring pixels well enough.
const LONGEST_SIDE: u32 = 1 << 18;
const MOST_ACCUMULATED: u32 = 1 << 16;

/// One picture to make. Start from [`Still::new`] and set fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Still<'a> {
    /// Up to 262,144 pixels a side, whatever the device. It is each view's, and two views lie side by side.
    pub size: [u32; 2],
    /// Whether the pixels are sRGB bytes or radiance.
    pub format: PixelFormat,
    /// Frames rendered before the last is read, for `temporal`. 1 by default.
    pub frames: u32,
    /// Jittered pictures averaged, in linear light and after any tone mapping: up to 65,536. 1 by default.
    pub accumulate: u32,
    /// Tiles are at most this wide and high. By default the device's limit, or 4096 for a picture beyond 8K.
    pub max_tile: Option<u32>,
    /// Is called after each frame, with the number of frames done and the total.
    pub progress: Option<&'a dyn Fn(usize, usize)>,
}

impl Still<'_> {
    /// A picture of one frame.
    pub fn new(size: [u32; 2], format: PixelFormat) -> Self {
        Self { size, format, frames: 1, accumulate: 1, max_tile: None, progress: None }
    }

    fn check(&self) -> Result<()> {
        let [width, height] = self.size;
        ensure!(
            self.size.iter().all(|side| (1..=LONGEST_SIDE).contains(side)),
            "a picture cannot be {width}x{height}: each side is from 1 to {LONGEST_SIDE}"
        );
        ensure!(self.frames > 0, "a picture needs at least one frame");
        ensure!(
            (1..=MOST_ACCUMULATED).contains(&self.accumulate),
            "{} pictures cannot be accumulated: expected 1 to {MOST_ACCUMULATED}",
            self.accumulate
        );
        Ok(())
    }
}

/// Makes an [`Offscreen`], and renders one picture with [`Offscreen::still`].
pub fn render(gpu: &Gpu, scene: &Scene, config: &Config, still: &Still) -> Result<Picture> {
    Offscreen::new(gpu, config, [1, 1], still.format)?.still(scene, still)
}

impl Offscreen {
    /// A whole picture: meters if the exposure is `auto`, converges, accumulates, and tiles what is too large.
    ///
    /// The scene stands still, so nothing is blurred by motion. Later frames have the options, size and format that
    /// they had before.
    pub fn still(&mut self, scene: &Scene, still: &Still) -> Result<Picture> {
        still.check()?;
        self.with_temporary_settings(|offscreen| offscreen.render_tiles(scene, still))
    }

    fn render_tiles(&mut self, scene: &Scene, still: &Still) -> Result<Picture> {
        let mut config = self.config.clone();
        let views = config.views;
        let of_all_views = |[width, height]: [u32; 2]| [views * width, height];
        let mut whole = Picture::black(of_all_views(still.size), still.format)?;
        let tiles = tiles::cut(still.size, &config, self.canvas.gpu().info().max_size, still.max_tile)?;
        if config.exposure == Exposure::Auto && config.show.is_radiance() {
            config.exposure = Exposure::Fixed(self.meter_at_size(scene, still.size)?);
        }
        self.canvas.set_config(&config)?;

        let jitters = jitters(still.accumulate);
        let total = (tiles.len() * jitters.len()).saturating_mul(still.frames as usize);
        let mut done = 0;
        for [x, y] in &tiles {
            let size = [x.length, y.length];
            self.set_canvas_target(size, still.format)?;
            let region = (tiles.len() > 1).then(|| Region::new([x.start as i32, y.start as i32], still.size));
            let mut converged = |jitter| {
                for frame in 0..still.frames {
                    self.canvas.draw(scene, Shot { measure: Measure::Nothing, cut: frame == 0, jitter, region })?;
                    done += 1;
                    still.progress.inspect(|progress| progress(done, total));
                }
                self.read(exposure_in_target(&config))
            };
            let tile = if let [jitter] = jitters[..] {
                converged(jitter)?
            } else {
                let mut mean = Mean::new(of_all_views(size))?;
                for &jitter in &jitters {
                    mean.add(&converged(jitter)?);
                }
                mean.finish(still.format)?
            };
            for view in 0..views {
                let from = [view * x.length + x.kept_start - x.start, y.kept_start - y.start];
                let to = [view * still.size[0] + x.kept_start, y.kept_start];
                whole.paste(&tile, from, to, [x.kept_length, y.kept_length]);
            }
        }
        Ok(whole)
    }
}

/// Offsets within a pixel: a golden-ratio lattice, snapped so that each of `count` rows and columns holds one. Their
/// mean is the centre for any count.
fn jitters(count: u32) -> Vec<[f32; 2]> {
    let height = |column: &u32| (f64::from(*column) * 0.618_033_988_749_895 + 0.5).fract();
    let mut columns: Vec<_> = (0..count).collect();
    columns.sort_by(|a, b| height(a).total_cmp(&height(b)));
    let centred = |index: u32| (index as f32 + 0.5) / count as f32 - 0.5;
    columns.into_iter().zip(0..).map(|(column, row)| [centred(column), centred(row)]).collect()
}
