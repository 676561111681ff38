//! `advise`: the configurations that nothing beats in time, bytes and error together.
//!
//! `search` screens candidates with a few frames each, which may be small. The best are then measured at full size, in
//! interleaved rounds, and `front` picks their Pareto front and the one to use.

mod front;
mod search;
mod trial_size;

use std::{path::PathBuf, time::Duration};

use clap::Args;
use serde::Serialize;
use tilelight::{Config, report::DriverReport};

use self::{
    front::{Limits, Score, pareto_front},
    search::{Pruned, Screened, Search, SearchResults},
    trial_size::TrialSize,
};
use super::{sections, traffic};
use crate::{
    arguments::{Axis, RunArgs, combinations, values},
    failure::{Failure, Outcome},
    measure::{Bench, Conditions, Dropouts, Recording, ReferenceArgs, ReferencePicture, TrialResult, merge_sentence},
    output,
    terminal::{self, bold, dim, good, plain, units},
    workload::Workload,
};

const EXAMPLES: &str = "\
Examples:
  tilelight advise level.glb --size 640x360 --max-bytes 1MB --min-psnr 35 -o level.toml
  tilelight render level.glb --config level.toml -o level.png
  tilelight advise --max-ms 16 --technique deferred    options that are given are not searched";
const ROUNDS: u32 = 3;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct AdviseArgs {
    #[command(flatten)]
    limits: Limits,
    /// Write the chosen configuration, for --config.
    #[arg(short, long, value_name = "FILE.toml")]
    output: Option<PathBuf>,
    /// Try every combination of these values, in place of the search.
    #[arg(long, value_name = "KEY=A,B", value_parser = Axis::parse)]
    vary: Vec<Axis>,
    /// Frames to time in each of the finalists.
    #[arg(long, value_name = "N", default_value_t = 9, value_parser = values::count)]
    frames: u32,
    /// Start no further configuration after this long [default: 45, or no limit with --vary].
    #[arg(long, value_name = "SECONDS", value_parser = values::count)]
    budget: Option<u32>,
    /// Try candidates at 1/N of the size each way [default: 1 to 4, as the budget needs].
    #[arg(long, value_name = "N", value_parser = values::count)]
    shrink: Option<u32>,
    #[command(flatten)]
    reference: ReferenceArgs,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Serialize)]
struct Advice<'a> {
    #[serde(flatten)]
    conditions: Conditions,
    /// The driver's verdict on the options as given. Each result has its own.
    on_this_driver: Option<DriverReport>,
    limits: Limits,
    results: Vec<TrialResult>,
    /// An index in `results`.
    chosen: Option<usize>,
    chosen_as: Option<&'static str>,
    references: &'a [ReferencePicture],
    rendered: usize,
    /// The size that the search rendered at. Results are measured at the full size.
    trial_size: [u32; 2],
    skipped: usize,
    pruned: Vec<Pruned>,
    #[serde(flatten)]
    dropouts: Dropouts,
}

pub fn run(arguments: &AdviseArgs, json: bool) -> Outcome {
    let AdviseArgs { limits, run, .. } = arguments;
    let workload = Workload::load(run)?;
    let base = workload.config.clone();
    let configs: Vec<_> =
        combinations(&base, &arguments.vary)?.into_iter().map(|combination| combination.config).collect();
    arguments.output.as_deref().map(output::check_file).transpose()?;
    Bench::run(run, workload, arguments.reference.policy(&configs, true)?, |bench| {
        let SearchResults { screened, pruned, mut dropouts, skipped, trial_size } =
            search(bench, arguments, &base, configs);
        if screened.is_empty() && pruned.is_empty() {
            return dropouts.verdict(false);
        }
        let scores: Vec<_> = screened.iter().map(|it| it.score).collect();
        let trial_size = trial_size.unwrap_or(TrialSize::FULL);
        bench.draw_at(run.size)?;
        let mut finalists = finalists(screened, limits, trial_size, &base);
        if trial_size.shrink > 1 {
            judge_at_full_size(bench, &mut finalists, &mut dropouts);
        }
        let usual_psnr = finalists.iter().find(|it| it.config == base).map(|it| it.score.psnr);
        let (given, results) = final_rounds(bench, arguments, finalists, &mut dropouts);
        let (chosen, chosen_as) =
            limits.choose(&results.iter().map(|it| score(it, limits)).collect::<Vec<_>>(), usual_psnr).unzip();
        let config = chosen.and_then(|at| given.iter().find(|(label, _)| *label == results[at].label));
        let saved = arguments.output.as_ref().zip(config);
        let saved = saved.map(|(path, (_, config))| output::write_config(path, config));

        let (conditions, limits, references, rendered) =
            (bench.conditions(), *limits, &bench.references[..], scores.len());
        let on_this_driver = bench.preview(&base).ok().and_then(|plan| plan.on_this_driver);
        let advice = Advice {
            conditions,
            on_this_driver,
            limits,
            results,
            chosen,
            chosen_as,
            references,
            rendered,
            trial_size: trial_size.of(run.size),
            skipped,
            pruned,
            dropouts,
        };
        terminal::present(json, &advice, as_text)?;
        saved.transpose()?;
        advice.dropouts.verdict(true)?;
        chosen.map(drop).ok_or_else(|| out_of_reach(&scores, &limits, trial_size))
    })
}

