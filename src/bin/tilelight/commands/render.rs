//! `render`: one picture.

use std::path::PathBuf;

use clap::Args;
use serde::Serialize;
use tilelight::{
    Config,
    config::AntiAliasing,
    embed::Measure,
    headless::{Offscreen, Picture, PixelFormat, Still},
};

use crate::{
    arguments::{RunArgs, values},
    device,
    failure::{Failure, Outcome},
    measure::{self, Conditions, Purpose},
    output,
    terminal::{self, ProgressLine, plain, units},
    workload::Workload,
};

const EXAMPLES: &str = "\
Examples:
  tilelight render level.glb -o level.png
  tilelight render builtin:showcase --size 3840x2160 --accumulate 64 -o poster.png
  tilelight render level.glb --eye -8,2,0 --target 0,2,0 --show normals -o normals.exr";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct RenderArgs {
    /// A .png (tone-mapped, sRGB) or an .exr (linear radiance, the exposure divided out).
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Frames to render before the last is saved [default: 16 with --aa temporal, else 1].
    #[arg(long, value_name = "N", value_parser = values::count)]
    frames: Option<u32>,
    /// Average this many jittered pictures.
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = values::count)]
    accumulate: u32,
    /// Render in tiles of at most this many pixels a side [default: only past the device's limit].
    #[arg(long, value_name = "PIXELS", value_parser = values::count)]
    max_tile: Option<u32>,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Serialize)]
struct RenderDocument {
    output: String,
    #[serde(flatten)]
    conditions: Conditions,
    config: Config,
    frames: u32,
    accumulate: u32,
}

pub fn run(arguments: &RenderArgs, json: bool) -> Outcome {
    let RenderArgs { output: path, run, accumulate, .. } = arguments;
    let format = PixelFormat::of_file(path);
    let format =
        format.ok_or_else(|| Failure::Usage(format!("{}: the output must be .png or .exr", path.display())))?;
    let mut workload = Workload::load(run)?;
    let resolved = workload.config.resolved()?;
    output::check_file(path)?;

    let mut still = Still::new(run.size, format);
    still.frames = arguments.frames.unwrap_or(measure::frames_to_converge(&resolved));
    (still.accumulate, still.max_tile) = (*accumulate, arguments.max_tile);
    let (picture, conditions, config) = device::with_gpu(&run.device.options(), |gpu| {
        let mut offscreen = Offscreen::new(gpu, &workload.config, metering_size(run.size), format)?;
        let config = measure::metered(&mut offscreen, &workload.scene, &workload.config)?;
        offscreen.set_config(&config)?;
        let fits = run.size.iter().zip(gpu.info().max_size).all(|(side, most)| *side <= most);
        let is_one_frame = fits && still.accumulate == 1 && still.max_tile.is_none();
        let blurs = resolved.motion_blur && workload.is_animated();
        let picture = if blurs && is_one_frame {
            render_with_motion(&mut offscreen, &mut workload, &still, resolved.aa == AntiAliasing::Temporal)?
        } else {
            if blurs {
                terminal::warn("an accumulated or tiled picture has no motion blur");
            }
            let progress = ProgressLine::new("Rendering", 0);
            let report = |done, total| progress.set(done, total);
            let mut still = still;
            still.progress = Some(&report);
            offscreen.still(&workload.scene, &still)?
        };
        offscreen.take_warnings().iter().for_each(terminal::warn);
        let mut conditions = Conditions::new(Some(gpu), &workload, run.size);
        conditions.warnings.extend(measure::warn_of_view(
            &mut offscreen,
            &workload,
            &config,
            &picture,
            Purpose::Picture,
        )?);
        Ok((picture, conditions, measure::as_reported(&config)?))
    })?;

    output::write_picture(path, &picture)?;
    let output = path.to_string_lossy().into_owned();
    let rendered = RenderDocument { output, conditions, config, frames: still.frames, accumulate: *accumulate };
    terminal::present(json, &rendered, |it| {
        let exposure = it.config.exposure.factor();
        format!("Wrote {}: {}, exposure {exposure}", plain(&it.output), units::dimensions(picture.size()))
    })
}

/// A size with the picture's aspect ratio that any device can hold, for metering the exposure.
fn metering_size(size: [u32; 2]) -> [u32; 2] {
    let reduction = size[0].max(size[1]).div_ceil(2048);
    size.map(|side| side.div_ceil(reduction))
}

/// Plays the frames that lead up to `--time`, since motion is the difference from the frame before.
fn render_with_motion(
    offscreen: &mut Offscreen,
    workload: &mut Workload,
    still: &Still,
    has_history: bool,
) -> Outcome<Picture> {
    let earlier = if has_history { i64::from(still.frames - 1).max(1) } else { 1 };
    let progress = ProgressLine::new("Rendering", earlier as usize + 1);
    offscreen.resize(still.size, still.format)?;
    for frame in -earlier..=0 {
        workload.pose_at_frame(frame)?;
        offscreen.frame(&workload.scene, Measure::Nothing)?;
        progress.step();
    }
    Ok(offscreen.picture()?)
}
