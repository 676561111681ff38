//! `audit`: the ledger and its advice for another program's frames.

mod text;

use std::{
    env,
    ffi::OsString,
    fs::File,
    io::Read,
    iter,
    path::{Path, PathBuf},
};

use clap::{ArgGroup, Args};
use serde::Serialize;
use tilelight::{
    Config,
    config::GpuModel,
    unstable::{
        FrameDescription,
        audit::{Audit, Auditor, Proof, Recorded, Severity},
    },
};

use crate::{
    arguments::values,
    failure::{Failure, Outcome},
    output,
    reports::{self, DEFAULT_FPS},
    sources::{self, Run},
    terminal::{self, units},
};

const USAGE: &str = "\
tilelight audit [OPTIONS] -- <PROGRAM> [ARGUMENTS]...
       tilelight audit [OPTIONS] <FILE>
       tilelight audit --install-layer <DIR>";

const EXAMPLES: &str = "\
Examples:
  tilelight audit -o report -- ./game --level 3
  tilelight audit frame.rdc
  tilelight audit --fail-on waste --max-bytes 40MB --frames 100 -- ./game
  tilelight audit --prove --frames 10 -- ./game

Exits 1 only if a limit that was asked for is broken, or the audit itself failed.";

#[derive(Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES, group = ArgGroup::new("source").required(true))]
pub struct AuditArgs {
    /// A RenderDoc capture, or a recording that the layer wrote.
    #[arg(value_name = "FILE", group = "source")]
    file: Option<PathBuf>,
    /// The program to run, and its arguments.
    #[arg(value_name = "PROGRAM", last = true, group = "source")]
    program: Vec<OsString>,
    /// Write the Vulkan layer into this folder, to record a program that `audit` cannot start.
    #[arg(long, value_name = "DIR", group = "source")]
    install_layer: Option<PathBuf>,
    /// Write index.html and audit.json to this folder.
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Pass over this many frames first.
    #[arg(long, value_name = "N", default_value_t = 0)]
    skip: u64,
    /// Stop after this many frames, and end the program.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    frames: Option<u64>,
    /// Exit 1 if there is a finding of this severity or a graver one.
    #[arg(long, value_name = "SEVERITY")]
    fail_on: Option<Severity>,
    /// Exit 1 if the median frame's loads, stores and sampled targets are over this, such as 40MB.
    #[arg(long, value_name = "BYTES", value_parser = values::bytes)]
    max_bytes: Option<u64>,
    /// Run the program again with what the findings would discard poisoned, and compare its pictures.
    #[arg(long, conflicts_with_all = ["file", "install_layer"])]
    prove: bool,
    /// Whose memory system `traffic` is priced for: auto, mali, adreno, powervr, apple or immediate.
    #[arg(long, value_name = "FAMILY", default_value = "auto", value_parser = gpu_model)]
    gpu_model: GpuModel,
    /// The frame rate to quote GB/s at.
    #[arg(long, value_name = "HZ", default_value_t = DEFAULT_FPS, value_parser = values::positive)]
    fps: f64,
}

#[derive(Serialize)]
struct AuditDocument {
    /// The program with its arguments, or the file.
    source: String,
    device: String,
    /// The area of the median frame's last render pass, which is usually the screen.
    size: [u32; 2],
    /// How the program ended, unless it ended well.
    ending: Option<String>,
    saves_bytes: u64,
    #[serde(flatten)]
    audit: Audit,
    not_counted: Vec<&'static str>,
    broken_limits: Vec<String>,
}

pub fn run(arguments: &AuditArgs, json: bool) -> Outcome {
    if let Some(folder) = &arguments.install_layer {
        let manifest = sources::install(folder)?.display().to_string();
        return terminal::present(json, &serde_json::json!({ "manifest": manifest }), |_| terminal::plain(&manifest));
    }
    arguments.output.as_deref().map(output::check_folder).transpose()?;
    let &AuditArgs { skip, frames, .. } = arguments;
    let run = Run { program: arguments.program.clone(), skip, frames, stdout_to_stderr: json };
    let mut auditor = Auditor::default();
    let recorded = record(arguments, &run, &mut auditor)?;
    let mut audit = auditor.finish(&recorded, arguments.gpu_model)?;
    let device = check_something_was_seen(arguments, &recorded, &audit)?;
    recorded.ending.iter().for_each(terminal::warn);
    if arguments.prove {
        // A program that was stopped by hand would never end by itself.
        prove(&Run { frames: frames.or(recorded.ending.as_ref().map(|_| audit.frames)), ..run }, &mut audit)?;
    }

    let document = AuditDocument {
        source: arguments.source(),
        device,
        size: audit.render_passes.last().map_or([1; 2], |render_pass| render_pass.size),
        ending: recorded.ending,
        saves_bytes: audit.saves_bytes(),
        not_counted: not_counted(audit.traffic.gpu_model),
        broken_limits: broken_limits(arguments, &audit),
        audit,
    };
    if let Some(folder) = &arguments.output {
        reports::write_audit(folder, &terminal::to_json(&document)?, arguments.fps)?;
    }
    // The program may have been ended in the middle of a line.
    let gap = if arguments.program.is_empty() { "" } else { "\n" };
    terminal::present(json, &document, |document| gap.to_owned() + &text::of(document, arguments.fps))?;
    if document.broken_limits.is_empty() { Ok(()) } else { Err(Failure::Failed(document.broken_limits.join("; "))) }
}

