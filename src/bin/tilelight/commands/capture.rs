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
    failure::{Failure, Outcome},
    measure::{self, Setting, Traffic},
    output,
    stage::Stage,
    terminal::{self, plain},
};

const EXAMPLES: &str = "\
Examples:
  tilelight capture level.glb -o level.rdc
  tilelight capture level.glb --aa msaa-edge --keep-attachments -o edges.rdc && qrenderdoc edges.rdc";

/// The first frame uploads the scene, and the second lets go of what that took.
const LEAST_WARM_UP: u32 = 2;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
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
struct Captured {
    output: String,
    #[serde(flatten)]
    setting: Setting,
    config: Config,
    bandwidth: Traffic,
}

pub fn run(Arguments { output: path, frames, run }: &Arguments, json: bool) -> Outcome {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rdc")) {
        return Err(Failure::Usage(format!("{}: the output must be .rdc", path.display())));
    }
    RenderDoc::load()?;
    let mut stage = Stage::load(run)?;
    let frames = frames.unwrap_or(measure::frames_to_converge(&stage.config.resolved()?).max(LEAST_WARM_UP + 1));
    output::check_file(path)?;

    let (captured, bytes) = run.device.with_gpu(|gpu| {
        let mut renderdoc = RenderDoc::attach()?;
        let mut offscreen = Offscreen::new(gpu, &stage.config, run.size, PixelFormat::Srgb8)?;
        let config = measure::metered(&mut offscreen, &stage.scene, &stage.config)?;
        offscreen.set_config(&config)?;
        // The frames lead up to `--time`, so that the last has the uploads and the motion of a scene that moves.
        for frame in 1 - i64::from(frames)..0 {
            stage.pose_at_frame(frame)?;
            offscreen.frame(&stage.scene, Measure::Nothing)?;
        }
        stage.pose_at_frame(0)?;
        let comments = comments(&stage.name, &config);
        let bytes = to_bytes(&mut renderdoc, &comments, || offscreen.frame(&stage.scene, Measure::Nothing))?;
        offscreen.take_warnings().iter().for_each(terminal::warn);

        let ledger = measure::preview(&offscreen, &config, &stage.scene, run.size)?.bandwidth;
        let captured = Captured {
            output: path.to_string_lossy().into_owned(),
            setting: Setting::new(Some(gpu), &stage, run.size),
            config: measure::as_reported(&config)?,
            bandwidth: Traffic { ledger, immediate_mode_bytes: None },
        };
        Ok((captured, bytes))
    })?;

    output::write_file(path, &bytes)?;
    terminal::present(json, &captured, |it| {
        let (title, traffic) = (
            sections::title(&it.setting, &it.config),
            sections::traffic(&it.bandwidth, run.size, crate::reports::DEFAULT_FPS),
        );
        let hint = if it.config.keep_attachments {
            ""
        } else {
            " Transient attachments are undefined in it without --keep-attachments."
        };
        format!("{title}{traffic}\nWrote {}.{hint}", plain(&it.output))
    })
}

/// What RenderDoc shows on opening the capture.
pub fn comments(scene: &str, config: &Config) -> String {
    format!("tilelight {}: {scene} {}", env!("CARGO_PKG_VERSION"), as_flags(&config.changes_from(&Config::default())))
}

/// The capture of what `work` submits. RenderDoc writes its file bit by bit, so it gets a folder that goes away.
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
