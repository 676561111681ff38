//! Lining up two profiles, and judging each figure.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;
use tilelight::report::{BandwidthKind, TrafficKind};

use super::saved::{SavedPass, SavedProfile, SavedShaders, named, read_and_written};
use crate::measure::Timing;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Unit {
    Ms,
    Bytes,
    PerPixel,
    Count,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Same,
    WithinNoise,
    WithinThreshold,
    Improved,
    Regressed,
    Added,
    Removed,
    NotMeasured,
    /// The time was taken inside a tiler's render pass, and so is not this pass's.
    Misattributed,
    /// The figure has changed, and others decide whether that is a regression.
    NotJudged,
}

#[derive(Serialize)]
pub struct Change {
    pub name: String,
    pub unit: Unit,
    pub old: Option<f64>,
    pub new: Option<f64>,
    /// How far two runs of the same work may differ. Only times have noise.
    pub noise: Option<f64>,
    pub verdict: Verdict,
}

impl Change {
    /// Growth up to `allowed` is not a regression, even if it is beyond the noise.
    pub fn judge(name: &str, unit: Unit, [old, new]: [Option<f64>; 2], noise: Option<f64>, allowed: f64) -> Self {
        let verdict = match old.zip(new).map(|(old, new)| new - old) {
            None => Verdict::NotMeasured,
            Some(0.0) => Verdict::Same,
            Some(growth) if noise.is_some_and(|noise| growth.abs() <= noise) => Verdict::WithinNoise,
            Some(growth) if growth.abs() <= allowed => Verdict::WithinThreshold,
            Some(growth) if growth > 0.0 => Verdict::Regressed,
            Some(_) => Verdict::Improved,
        };
        Self { name: name.into(), unit, old, new, noise, verdict }
    }

    fn of_time(name: &str, timings: [Option<Timing>; 2], allowed: f64) -> Self {
        let noise = timings[0].zip(timings[1]).map(|(old, new)| old.noise_between(new));
        Self::judge(name, Unit::Ms, timings.map(|timing| Some(timing?.times.median)), noise, allowed)
    }
}

#[derive(Default, Serialize)]
pub struct Changes {
    /// The frame, the CPU and the GPU.
    pub times: Vec<Change>,
    /// Judged only on a tiler.
    pub render_passes: Vec<Change>,
    pub passes: Vec<Change>,
    /// Bytes and work, which are the same in every run and so show what a noisy clock cannot.
    pub counts: Vec<Change>,
    /// The whole traffic of the frame and of each render pass. It is shown, but only its kinds in `counts` are judged.
    pub traffic: Vec<Change>,
    /// The shaders that spill in either profile.
    pub spills: Vec<Change>,
    /// The hazards and waste of two audits.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<Change>,
}

impl Changes {
    /// `threshold` is a share, such as 0.1.
    pub fn between(old: &SavedProfile, new: &SavedProfile, threshold: f64) -> Self {
        let (both, spills) = ([old, new], spills(old, new));
        let Some(old_frame_ms) = old.frame_ms.filter(|_| new.frame_ms.is_some()) else {
            return Self { spills, ..Self::default() };
        };
        // A pass is allowed the threshold's share of the whole frame. Otherwise the shortest and noisiest would decide.
        let gpu_allowance = threshold * old.gpu_ms.unwrap_or(old_frame_ms).median;
        let frame_allowance = threshold * old_frame_ms.median;
        let times = vec![
            Change::of_time("frame", both.map(|it| Some(it.on_host(it.frame_ms?))), frame_allowance),
            Change::of_time("CPU", both.map(|it| Some(it.on_host(it.cpu_ms?))), frame_allowance),
            Change::of_time("GPU", both.map(|it| Some(it.on_device(it.gpu_ms?))), gpu_allowance),
        ];

        let mut passes = line_up(both, |it| &it.passes, gpu_allowance);
        for change in passes.iter_mut().filter(|change| !matches!(change.verdict, Verdict::Added | Verdict::Removed)) {
            if both.iter().any(|it| named(&it.passes, &change.name).is_some_and(|pass| it.is_misattributed(pass))) {
                change.verdict = Verdict::Misattributed;
            }
        }
        // Where passes cannot be judged, their render passes are.
        let mut render_passes = Vec::new();
        if both.iter().any(|it| it.is_from_tiler()) {
            render_passes = line_up(both, |it| &it.render_passes, gpu_allowance);
            render_passes.iter_mut().for_each(|change| change.name.insert_str(0, "render pass "));
        }

        let keys = BandwidthKind::ALL.iter().map(|kind| kind.key()).chain(["immediate_mode_bytes"]);
        let mut counts = Vec::from_iter(keys.map(|key| {
            Change::judge(key, Unit::Bytes, both.map(|it| it.bandwidth.get(key).and_then(Value::as_f64)), None, 0.0)
        }));
        let on_this_driver = both.map(SavedProfile::bytes_on_this_driver);
        if on_this_driver != [None; 2] {
            counts.push(Change::judge("bytes_on_this_driver", Unit::Bytes, on_this_driver, None, 0.0));
        }
        counts.extend(traffic_by_kind(both));
        let work = |name, unit, pair: [Option<f64>; 2]| {
            Change::judge(name, unit, pair, None, threshold * pair[0].unwrap_or(0.0))
        };
        counts.push(work("streamed_bytes", Unit::Bytes, both.map(|it| it.streamed_bytes)));
        let evaluated = "lights_evaluated_per_pixel";
        counts.push(work(evaluated, Unit::PerPixel, both.map(|it| it.lighting[evaluated].as_f64())));
        Self { times, render_passes, passes, counts, traffic: traffic_totals(both), spills, findings: Vec::new() }
    }

