//! The sources of `audit`: the layer, its recordings and RenderDoc's captures.

mod captures;
mod layer;
mod others;
mod own_frames;
mod runs;

use std::{path::PathBuf, process::Command, sync::LazyLock};

use serde_json::Value;
use tilelight::unstable::{audit::Recorded, recording::Tracker};

use crate::{
    programs,
    support::{Desk, Run},
};

/// The program in calls/.
static CALLS: LazyLock<PathBuf> = LazyLock::new(|| programs::built_example("calls"));

/// What the tracker makes of a recording.
struct Tracked {
    frames: Vec<Value>,
    recorded: Recorded,
    pictures: Vec<u64>,
}

impl Tracked {
    fn of(recording: &str) -> Self {
        let mut tracker = Tracker::new(0);
        let records = recording.lines().map(|line| serde_json::from_str(line).unwrap());
        let mut frames: Vec<_> = records.flat_map(|record| tracker.feed(record).unwrap()).collect();
        frames.extend(tracker.finish());
        frames.iter().for_each(|frame| frame.check().unwrap());
        let frames = frames.iter().map(|frame| serde_json::to_value(frame).unwrap()).collect();
        Self { frames, recorded: tracker.recorded().1, pictures: tracker.pictures }
    }

    /// The work of the last frame, with each image's name in place of its index.
    fn last_work(&self) -> Value {
        fn name_images(value: &mut Value, images: &Value) {
            if let Some(index) = value["image"].as_u64() {
                value["image"] = images[index as usize]["name"].clone();
            }
            match value {
                Value::Array(items) => items.iter_mut().for_each(|it| name_images(it, images)),
                Value::Object(members) => members.values_mut().for_each(|it| name_images(it, images)),
                _ => {}
            }
        }
        let frame = self.frames.last().unwrap();
        let mut work = frame["work"].clone();
        name_images(&mut work, &frame["images"]);
        work
    }
}

/// Runs a program with the layer installed and switched on by hand, and returns the recording. With `is_validated`,
/// the validation layer sits below it, and checks what the program and the layer do.
fn record(desk: &Desk, program: &mut Command, is_validated: bool) -> String {
    desk.run("audit --install-layer layer").succeeds();
    _ = std::fs::remove_file(desk.path("run.tlrec"));
    let layers = ["VK_LAYER_TILELIGHT_audit", "VK_LAYER_KHRONOS_validation"];
    program.env("VK_INSTANCE_LAYERS", layers[..1 + usize::from(is_validated)].join(":"));
    program.env("VK_ADD_LAYER_PATH", desk.path("layer")).env("TILELIGHT_RECORDING", "run.tlrec");
    program.env("VK_KHRONOS_VALIDATION_VALIDATE_SYNC", "true").env("VK_KHRONOS_VALIDATION_REPORT_FLAGS", "error,info");
    let Run { stdout, stderr, .. } = Run::of(program).succeeds();
    assert_eq!(stdout.contains("Validation Information"), is_validated, "{stdout}");
    assert!(!stdout.contains("Validation Error") && !stderr.contains("tilelight:"), "{stdout}{stderr}");
    desk.read("run.tlrec")
}

fn calls(desk: &Desk, arguments: &str) -> Command {
    let mut command = desk.program(CALLS.to_str().unwrap());
    command.args(arguments.split_whitespace());
    command
}

/// The loads, the stores and the sampled targets in a `bandwidth`.
fn bytes(holder: &Value) -> [u64; 3] {
    let keys = ["attachment_load_bytes", "attachment_store_bytes", "sampled_target_bytes"];
    keys.map(|key| holder["bandwidth"][key].as_u64().unwrap())
}
