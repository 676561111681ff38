//! `compare`: configurations side by side.

use clap::Args;
use serde::Serialize;
use tilelight::config::OptionRole;

use super::{sections, traffic};
use crate::{
    arguments::{Axis, Combination, RunArgs, combinations, values},
    failure::Outcome,
    measure::{self, Bench, Conditions, Dropouts, ReferenceArgs, ReferencePicture, Trial, TrialResult},
    reports::{Report, ReportArgs},
    terminal::{self, ProgressLine, dim},
    workload::Workload,
};

const EXAMPLES: &str = "\
Examples:
  tilelight compare level.glb --vary aa=none,msaa,msaa-edge -o report
  tilelight compare --brdf blinn-phong --vary technique=deferred,prepass --vary passes=merged,split
  tilelight compare --technique prepass --vary light-buffer    every value of an option";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct CompareArgs {
    /// An option and the values to try. Repeat it for every combination of several options.
    #[arg(long, value_name = "KEY=A,B", required = true, value_parser = Axis::parse)]
    vary: Vec<Axis>,
    /// Frames to time in each configuration.
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = values::count)]
    frames: u32,
    /// Interleaved rounds that the frames are divided into, so that a busy spell slows every configuration alike.
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = values::count)]
    rounds: u32,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    reference: ReferenceArgs,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Serialize)]
struct Comparison<'a> {
    #[serde(flatten)]
    conditions: Conditions,
    results: Vec<Ranked<'a>>,
    references: &'a [ReferencePicture],
    #[serde(flatten)]
    dropouts: &'a Dropouts,
}

#[derive(Serialize)]
struct Ranked<'a> {
    #[serde(flatten)]
    measured: &'a TrialResult,
    against_first: AgainstFirst,
}

/// A result's pipelined frame time, compared with the first result's.
#[derive(Serialize)]
struct AgainstFirst {
    ratio: f64,
    noise_ms: f64,
    within_noise: bool,
}

pub fn run(arguments: &CompareArgs, json: bool) -> Outcome {
    let workload = Workload::load(&arguments.run)?;
    let combined = combinations(&workload.config, &arguments.vary)?;
    arguments.report.check()?;
    let configs: Vec<_> = combined.iter().map(|combination| combination.config.clone()).collect();
    let varies_sampling = arguments.vary.iter().any(|axis| axis.option.role == OptionRole::Sampling);
    Bench::run(&arguments.run, workload, arguments.reference.policy(&configs, varies_sampling)?, |bench| {
        let mut dropouts = Dropouts::default();
        let trials = render_all_pictures(bench, combined, &mut dropouts);
        let results = bench.time_interleaved(trials, arguments.frames, arguments.rounds, &mut dropouts);
        if results.is_empty() {
            return dropouts.verdict(false);
        }
        let references = &bench.references;
        let ranked = results.iter().map(|measured| Ranked { measured, against_first: against(&results[0], measured) });
        let comparison =
            Comparison { conditions: bench.conditions(), results: ranked.collect(), references, dropouts: &dropouts };
        // What was measured is worth printing even if it cannot be saved.
        let saved = Report { command: "compare", results: &results, references }.write(&arguments.report, &comparison);
        terminal::present(json, &comparison, |it| as_text(it, &results))?;
        saved.and(dropouts.verdict(true))
    })
}

fn render_all_pictures(bench: &mut Bench, combined: Vec<Combination>, dropouts: &mut Dropouts) -> Vec<Trial> {
    let progress = ProgressLine::new("Rendering", combined.len());
    let mut trials = Vec::new();
    for Combination { config, varied } in combined {
        let label = measure::label(&varied);
        progress.describe(&label);
        match bench.start_trial(&config, varied).and_then(|mut trial| bench.render_pictures(&mut trial).map(|()| trial))
        {
            Ok(trial) => trials.push(trial),
            Err(error) => dropouts.add(label, &config, error),
        }
        progress.step();
    }
    trials
}

fn against(first: &TrialResult, other: &TrialResult) -> AgainstFirst {
    let (first, other) = (first.profile.timing(), other.profile.timing());
    AgainstFirst {
        ratio: other.times.median / first.times.median,
        noise_ms: other.noise_between(first),
        within_noise: other.is_within_noise_of(first),
    }
}

fn as_text(comparison: &Comparison, results: &[TrialResult]) -> String {
    let note = |index: usize| match comparison.results[index].against_first {
        _ if index == 0 => dim("baseline"),
        AgainstFirst { within_noise: true, .. } => dim("within noise"),
        AgainstFirst { ratio, .. } if ratio < 1.0 => terminal::good(format!("{:.2}× as fast", ratio.recip())),
        AgainstFirst { ratio, .. } => terminal::bad(format!("{ratio:.2}× as slow")),
    };
    let Comparison { conditions, references, dropouts, .. } = comparison;
    sections::scene_line(conditions)
        + &sections::results("Results", results, references, conditions.size, note)
        + &traffic::side_by_side(results)
        + &sections::dropouts(dropouts)
}