impl AuditArgs {
    fn source(&self) -> String {
        let words = self.file.iter().map(|file| file.as_os_str()).chain(self.program.iter().map(OsString::as_os_str));
        words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
    }
}

/// The traffic that depends on what draws and dispatches touch, which no record of calls shows.
fn not_counted(model: GpuModel) -> Vec<&'static str> {
    let of_model = if model == GpuModel::Immediate { "each draw's tests, blends and writes" } else { "binning" };
    vec!["material textures", "geometry", of_model, "the buffers and images of compute shaders"]
}

fn gpu_model(text: &str) -> tilelight::Result<GpuModel> {
    let mut config = Config::default();
    config.set("gpu_model", text).map(|()| config.gpu_model)
}

fn record(arguments: &AuditArgs, run: &Run, auditor: &mut Auditor) -> Outcome<Recorded> {
    let Some(file) = &arguments.file else { return sources::run(run, &mut |frame| auditor.add(frame)) };
    if is_program(file) {
        return Err(Failure::Usage(format!("{0} is a program: run it with `tilelight audit -- {0}`", file.display())));
    }
    let (wanted, mut number) = (run.skip..run.skip.saturating_add(run.frames.unwrap_or(u64::MAX)), 0);
    sources::read(file, &mut |frame: FrameDescription| {
        let is_wanted = wanted.contains(&number);
        number += u64::from(!frame.work.is_empty());
        if is_wanted { auditor.add(frame) } else { Ok(()) }
    })
}

/// Whether the `--` before a program was forgotten.
fn is_program(file: &Path) -> bool {
    let folders = env::var_os("PATH").unwrap_or_default();
    let on_path = env::split_paths(&folders).map(|folder| folder.join(file));
    let mut start = [0; 4];
    let found = iter::once(file.into()).chain(on_path).find_map(|path: PathBuf| File::open(path).ok());
    found.is_some_and(|mut it| it.read_exact(&mut start).is_ok())
        && matches!(&start, b"\x7fELF" | [b'#', b'!', ..] | [b'M', b'Z', ..])
}

/// Returns the device's name. An audit of nothing must not pass for a clean one.
fn check_something_was_seen(arguments: &AuditArgs, recorded: &Recorded, audit: &Audit) -> Outcome<String> {
    let cause = match &recorded.device {
        Some(device) if audit.frames > 0 => return Ok(device.clone()),
        Some(_) if arguments.skip > 0 => format!("has no frame after the {} that --skip passes over", arguments.skip),
        Some(_) => "opened a Vulkan device, but submitted no work".into(),
        None => "never used Vulkan".into(),
    };
    let ending = recorded.ending.as_ref().map(|ending| format!(" ({ending})")).unwrap_or_default();
    Err(Failure::Failed(format!("{} {cause}{ending}", arguments.source())))
}

fn prove(run: &Run, audit: &mut Audit) -> Outcome {
    let (tried, others): (Vec<_>, Vec<_>) = audit.findings.iter_mut().partition(|it| !it.trial.poisons.is_empty());
    let trials: Vec<_> = tried.iter().map(|finding| finding.trial.clone()).collect();
    tried.into_iter().zip(sources::prove(run, &trials)?).for_each(|(finding, proof)| finding.settle(proof));
    for finding in others.into_iter().filter(|finding| finding.severity == Severity::Waste) {
        finding.settle(Proof::Undecidable("its fix is more than a discard, and a trial can only discard".into()));
    }
    audit.sort_findings();
    Ok(())
}

fn broken_limits(arguments: &AuditArgs, audit: &Audit) -> Vec<String> {
    let findings = arguments.fail_on.and_then(|least| {
        let count = audit.findings.iter().filter(|finding| finding.severity >= least).count();
        (count > 0).then(|| format!("--fail-on {}: {}", least.name(), units::counted(count, "finding")))
    });
    let total = audit.bandwidth.total();
    let bytes = arguments.max_bytes.filter(|most| total > *most).map(|most| {
        format!("--max-bytes {}: the median frame moves {} bytes", units::grouped(most), units::grouped(total))
    });
    findings.into_iter().chain(bytes).collect()
}
