//! `diff`: two profiles or two audits, and whether the second is worse.
//!
//! `saved` reads a profile of any version. `changes` lines the two up and gives each figure a verdict. This file prints
//! the verdicts as text, Markdown or JSON.

mod audits;
mod changes;
mod saved;

use std::path::PathBuf;

use clap::Args;
use serde::Serialize;
use serde_json::Value;

use self::{
    changes::{Change, Changes, Unit, Verdict},
    saved::{Saved, SavedAudit, SavedProfile},
};
use crate::{
    arguments::values,
    failure::{Failure, Outcome},
    measure::FrameBytes,
    terminal::{self, TextTable, bad, dim, good, heading, plain, units},
};

const EXAMPLES: &str = "\
Examples:
  tilelight profile level.glb --json > new.json
  tilelight diff old.json new.json
  tilelight diff old.json new.json --threshold 5 --markdown

Exits 1 if bytes or spills grew, or if a time or the work of lighting grew beyond both the threshold and the noise.
Of two audits, it exits 1 if bytes grew, or if a hazard or a waste is new or larger.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct DiffArgs {
    /// The JSON of the earlier profile or audit, or its folder.
    #[arg(value_name = "OLD.json")]
    old: PathBuf,
    /// The JSON of the later profile or audit, or its folder.
    #[arg(value_name = "NEW.json")]
    new: PathBuf,
    /// The growth in time that is allowed.
    #[arg(long, value_name = "PERCENT", default_value_t = 10.0, value_parser = values::percentage)]
    threshold: f64,
    /// Print Markdown, for a pull request.
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
}

#[derive(Serialize)]
struct Diff {
    regressed: bool,
    regressions: Vec<String>,
    threshold_percent: f64,
    /// How the runs differ in ways that make their figures hard to compare.
    warnings: Vec<String>,
    changed_options: Vec<String>,
    /// Whether the driver merges subpasses: one sentence, or the old and the new if they differ.
    merging: Vec<String>,
    #[serde(flatten)]
    changes: Changes,
}

pub fn run(arguments: &DiffArgs, json: bool) -> Outcome {
    let diff = match (Saved::read(&arguments.old)?, Saved::read(&arguments.new)?) {
        (Saved::Profile(old), Saved::Profile(new)) => of_profiles(&old, &new, arguments.threshold)?,
        (Saved::Audit(old), Saved::Audit(new)) => of_audits(&old, &new),
        _ => return Err(Failure::Failed("nothing to compare: one file is an audit, and the other a profile".into())),
    };
    diff.warnings.iter().for_each(terminal::warn);
    terminal::present(json, &diff, if arguments.markdown { as_markdown } else { as_text })?;
    if diff.regressed { Err(Failure::Failed(format!("regressed: {}", diff.regressions.join(", ")))) } else { Ok(()) }
}

impl Diff {
    fn new(changes: Changes, threshold_percent: f64, warnings: Vec<String>) -> Self {
        let regressions: Vec<_> = changes.regressions().map(|change| change.name.clone()).collect();
        let (regressed, changed_options, merging) = (!regressions.is_empty(), Vec::new(), Vec::new());
        Self { regressed, regressions, threshold_percent, warnings, changed_options, merging, changes }
    }
}

fn of_profiles(old: &SavedProfile, new: &SavedProfile, threshold: f64) -> Outcome<Diff> {
    if [old, new].iter().any(|it| it.frame_ms.is_none()) && [old, new].iter().any(|it| it.shaders.is_none()) {
        return Err(Failure::Failed(
            "nothing to compare: one file has only shader statistics, and the other none".into(),
        ));
    }
    let changed_options = new.config.iter().filter_map(|(key, value)| difference(key, old.config.get(key)?, value));
    Ok(Diff {
        changed_options: changed_options.collect(),
        merging: merging(old, new),
        ..Diff::new(Changes::between(old, new, threshold / 100.0), threshold, mismatches(old, new))
    })
}

fn of_audits(old: &SavedAudit, new: &SavedAudit) -> Diff {
    let warnings = [
        difference("the devices differ", &old.device, &new.device),
        difference("the sizes differ", &old.size, &new.size),
    ];
    Diff::new(audits::changes([old, new]), 0.0, warnings.into_iter().flatten().collect())
}

fn difference(what: &str, old: &Value, new: &Value) -> Option<String> {
    (old != new).then(|| format!("{what}: {old} → {new}"))
}

fn merging(old: &SavedProfile, new: &SavedProfile) -> Vec<String> {
    match [old, new].map(SavedProfile::merge_verdict) {
        [old, new] if old == new => new.into_iter().collect(),
        [old, new] => {
            [("Old", old), ("New", new)].into_iter().filter_map(|(age, it)| Some(format!("{age}: {}", it?))).collect()
        }
    }
}

