//! `profile`: the time, counts and bytes of each pass.

use clap::Args;
use serde::Serialize;
use tilelight::report::Memory;

use super::{sections, traffic};
use crate::{
    arguments::{RunArgs, values},
    failure::Outcome,
    measure::{Bench, Conditions, ImageError, Profile, ReferenceArgs, ReferencePicture, Times, WorstFrame},
    reports::{Report, ReportArgs},
    terminal::{self, ProgressLine, TextTable, bold, dim, heading, plain, units},
    workload::Workload,
};

const EXAMPLES: &str = "\
Examples:
  tilelight profile level.glb --add-lights 1000 --frames 100
  tilelight profile --aa msaa-edge -o report --trace trace.json
  tilelight profile level.glb --json > today.json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct ProfileArgs {
    /// Frames to time.
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = values::count)]
    frames: u32,
    /// Frames to render first, which are left out.
    #[arg(long, value_name = "N", default_value_t = 3)]
    warmup: u16,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    reference: ReferenceArgs,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Serialize)]
struct ProfileDocument<'a> {
    #[serde(flatten)]
    conditions: Conditions,
    #[serde(flatten)]
    profile: &'a Profile,
    /// `None` if no shadow map or probe was kept, so that the timed frames are the worst.
    worst_frame: Option<WorstFrame>,
    /// Measured only for a report's folder, since the reference takes a while.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<ImageError>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    references: &'a [ReferencePicture],
}

pub fn run(ProfileArgs { frames, warmup, report, reference, run }: &ProfileArgs, json: bool) -> Outcome {
    let workload = Workload::load(run)?;
    let config = workload.config.clone();
    config.resolved()?;
    report.check()?;
    Bench::run(run, workload, reference.policy(std::slice::from_ref(&config), true)?, |bench| {
        let mut trial = bench.start_trial(&config, Vec::new())?;
        let progress = ProgressLine::new("Profiling", *frames as usize);
        bench.time(&mut trial, (*warmup).into(), *frames, &|| progress.step())?;
        let worst_frame = bench.time_worst_frame(&trial.recording)?;
        drop(progress);
        if report.output.is_some() {
            bench.render_pictures(&mut trial)?;
        }
        let measured = bench.finish(trial)?;
        let (profile, references) = (&measured.profile, &bench.references[..]);
        let profiled =
            ProfileDocument { conditions: bench.conditions(), profile, worst_frame, error: measured.error, references };
        // The measurements are printed even if the report cannot be saved.
        let saved = Report { command: "profile", results: std::slice::from_ref(&measured), references }
            .write(report, &profiled);
        terminal::present(json, &profiled, |it| {
            [
                sections::title(&it.conditions, &profile.config),
                traffic::summary(&profile.bytes, profile.render_passes.iter().map(|pass| &pass.plan), report.fps),
                times(profile),
                it.worst_frame.as_ref().map(|worst| worst_times(worst, profile)).unwrap_or_default(),
                sections::bandwidth(&profile.bytes, run.size, profile.config.views, report.fps),
                traffic::assets(&profile.bytes),
                totals(profile),
            ]
            .concat()
        })?;
        saved
    })
}

