//! Lining up two profiles, and judging each figure.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;

use super::saved::{SavedProfile, SavedShaders};
use crate::measure::{Times, Timing};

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
}

#[derive(Serialize)]
pub struct Change {
    pub name: String,
    pub unit: Unit,
    pub old: Option<f64>,
    pub new: Option<f64>,
    /// Only times have any.
    pub noise: Option<f64>,
    pub verdict: Verdict,
}

impl Change {
    /// `allowed` is the growth that is no regression even if it is real.
    fn judge(name: &str, unit: Unit, [old, new]: [Option<f64>; 2], noise: Option<f64>, allowed: f64) -> Self {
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

#[derive(Serialize)]
pub struct Changes {
    /// The frame, the CPU and the GPU.
    pub times: Vec<Change>,
    pub passes: Vec<Change>,
    /// Bytes and work, which are the same in every run and so show what a noisy clock cannot.
    pub counts: Vec<Change>,
    /// The passes whose shaders spill in either profile.
    pub spills: Vec<Change>,
}

impl Changes {
    /// `threshold` is a share, such as 0.1.
    pub fn between(old: &SavedProfile, new: &SavedProfile, threshold: f64) -> Self {
        let (both, spills) = ([old, new], spills(old, new));
        let Some(old_frame_ms) = old.frame_ms.filter(|_| new.frame_ms.is_some()) else {
            return Self { times: Vec::new(), passes: Vec::new(), counts: Vec::new(), spills };
        };
        // A part is held to the threshold of the whole, or the smallest and noisiest would decide.
        let gpu_allowance = threshold * old.gpu_ms.unwrap_or(old_frame_ms).median;
        let frame_allowance = threshold * old_frame_ms.median;
        let on_device = |read: &dyn Fn(&SavedProfile) -> Option<Times>| both.map(|it| Some(it.on_device(read(it)?)));
        let times = vec![
            Change::of_time("frame", both.map(|it| Some(it.on_host(it.frame_ms?))), frame_allowance),
            Change::of_time("CPU", both.map(|it| Some(it.on_host(it.cpu_ms?))), frame_allowance),
            Change::of_time("GPU", on_device(&|it| it.gpu_ms), gpu_allowance),
        ];

        let removed = old.passes.iter().filter(|pass| new.pass(&pass.name).is_none());
        let passes = new.passes.iter().chain(removed).map(|pass| {
            let change = Change::of_time(&pass.name, on_device(&|it| it.pass(&pass.name)?.gpu_ms), gpu_allowance);
            match both.map(|it| it.pass(&pass.name).is_some()) {
                [false, _] => Change { verdict: Verdict::Added, ..change },
                [_, false] => Change { verdict: Verdict::Removed, ..change },
                _ => change,
            }
        });

        let traffic =
            ["attachment_load_bytes", "attachment_store_bytes", "sampled_target_bytes", "immediate_mode_bytes"];
        let mut counts = Vec::from(traffic.map(|key| {
            Change::judge(key, Unit::Bytes, both.map(|it| it.bandwidth.get(key).and_then(Value::as_f64)), None, 0.0)
        }));
        let work = |name, unit, pair: [Option<f64>; 2]| {
            Change::judge(name, unit, pair, None, threshold * pair[0].unwrap_or(0.0))
        };
        counts.push(work("streamed_bytes", Unit::Bytes, both.map(|it| it.streamed_bytes)));
        let evaluated = "lights_evaluated_per_pixel";
        counts.push(work(evaluated, Unit::PerPixel, both.map(|it| it.lighting[evaluated].as_f64())));
        Self { times, passes: passes.collect(), counts, spills }
    }

    pub fn regressions(&self) -> impl Iterator<Item = &Change> {
        let all = [&self.times, &self.passes, &self.counts, &self.spills].into_iter().flatten();
        all.filter(|change| change.verdict == Verdict::Regressed)
    }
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
