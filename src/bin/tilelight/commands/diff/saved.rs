//! Reading a profile that an earlier run printed. Only what format 1 promises is required.

use std::path::Path;

use serde::Deserialize;
use serde_json::{Map, Value};
use tilelight::{files, report::BandwidthKind, unstable::audit::Severity};

use crate::{
    failure::{Failure, Outcome},
    measure::{Times, Timing},
    terminal::FORMAT,
};

/// Parts of the names of tilers and their drivers, in lower case, for profiles that do not say `is_tiler`.
const TILER_NAMES: [&str; 9] =
    ["adreno", "turnip", "mali", "immortalis", "powervr", "apple", "honeykrisp", "v3d", "videocore"];

#[derive(Deserialize)]
pub struct SavedProfile {
    pub device: Value,
    #[serde(default)]
    pub phone: Value,
    #[serde(default)]
    pub scene: Value,
    #[serde(default)]
    pub size: Value,
    pub config: Map<String, Value>,
    frames: Option<usize>,
    contention: Option<f64>,
    /// Absent from the document of `shaders`, which has no times, passes or bytes.
    pub frame_ms: Option<Times>,
    pub cpu_ms: Option<Times>,
    pub gpu_ms: Option<Times>,
    #[serde(default)]
    pub passes: Vec<SavedPass>,
    #[serde(default)]
    pub render_passes: Vec<SavedPass>,
    #[serde(default)]
    pub on_this_driver: Value,
    #[serde(default)]
    pub traffic: Value,
    #[serde(default)]
    pub bandwidth: Map<String, Value>,
    pub streamed_bytes: Option<f64>,
    #[serde(default)]
    pub lighting: Value,
    pub shaders: Option<SavedShaders>,
}

#[derive(Deserialize)]
pub struct SavedShaders {
    pub executables: Vec<SavedShader>,
}

#[derive(Deserialize)]
pub struct SavedShader {
    pub pass: String,
    pub shader: String,
    pub spills: Option<f64>,
    pub scratch_bytes: Option<f64>,
}

/// A pass, or a render pass.
#[derive(Deserialize)]
pub struct SavedPass {
    pub name: String,
    /// Absent from a render pass itself.
    render_pass: Option<String>,
    pub gpu_ms: Option<Times>,
    /// Only a render pass has it.
    #[serde(default)]
    pub traffic: Value,
}

#[derive(Deserialize)]
pub struct SavedAudit {
    #[serde(default)]
    pub device: Value,
    #[serde(default)]
    pub size: Value,
    pub bandwidth: Value,
    #[serde(default)]
    pub traffic: Value,
    pub findings: Vec<SavedFinding>,
}

#[derive(Deserialize)]
pub struct SavedFinding {
    pub rule: String,
    pub severity: Severity,
    pub render_pass: String,
    pub attachment: Option<String>,
    pub saves_bytes: u64,
}

pub enum Saved {
    Profile(Box<SavedProfile>),
    Audit(Box<SavedAudit>),
}

impl Saved {
    /// `path` is the JSON, or the folder that `profile -o` or `audit -o` wrote.
    pub fn read(path: &Path) -> Outcome<Self> {
        let [profile, audit] = ["profile.json", "audit.json"].map(|name| path.join(name));
        let in_folder = if audit.exists() && !profile.exists() { audit } else { profile };
        let path = if path.is_dir() { &in_folder } else { path };
        let failed = |cause: String| Failure::Failed(format!("{}: {cause}", path.display()));
        let text = files::read_text(path)?;
        let document: Value =
            serde_json::from_str(&text).map_err(|error| failed(format!("not valid JSON: {error}")))?;
        match document.get("format") {
            Some(format) if *format == FORMAT => {}
            Some(format) => return Err(failed(format!("its format is {format}; this version reads {FORMAT}"))),
            None => return Err(failed("not the JSON of `tilelight profile`: it has no format".into())),
        }
        if document.get("findings").is_some() {
            let audit = serde_json::from_str(&text).map(Self::Audit);
            return audit.map_err(|error| failed(format!("not the JSON of `tilelight audit`: {error}")));
        }
        if ["frame_ms", "shaders"].iter().all(|key| document[key].is_null()) {
            return Err(failed("not the JSON of `tilelight profile` or `shaders`: it has no frame_ms".into()));
        }
        // The text is parsed again, so that an error has a line number.
        let profile = serde_json::from_str(&text).map(Self::Profile);
        profile.map_err(|error| failed(format!("not the JSON of `tilelight profile`: {error}")))
    }
}

impl SavedProfile {
    pub fn device_name(&self) -> &Value {
        self.device.get("name").unwrap_or(&self.device)
    }

    /// Qualifies a wall-clock time, which other programs can lengthen.
    pub fn on_host(&self, times: Times) -> Timing {
        // Without a frame count, only the spread of the times counts as noise.
        Timing { times, frames: self.frames.unwrap_or(usize::MAX), contention: self.contention }
    }

    /// Qualifies a GPU time, which other programs lengthen only if the device is a software driver.
    pub fn on_device(&self, times: Times) -> Timing {
        Timing { contention: self.contention.filter(|_| self.device["kind"] == "cpu"), ..self.on_host(times) }
    }

    pub fn is_from_tiler(&self) -> bool {
        self.device["is_tiler"].as_bool().unwrap_or_else(|| {
            let names = format!("{} {}", self.device_name(), self.device["driver"]).to_lowercase();
            self.device["lazy_memory"] == true || TILER_NAMES.iter().any(|name| names.contains(name))
        })
    }

    /// Whether a pass has a time from timestamps inside a tiler's render pass, as older profiles do. Such times
    /// charge the first pass with the work of all.
    pub fn is_misattributed(&self, pass: &SavedPass) -> bool {
        let siblings = self.passes.iter().filter(|other| other.render_pass == pass.render_pass);
        pass.gpu_ms.is_some() && siblings.count() > 1 && self.is_from_tiler()
    }

    /// The sum of the bytes that the driver moves, if it is a tiler's.
    pub fn bytes_on_this_driver(&self) -> Option<f64> {
        let bandwidth = &self.on_this_driver["bandwidth"];
        let total = BandwidthKind::ALL.iter().filter_map(|kind| bandwidth[kind.key()].as_f64()).sum();
        (self.on_this_driver["is_tiler"] == true).then_some(total)
    }

    /// Whether its driver merges subpasses and why, if it says.
    pub fn merge_verdict(&self) -> Option<String> {
        let [driver, merges, reason] = ["driver", "merges", "reason"].map(|key| self.on_this_driver[key].as_str());
        Some(format!("Does this driver ({}) merge subpasses? {}: {}.", driver?, merges?, reason?))
    }
}

pub fn named<'a>(passes: &'a [SavedPass], name: &str) -> Option<&'a SavedPass> {
    passes.iter().find(|pass| pass.name == name)
}

/// The sum of the reads and writes in a `traffic`, or in a part of one.
pub fn read_and_written(bytes: &Value) -> Option<f64> {
    Some(bytes["read_bytes"].as_f64()? + bytes["write_bytes"].as_f64()?)
}