fn times(profile: &Profile) -> String {
    let frame = profile.frame_ms.median;
    let mut table = TextTable::new(&["", ">median", ">min", ">p95", ">max", ">split run", ">samples", ">draws", ""]);
    let mut row = |name: String, times: Option<Times>, of_pass: [String; 3], has_bar: bool| {
        let figures = match times {
            Some(it) => [it.median, it.min, it.p95, it.max].map(|time| units::milliseconds(time, frame)),
            None => [units::UNKNOWN, "", "", ""].map(String::from),
        };
        let [median, rest @ ..] = figures;
        let bar = times.filter(|_| has_bar).map(|times| units::bar(times.median / frame));
        table.row([name, median].into_iter().chain(rest.map(dim)).chain(of_pass).chain(bar));
    };
    row(bold("frame"), Some(profile.frame_ms), Default::default(), false);
    row(bold("CPU"), Some(profile.cpu_ms), Default::default(), false);
    for (name, times) in profile.cpu.parts() {
        row(format!("  {name}"), Some(times), Default::default(), true);
    }
    row(bold("GPU"), profile.gpu_ms, Default::default(), false);
    for render_pass in &profile.render_passes {
        let passes: Vec<_> = profile.passes.iter().filter(|pass| pass.render_pass == render_pass.plan.name).collect();
        if passes.len() > 1 {
            let name = format!("  render pass {}", plain(&render_pass.plan.name));
            row(name, render_pass.gpu_ms, Default::default(), passes.iter().all(|pass| pass.gpu_ms.is_none()));
        }
        for pass in &passes {
            let share = pass.split_share.map(|share| format!("{:.0}%", 100.0 * share)).unwrap_or_default();
            let samples = pass.samples_passed.map_or(units::UNKNOWN.into(), units::grouped);
            let name = format!("{}{}", if passes.len() > 1 { "    " } else { "  " }, plain(&pass.name));
            row(name, pass.gpu_ms, [share, samples, units::grouped(pass.draws.into())], true);
        }
    }
    let source = format!("milliseconds, measured over {}", units::counted(profile.frames, "frame"));
    let note = profile.split_run.as_ref().map(|run| {
        sections::note("A tiler can time only whole render passes.")
            + &sections::note(&format!(
                "Each pass's share is from an extra run of {} with --passes split, which adds loads and stores.",
                units::counted(run.frames, "frame")
            ))
    });
    format!("{}{table}{}", heading("Time", &source), note.unwrap_or_default())
}

fn worst_times(worst: &WorstFrame, steady: &Profile) -> String {
    let median = |times: Option<Times>| {
        times.map_or(units::UNKNOWN.into(), |it| units::milliseconds(it.median, steady.frame_ms.median))
    };
    let mut table = TextTable::new(&["", ">worst", ">steady", ">kept"]);
    for (name, times) in [
        ("frame", [Some(worst.frame_ms), Some(steady.frame_ms)]),
        ("CPU", [Some(worst.cpu_ms), Some(steady.cpu_ms)]),
        ("GPU", [worst.gpu_ms, steady.gpu_ms]),
    ] {
        table.row([bold(name)].into_iter().chain(times.map(median)));
    }
    for redrawn in &worst.redrawn {
        let steady_ms = steady.render_passes.iter().find(|it| it.plan.name == redrawn.name).and_then(|it| it.gpu_ms);
        let (name, kept) = (format!("  {}", plain(&redrawn.name)), format!("{:.0}%", 100.0 * redrawn.kept_share));
        table.row([name, median(redrawn.gpu_ms), median(steady_ms), kept]);
    }
    let source = format!("median milliseconds of {} with --keep-maps off", units::counted(worst.frames, "frame"));
    let note =
        sections::note("The steady frame keeps its unchanged maps. Samples, draws and bytes are the worst frame's.");
    format!("{}{table}{note}", heading("Worst frame", &source))
}

fn totals(profile: &Profile) -> String {
    let Memory { attachment_bytes, transient_bytes, lazy_bytes, mesh_bytes, texture_bytes, .. } = profile.memory;
    let kinds = [
        (attachment_bytes, "stored attachments"),
        (transient_bytes, "transient attachments"),
        (lazy_bytes, "lazily allocated attachments"),
        (mesh_bytes, "meshes"),
        (texture_bytes, "textures"),
        (profile.memory.buffer_bytes, "buffers"),
        (profile.memory.staging_bytes, "staging"),
    ];
    let mut memory = TextTable::new(&[">", ""]);
    kinds
        .iter()
        .filter(|(bytes, _)| *bytes > 0)
        .for_each(|&(bytes, kind)| memory.row([units::bytes(bytes), kind.into()]));
    let lighting = profile.lighting.map_or("  This device cannot count them.\n".into(), |it| {
        format!(
            "  {:.2} surfaces shaded, {:.2} lights evaluated, {:.2} in range\n",
            it.shaded_per_pixel, it.lights_evaluated_per_pixel, it.lights_reaching_per_pixel
        )
    });
    let lighting = heading("Lighting", "for each pixel, counted on the device") + &lighting;
    format!("{lighting}{}{memory}", heading("Memory", "on the device"))
}