fn mismatches(old: &SavedProfile, new: &SavedProfile) -> Vec<String> {
    let of_scene = ["name", "camera", "time", "instances", "lights"]
        .map(|key| difference(&format!("the scenes differ in {key}"), &old.scene[key], &new.scene[key]));
    let devices = difference("the devices differ", old.device_name(), new.device_name());
    let drivers = difference("the devices' drivers differ", &old.device["driver"], &new.device["driver"]);
    let models = [old, new].map(|it| &it.traffic["gpu_model"]);
    let models = difference("traffic is priced for different GPUs", models[0], models[1])
        .filter(|_| models.iter().all(|model| model.is_string()));
    let stalls = [old, new].map(|it| it.passes.iter().any(|pass| it.is_misattributed(pass)));
    let timing = (stalls[0] != stalls[1])
        .then(|| "one profile has timestamps inside a tiler's render passes, which slow the whole frame".into());
    let phones = difference("the phones differ", &old.phone["model"], &new.phone["model"]);
    let throttled = [("old", old), ("new", new)].map(|(age, profile)| {
        (profile.phone["throttled"] == true).then(|| format!("the phone throttled during the {age} profile"))
    });
    [devices.or(drivers).or(phones), difference("the sizes differ", &old.size, &new.size), timing, models]
        .into_iter()
        .chain(of_scene)
        .chain(throttled)
        .flatten()
        .collect()
}

fn as_text(diff: &Diff) -> String {
    let options: String =
        diff.changed_options.iter().chain(&diff.merging).map(|line| dim(plain(line)) + "\n").collect();
    let sections = sections(diff, plain).map(|(title, source, table)| format!("{}{table}", heading(title, &source)));
    let conclusion = if diff.regressed { String::new() } else { good("No regression.") };
    format!("{options}{}\n{conclusion}", sections.collect::<String>()).trim_start().to_owned()
}

fn as_markdown(diff: &Diff) -> String {
    let escaped = |text: &str| {
        let escape = |it: char| if "\\`*_[]<>|&~$@#".contains(it) { format!("\\{it}") } else { it.to_string() };
        plain(text).chars().map(escape).collect::<String>()
    };
    let conclusion = match diff.regressed {
        true => format!("**Regressed:** {}\n", escaped(&diff.regressions.join(", "))),
        false => "**No regression.**\n".into(),
    };
    let notes: String = diff
        .warnings
        .iter()
        .chain(&diff.changed_options)
        .chain(&diff.merging)
        .map(|it| format!("\n- {}", escaped(it)))
        .collect();
    let sections = sections(diff, escaped);
    let sections = sections.map(|(title, source, table)| format!("\n**{title}** ({source})\n\n{}", table.markdown()));
    format!("{conclusion}{notes}{}{}", if notes.is_empty() { "" } else { "\n" }, sections.collect::<String>())
}

fn sections(diff: &Diff, as_name: impl Fn(&str) -> String) -> impl Iterator<Item = (&'static str, String, TextTable)> {
    let Changes { times, render_passes, passes, counts, traffic, spills, findings } = &diff.changes;
    let frame = times.first().and_then(|frame| frame.old).unwrap_or(0.0);
    let row = |change: &Change, indent: &str| cells(format!("{indent}{}", as_name(&change.name)), change, frame);
    let mut of_times = TextTable::new(&["", ">old", ">new", ">change", ">noise", ""]);
    times.iter().for_each(|change| of_times.row(row(change, "")));
    render_passes.iter().chain(passes).for_each(|change| of_times.row(row(change, "  ")));
    let without_noise = |changes: &[Change]| {
        let mut table = TextTable::new(&["", ">old", ">new", ">change", ""]);
        for change in changes {
            let [name, old, new, growth, _, verdict] = row(change, "");
            table.row([name, old, new, growth, verdict]);
        }
        table
    };
    let (of_counts, of_spills) = (without_noise(counts), without_noise(spills));
    let sections = [
        ("Time", format!("measured medians in milliseconds; threshold {}%", diff.threshold_percent), of_times),
        (
            "Bytes and work",
            format!("bandwidth is {}; traffic is counted or modelled, and work is counted", FrameBytes::MODEL),
            of_counts,
        ),
        ("All traffic", "the sums of those kinds, and what the GPU's counters measured".into(), without_noise(traffic)),
        ("Spills", "reported by the driver's compiler".into(), of_spills),
        ("Findings", "the bytes that mending each would save".into(), without_noise(findings)),
    ];
    sections.into_iter().filter(|(_, _, table)| !table.is_empty())
}

fn cells(name: String, change: &Change, frame: f64) -> [String; 6] {
    let figure = |value: f64| match change.unit {
        Unit::Ms => units::milliseconds(value, frame),
        Unit::Bytes => units::bytes(value as u64),
        Unit::Count => units::grouped(value as u64),
        Unit::PerPixel => format!("{value:.2}"),
    };
    let [old, new] = [change.old, change.new].map(|value| value.map_or(units::UNKNOWN.into(), figure));
    let growth = change.old.zip(change.new).filter(|(old, new)| *old > 0.0 && old != new);
    let growth = growth.map(|(old, new)| format!("{:+.1}%", 100.0 * (new / old - 1.0))).unwrap_or_default();
    let noise = change.noise.map(|noise| dim(format!("±{}", figure(noise)))).unwrap_or_default();
    let verdict = match change.verdict {
        Verdict::Same => dim("same"),
        Verdict::WithinNoise => dim("within noise"),
        Verdict::WithinThreshold => dim("within the threshold"),
        Verdict::NotMeasured => dim("not measured"),
        Verdict::Misattributed => dim("not judged: timed inside a tiler's render pass"),
        Verdict::NotJudged => dim("not judged"),
        Verdict::Added => "added".into(),
        Verdict::Removed => "removed".into(),
        Verdict::Improved => good("improved"),
        Verdict::Regressed => bad("REGRESSED"),
    };
    [name, old, new, growth, noise, verdict]
}
