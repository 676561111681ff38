//! `capture`: one steady frame as a RenderDoc capture.

use std::{
    fs,
    path::{Path, PathBuf},
};

use clap::Args;
use serde::Serialize;
use tempfile::TempDir;
use tilelight::{
    Config,
    embed::Measure,
    headless::{Offscreen, PixelFormat, unstable::RenderDoc},
};

use super::sections;
use crate::{
    arguments::{RunArgs, as_flags, values},
    device,
    failure::{Failure, Outcome},
    measure::{self, Conditions, FrameBytes, Purpose},
    output,
    terminal::{self, plain},
    workload::Workload,
};

const EXAMPLES: &str = "\
Examples:
  tilelight capture level.glb -o level.rdc
  tilelight capture level.glb --aa msaa-edge --keep-attachments -o edges.rdc && qrenderdoc edges.rdc";

/// The first frame uploads the scene, and the second frees the staging memory.
const LEAST_WARM_UP: u32 = 2;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct CaptureArgs {
    /// The capture to write.
    #[arg(short, long, value_name = "FILE.rdc")]
    output: PathBuf,
    /// Frames to render, of which the last is captured [default: 16 with --aa temporal, else 3].
    #[arg(long, value_name = "N", value_parser = values::count)]
    frames: Option<u32>,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Serialize)]
struct CaptureDocument {
    output: String,
    #[serde(flatten)]
    conditions: Conditions,
    config: Config,
    #[serde(flatten)]
    bytes: FrameBytes,
}

pub fn run(CaptureArgs { output: path, frames, run }: &CaptureArgs, json: bool) -> Outcome {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rdc")) {
        return Err(Failure::Usage(format!("{}: the output must be .rdc", path.display())));
    }
    RenderDoc::load()?;
    let mut workload = Workload::load(run)?;
    let frames = frames.unwrap_or(measure::frames_to_converge(&workload.config.resolved()?).max(LEAST_WARM_UP + 1));
    output::check_file(path)?;

    let (captured, bytes) = device::with_gpu(&run.device.options(), |gpu| {
        let mut renderdoc = RenderDoc::attach()?;
        let mut offscreen = Offscreen::new(gpu, &workload.config, run.size, PixelFormat::Srgb8)?;
        let config = measure::metered(&mut offscreen, &workload.scene, &workload.config)?;
        // A capture is for looking at every pass, so none is spared.
        let mut redrawing = config.clone();
        redrawing.keep_maps = false;
        offscreen.set_config(&redrawing)?;
        // The frames lead up to `--time`, so that the last has the uploads and the motion of a scene that moves.
        for frame in 1 - i64::from(frames)..0 {
            workload.pose_at_frame(frame)?;
            offscreen.frame(&workload.scene, Measure::Nothing)?;
        }
        workload.pose_at_frame(0)?;
        let comments = comments(&workload.name, &config);
        let bytes = to_bytes(&mut renderdoc, &comments, || offscreen.frame(&workload.scene, Measure::Nothing))?;
        offscreen.take_warnings().iter().for_each(terminal::warn);
        let (mut conditions, picture) = (Conditions::new(Some(gpu), &workload, run.size), offscreen.picture()?);
        let warning = measure::warn_of_view(&mut offscreen, &workload, &config, &picture, Purpose::Measurement)?;
        conditions.warnings.extend(warning);

        let plan = measure::preview(&offscreen, &config, &workload.scene, run.size)?;
        let captured = CaptureDocument {
            output: path.to_string_lossy().into_owned(),
            conditions,
            config: measure::as_reported(&config)?,
            bytes: FrameBytes::of(&plan, None),
        };
        Ok((captured, bytes))
    })?;

    output::write_file(path, &bytes)?;
    terminal::present(json, &captured, |it| {
        let (title, traffic) = (
            sections::title(&it.conditions, &it.config),
            sections::bandwidth(&it.bytes, run.size, it.config.views, crate::reports::DEFAULT_FPS),
        );
        let hint = if it.config.keep_attachments {
            ""
        } else {
            " Transient attachments are undefined in it without --keep-attachments."
        };
        format!("{title}{traffic}\nWrote {}.{hint}", plain(&it.output))
    })
}

/// The comment that RenderDoc shows when the capture is opened.
pub fn comments(scene: &str, config: &Config) -> String {
    format!("tilelight {}: {scene} {}", env!("CARGO_PKG_VERSION"), as_flags(&config.changes_from(&Config::default())))
}

/// Captures what `work` submits. RenderDoc writes its file piece by piece, so it is given a temporary folder.
pub fn to_bytes<T>(
    renderdoc: &mut RenderDoc,
    comments: &str,
    work: impl FnOnce() -> tilelight::Result<T>,
) -> Outcome<Vec<u8>> {
    let failed = |path: &Path, error| Failure::Failed(format!("{}: {error}", path.display()));
    let folder = TempDir::with_prefix("tilelight-").map_err(|error| failed(&std::env::temp_dir(), error))?;
    renderdoc.write_into(folder.path())?;
    let (_, file) = renderdoc.capture(comments, work)?;
    fs::read(&file).map_err(|error| failed(&file, error))
}