    pub fn regressions(&self) -> impl Iterator<Item = &Change> {
        let all = [&self.times, &self.render_passes, &self.passes, &self.counts, &self.spills, &self.findings];
        all.into_iter().flatten().filter(|change| change.verdict == Verdict::Regressed)
    }
}

/// Each kind of traffic that either profile has. Counts and models repeat exactly, so any growth counts.
fn traffic_by_kind(both: [&SavedProfile; 2]) -> impl Iterator<Item = Change> {
    TrafficKind::ALL.iter().filter_map(move |kind| {
        let amounts = both.map(|profile| read_and_written(&profile.traffic["kinds"][kind.name()]));
        (amounts != [None; 2])
            .then(|| Change::judge(&format!("traffic: {}", kind.name()), Unit::Bytes, amounts, None, 0.0))
    })
}

/// None of these is judged: merging two render passes makes one of them grow, compression depends on the picture, and
/// counters have noise.
fn traffic_totals(both: [&SavedProfile; 2]) -> Vec<Change> {
    let shown = |name: &str, amounts: [Option<f64>; 2]| {
        let change = Change::judge(name, Unit::Bytes, amounts, None, 0.0);
        let has_changed = matches!(change.verdict, Verdict::Improved | Verdict::Regressed);
        Change { verdict: if has_changed { Verdict::NotJudged } else { change.verdict }, ..change }
    };
    let mut changes = vec![shown("frame", both.map(|it| read_and_written(&it.traffic)))];
    for key in ["compressed", "measured"] {
        changes.push(shown(&format!("frame, {key}"), both.map(|it| read_and_written(&it.traffic[key]))));
    }
    changes.extend(by_name(both.map(|it| &it.render_passes[..]), |name| {
        let amounts = both.map(|it| read_and_written(&named(&it.render_passes, name)?.traffic));
        shown(&format!("render pass {name}"), amounts)
    }));
    changes.retain(|change| change.old.or(change.new).is_some());
    changes
}

/// Judges the GPU times of passes or render passes.
fn line_up(both: [&SavedProfile; 2], list: fn(&SavedProfile) -> &[SavedPass], allowed: f64) -> Vec<Change> {
    by_name(both.map(list), |name| {
        Change::of_time(name, both.map(|it| Some(it.on_device(named(list(it), name)?.gpu_ms?))), allowed)
    })
}

/// A change for each name: those of the new profile, then those that it has lost.
fn by_name([old, new]: [&[SavedPass]; 2], change_of: impl Fn(&str) -> Change) -> Vec<Change> {
    let removed = old.iter().filter(|pass| named(new, &pass.name).is_none());
    let changes = new.iter().chain(removed).map(|SavedPass { name, .. }| {
        let change = change_of(name);
        match [old, new].map(|passes| named(passes, name).is_some()) {
            [false, _] => Change { verdict: Verdict::Added, ..change },
            [_, false] => Change { verdict: Verdict::Removed, ..change },
            _ => change,
        }
    });
    changes.collect()
}

/// A compiler's figures repeat exactly, so any growth counts. A shader that a profile lacks spills nothing there.
fn spills(old: &SavedProfile, new: &SavedProfile) -> Vec<Change> {
    let [old, new] = [old, new].map(|profile| profile.shaders.as_ref().map(most_spills));
    let spilling: BTreeMap<_, _> = old.iter().chain(&new).flatten().map(|(name, (_, unit))| (name, *unit)).collect();
    let change = |(name, unit): (&String, Unit)| {
        let amounts = [&old, &new].map(|spills| Some(spills.as_ref()?.get(name).map_or(0.0, |(amount, _)| *amount)));
        Change::judge(name, unit, amounts, None, 0.0)
    };
    spilling.into_iter().map(change).collect()
}

/// The most that any variant of each shader spills, and the most scratch memory that it takes. Zeros are left out.
fn most_spills(shaders: &SavedShaders) -> BTreeMap<String, (f64, Unit)> {
    let mut most = BTreeMap::new();
    for shader in &shaders.executables {
        for (what, amount, unit) in
            [("spills", shader.spills, Unit::Count), ("scratch memory", shader.scratch_bytes, Unit::Bytes)]
        {
            if let Some(amount) = amount.filter(|&amount| amount > 0.0) {
                let name = format!("{what} of {} in {}", shader.shader, shader.pass);
                let (known, _) = most.entry(name).or_insert((amount, unit));
                *known = amount.max(*known);
            }
        }
    }
    most
}