fn search(bench: &mut Bench, arguments: &AdviseArgs, base: &Config, combinations: Vec<Config>) -> SearchResults {
    const DEFAULT_BUDGET: u32 = 45;
    let budget = arguments.budget.unwrap_or(if arguments.vary.is_empty() { DEFAULT_BUDGET } else { u32::MAX });
    let budget = Duration::from_secs(budget.into());
    let mut search = Search::new(bench, base.clone(), arguments.limits, budget, arguments.shrink);
    if arguments.vary.is_empty() {
        let changed = base.changes_from(&Config::default());
        search.explore(|key| !arguments.run.options.has_flag(key) && changed.iter().all(|(given, _)| *given != key));
    } else {
        search.try_all(combinations);
    }
    search.results
}

/// Screening times only a few frames, so a candidate may have looked slower than it is.
fn lenient_on_time(limits: &Limits) -> Limits {
    Limits { max_ms: limits.max_ms.map(|most| 1.3 * most), ..*limits }
}

/// The candidates that are worth measuring properly. The options as given stay, as the others' yardstick.
fn finalists(mut screened: Vec<Screened>, limits: &Limits, trial_size: TrialSize, base: &Config) -> Vec<Screened> {
    let min_psnr = limits.min_psnr.map(|least| least - trial_size.psnr_slack());
    let lenient = Limits { min_psnr, ..lenient_on_time(limits) };
    screened.retain(|it| lenient.admit(&it.score) || it.config == *base);
    // Timing every candidate again would take too long. Besides the front, only those with at most one option changed
    // get a second chance, since they are the simplest to adopt.
    let scores: Vec<_> = screened.iter().map(|it| it.score).filter(|score| lenient.admit(score)).collect();
    let (mut finalists, others): (Vec<_>, _) = screened.into_iter().partition(|it| match it.trial.varied.len() {
        0 => true,
        1 => !scores.iter().any(|score| score.clearly_beats(&it.score)),
        _ => false,
    });
    finalists.extend(pareto_front(others, |it| it.score));
    finalists
}

/// Replaces each finalist's small picture and its PSNR.
fn judge_at_full_size(bench: &mut Bench, finalists: &mut Vec<Screened>, dropouts: &mut Dropouts) {
    finalists.retain_mut(|Screened { config, trial, score }| {
        let psnr = bench.render_pictures(trial).and_then(|()| bench.psnr(trial));
        psnr.map(|psnr| score.psnr = psnr).map_err(|error| dropouts.add(trial.label(), config, error)).is_ok()
    });
}

/// Times the finalists again, interleaved. Returns each one's label with its unmetered options, and the Pareto front.
fn final_rounds(
    bench: &mut Bench,
    arguments: &AdviseArgs,
    mut finalists: Vec<Screened>,
    dropouts: &mut Dropouts,
) -> (Vec<(String, Config)>, Vec<TrialResult>) {
    finalists.retain(|it| lenient_on_time(&arguments.limits).admit(&it.score));
    let given = finalists.iter().map(|it| (it.trial.label(), it.config.clone())).collect();
    let reset = finalists.into_iter().map(|Screened { mut trial, .. }| {
        trial.recording = Recording::new(trial.recording.config);
        trial
    });
    let mut results = bench.time_interleaved(reset.collect(), arguments.frames, ROUNDS, dropouts);
    results.retain(|result| arguments.limits.admit(&score(result, &arguments.limits)));
    (given, pareto_front(results, |result| score(result, &arguments.limits)))
}

fn score(result: &TrialResult, limits: &Limits) -> Score {
    let psnr = result.error.map_or(0.0, |error| error.psnr);
    let tiler_bytes = result.profile.bytes.on_tiler().total();
    let bytes = if limits.ranks_by_traffic() { result.profile.bytes.traffic.total() } else { tiler_bytes };
    Score { timing: result.profile.timing(), bytes, tiler_bytes, psnr }
}

/// The failure when nothing meets the limits, with the best figures that were seen.
fn out_of_reach(scores: &[Score], limits: &Limits, trial_size: TrialSize) -> Failure {
    let fastest = scores.iter().map(Score::ms).reduce(f64::min);
    let best = fastest.zip(scores.iter().map(|score| score.psnr).reduce(f64::max));
    let nearest = best.map_or("each moves more than --max-bytes".into(), |(ms, psnr)| {
        format!("the fastest took {ms:.2} ms, and the best picture had {psnr:.1} dB")
    });
    let least = scores.iter().map(|score| score.bytes).min().filter(|_| limits.max_traffic.is_some());
    let least = least.map(|bytes| format!("; the least traffic was {}", units::bytes(bytes))).unwrap_or_default();
    let caveat = if trial_size.shrink > 1 { " (as estimated from small trials: see --shrink)" } else { "" };
    Failure::Failed(format!("no configuration meets the limits: {nearest}{caveat}{least}"))
}

fn as_text(advice: &Advice) -> String {
    let Advice { conditions, results, references, dropouts, .. } = advice;
    let [width, height] = advice.trial_size;
    let mut counts = format!(
        "{} tried at {width}×{height}, {} ruled out without a trial, {} refused",
        units::counted(advice.rendered, "configuration"),
        advice.pruned.len(),
        dropouts.refused.len()
    );
    if advice.skipped > 0 {
        counts += &format!(", {} left out at the end of --budget", advice.skipped);
    }
    let mut text = sections::scene_line(conditions) + &dim(counts) + "\n";
    if results.is_empty() {
        text += &sections::note(&merge_sentence(&advice.on_this_driver));
    }
    if let Some((chosen, why)) = advice.chosen.zip(advice.chosen_as) {
        let note = |index| if index == chosen { good("← chosen") } else { String::new() };
        text += &sections::results("Nothing beats these", results, references, conditions.size, note);
        text += &traffic::side_by_side(results);
        text += &format!("\nChosen, as {why}: {}\n", bold(plain(&results[chosen].label)));
    }
    text
}
