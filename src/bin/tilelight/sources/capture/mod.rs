//! Reads a RenderDoc capture. Nothing is replayed, so it needs no GPU, and the capture may come from any.
//!
//! `renderdoccmd convert` writes the captured calls as XML, and their buffers as a zip file. [`chunks`] reads the
//! calls and [`archive`] the shaders. [`objects`] and [`commands`] translate each call into the records that the layer
//! would have written, and count RenderDoc's event numbers.

mod archive;
mod chunks;
mod commands;
mod objects;

use std::{
    io::ErrorKind,
    path::Path,
    process::{Command, Stdio},
};

use serde_json::json;
use tempfile::TempDir;
use tilelight::unstable::{audit::Recorded, recording::Tracker};

use self::{chunks::Chunks, commands::Commands, objects::Objects};
use super::recording::{Sink, failed_on};
use crate::{
    failure::{Failure, Outcome},
    output::{self, Interruption},
};

pub fn read(path: &Path, sink: Sink) -> Outcome<Recorded> {
    // The converted files can be large, and must go away after Ctrl-C too.
    let interruption = Interruption::catch();
    let folder = TempDir::with_prefix("tilelight-").map_err(failed_on(&std::env::temp_dir()))?;
    let xml = folder.path().join("capture.zip.xml");
    convert(path, &xml)?;

    let mut chunks = Chunks::open(&xml).map_err(failed_on(path))?;
    let (mut objects, mut commands, mut tracker) = (Objects::default(), Commands::default(), Tracker::for_capture());
    let mut presented = Vec::new();
    while let Some(call) = chunks.next_call().map_err(failed_on(path))? {
        if interruption.has_come() {
            return Err(Failure::Failed("interrupted".into()));
        }
        presented.extend(call["presented_image"].as_u64().filter(|image| !presented.contains(image)));
        for record in commands.translate(call).into_iter().flat_map(|call| objects.translate(call)) {
            tracker.feed(record).map_err(failed_on(path))?;
        }
    }
    // A capture is one frame, whatever it waits for on the way.
    let frames = tracker.feed(json!({"call": "vkQueuePresent", "images": presented})).map_err(failed_on(path))?;
    frames.into_iter().chain(tracker.finish()).try_for_each(sink)?;
    let mut recorded = tracker.recorded().1;
    recorded.not_seen.extend(commands.not_seen);
    Ok(recorded)
}

fn convert(capture: &Path, xml: &Path) -> Outcome {
    let mut command = Command::new("renderdoccmd");
    command.args(["convert", "--input-format", "rdc", "--convert-format", "zip.xml", "--output"]).arg(xml);
    command.arg("--filename").arg(std::path::absolute(capture).map_err(failed_on(capture))?);
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    match output::with_default_signals(|| command.spawn()).and_then(|child| child.wait_with_output()) {
        Ok(output) if output.status.success() && xml.exists() => Ok(()),
        Ok(output) => {
            let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
            let cause =
                said.lines().rfind(|line| !line.trim().is_empty()).map_or(output.status.to_string(), String::from);
            Err(failed_on(capture)(format!("RenderDoc cannot open it: {cause}")))
        }
        Err(error) if error.kind() == ErrorKind::NotFound => Err(failed_on(capture)(
            "opening a capture needs RenderDoc's `renderdoccmd` on the PATH: https://renderdoc.org",
        )),
        Err(error) => Err(failed_on(Path::new("renderdoccmd"))(error)),
    }
}
