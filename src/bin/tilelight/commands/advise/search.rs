//! The search: options are changed one at a time, starting from whatever leads so far.
//!
//! A candidate costs as little as it can. Its plan may rule it out, and so may the trial of the same change on another
//! leader. Otherwise it gets a picture and a few frames, at a [size](super::trial_size) that fits the budget.

use std::{
    collections::BTreeSet,
    time::{Duration, Instant},
};

use serde::Serialize;
use tilelight::{
    Config, Result,
    config::{ColorBuffer, LightBuffer, LightMethod, Passes, Technique},
};

use super::{
    front::{Limits, SIMILAR_DB, Score},
    trial_size::TrialSize,
};
use crate::{
    measure::{self, Bench, Dropouts, Trial},
    terminal::{ProgressLine, units},
};

/// With more lights than this, techniques that draw the screen or the meshes again for each light cannot compete.
const FEW_LIGHTS: usize = 64;
const SCREENING_FRAMES: u32 = 3;
/// One frame is enough for a configuration that is this many times slower than one which is otherwise as good.
const HOPELESS_SLOWDOWN: f64 = 2.0;

/// A configuration that was ruled out without being rendered.
#[derive(Serialize)]
pub struct Pruned {
    label: String,
    reason: String,
}

pub struct Search<'a> {
    bench: &'a mut Bench,
    base: Config,
    limits: Limits,
    budget: Duration,
    /// The user's choice of [`TrialSize::shrink`].
    shrink: Option<u32>,
    began: Instant,
    progress: ProgressLine,
    /// The configurations tried so far. They are resolved, because two that resolve alike render alike.
    seen: Vec<Config>,
    pub results: SearchResults,
}

#[derive(Default)]
pub struct SearchResults {
    pub screened: Vec<Screened>,
    pub pruned: Vec<Pruned>,
    pub dropouts: Dropouts,
    /// How many candidates were left untried because the time budget ran out.
    pub skipped: usize,
    /// `None` until a candidate has been rendered.
    pub trial_size: Option<TrialSize>,
}

/// A new value for one option of a leader.
struct Change {
    leader: Config,
    key: &'static str,
    value: String,
}

/// A configuration that has been rendered and briefly timed, at the trial size.
pub struct Screened {
    /// The options as a user would give them, with the exposure not metered.
    pub config: Config,
    pub trial: Trial,
    pub score: Score,
}

impl<'a> Search<'a> {
    pub fn new(bench: &'a mut Bench, base: Config, limits: Limits, budget: Duration, shrink: Option<u32>) -> Self {
        let (began, progress) = (Instant::now(), ProgressLine::new("Searching", 0));
        Self {
            bench,
            base,
            limits,
            budget,
            shrink,
            began,
            progress,
            seen: Vec::new(),
            results: SearchResults::default(),
        }
    }

    /// In each round, tries the other values of that round's free options on the leaders so far.
    pub fn explore(&mut self, is_free: impl Fn(&str) -> bool) {
        self.try_all(vec![self.base.clone()]);
        let rounds: BTreeSet<_> = Config::OPTIONS.iter().filter_map(|option| option.search_round).collect();
        for round in rounds {
            let mut changes = Vec::new();
            for leader in self.leaders() {
                for option in Config::OPTIONS.iter().filter(|it| it.search_round == Some(round) && is_free(it.key)) {
                    let change = |value| Change { leader: leader.clone(), key: option.key, value };
                    changes.extend(option.usual_values().into_iter().map(change));
                }
            }
            self.try_changes(&changes);
        }
    }

    pub fn try_all(&mut self, candidates: Vec<Config>) {
        for (done, config) in candidates.iter().enumerate() {
            self.progress.set(done, candidates.len());
            self.try_one(config, None);
        }
    }

    fn try_changes(&mut self, changes: &[Change]) {
        for (done, change) in changes.iter().enumerate() {
            self.progress.set(done, changes.len());
            let Some(config) = change.applied() else { continue };
            let mut alike = changes[..done].iter().filter(|it| (it.key, &it.value) == (change.key, &change.value));
            let objection = match alike.find_map(|it| self.fruitless_trial(it)) {
                Some(trial) => Some(format!("the same change gained nothing in the trial of {}", trial.label())),
                None => self.names_the_same_buffers(change, &config).then(|| "`auto` is the same format".into()),
            };
            self.try_one(&config, objection);
        }
    }

    /// The trial of a change, if it had one and came out no better than its leader in any way.
    fn fruitless_trial(&self, change: &Change) -> Option<&Trial> {
        let find = |config: &Config| self.results.screened.iter().find(|it| it.config == *config);
        let (leader, changed) = (find(&change.leader)?, find(&change.applied()?)?);
        let is_fruitless =
            leader.score.is_no_worse_apart_from_time(&changed.score) && leader.score.ms() < changed.score.ms();
        is_fruitless.then_some(&changed.trial)
    }

    /// Whether a change only names the format that its leader leaves to `auto`.
    fn names_the_same_buffers(&self, Change { leader, key, .. }: &Change, changed: &Config) -> bool {
        let was_auto = *key == "light_buffer" && leader.light_buffer == LightBuffer::Auto
            || *key == "color_buffer" && leader.color_buffer == ColorBuffer::Auto;
        let render_passes = |config| self.bench.preview(config).ok().map(|plan| plan.render_passes);
        was_auto && render_passes(changed).is_some_and(|planned| Some(planned) == render_passes(leader))
    }

    /// The configurations that the next round starts from: the fastest among the best-looking, and the fastest of all.
    fn leaders(&self) -> Vec<Config> {
        let screened = &self.results.screened;
        let in_time = |it: &&Screened| self.limits.max_ms.is_none_or(|most| it.score.ms() <= most);
        let best_psnr = screened.iter().filter(in_time).map(|it| it.score.psnr).fold(0.0, f64::max);
        let leader_from = |least_psnr: f64| {
            let eligible = || screened.iter().filter(move |it| it.score.psnr >= least_psnr);
            let fastest = eligible().min_by(|a, b| a.score.ms().total_cmp(&b.score.ms()))?;
            // A few frames are noisy, so the earlier and plainer of two that are close stays in the lead.
            eligible().find(|it| it.score.timing.is_within_noise_of(fastest.score.timing))
        };
        let slack = self.results.trial_size.map_or(0.0, TrialSize::psnr_slack);
        let leaders = [best_psnr - SIMILAR_DB, self.limits.min_psnr.unwrap_or(0.0) - slack].map(leader_from);
        let mut leaders: Vec<_> = leaders.into_iter().flatten().map(|it| it.config.clone()).collect();
        // Anti-aliasing can change which technique is fastest, so it is tried on the given technique too.
        if screened.iter().all(|it| it.config.aa == self.base.aa) {
            leaders.insert(0, self.base.clone());
        }
        leaders
    }

    /// With an `objection`, a configuration is only planned, so that a refusal is still reported as one.
    fn try_one(&mut self, config: &Config, objection: Option<String>) {
        let label = measure::label(&config.changes_from(&self.base));
        self.progress.describe(&label);
        if let Err(error) = self.prune_or_screen(config, &label, objection) {
            self.results.dropouts.add(label, config, error);
        }
    }

    fn prune_or_screen(&mut self, config: &Config, label: &str, objection: Option<String>) -> Result<()> {
        let resolved = config.resolved();
        let identity = resolved.as_ref().unwrap_or(config);
        if self.seen.contains(identity) {
            return Ok(());
        }
        self.seen.push(identity.clone());
        let bytes = self.bytes_of(config)?;
        if let Some(reason) = self.reason_to_prune(config, bytes).or(objection) {
            self.results.pruned.push(Pruned { label: label.into(), reason });
        } else if self.began.elapsed() > self.budget && !self.results.screened.is_empty() {
            self.results.skipped += 1;
        } else {
            let screened = self.screen(config, bytes)?;
            self.results.screened.push(screened);
        }
        Ok(())
    }

    fn bytes_of(&self, config: &Config) -> Result<u64> {
        self.bench.preview(config).map(|plan| measure::tiler_bytes(plan.bandwidth, &plan.on_this_driver).total())
    }

    fn reason_to_prune(&self, config: &Config, bytes: u64) -> Option<String> {
        let lights = self.bench.conditions().scene.lights;
        let redraws = |it: &Config| it.lights == LightMethod::Fullscreen || it.technique == Technique::ForwardMultipass;
        let mut merged = config.clone();
        merged.passes = Passes::Merged;
        let is_cheaper_merged = || self.bytes_of(&merged).is_ok_and(|merged_bytes| merged_bytes < bytes);
        if self.limits.max_bytes.is_some_and(|most| bytes > most) {
            Some(format!("it moves {}, over the limit", units::bytes(bytes)))
        } else if redraws(config) && !redraws(&self.base) && lights > FEW_LIGHTS {
            Some(format!("it draws again for each of {}", units::counted(lights, "light")))
        } else if config.passes != self.base.passes && is_cheaper_merged() {
            Some("merged passes do the same work with fewer bytes".into())
        } else {
            None
        }
    }

    /// Times the first candidate at full size, and if that is too slow for the budget, goes on at a smaller one.
    fn choose_trial_size(&mut self, config: &Config) -> Result<TrialSize> {
        let size = self.bench.conditions().size;
        let frame_ms = |bench: &mut Bench| -> Result<f64> {
            let mut trial = bench.start_trial(config, Vec::new())?;
            bench.time(&mut trial, 1, 2, &|| ())?;
            Ok(trial.recording.pipelined()?.0.times.min)
        };
        self.bench.draw_at(size)?;
        let full_ms = frame_ms(self.bench)?;
        let shrink = self.shrink.unwrap_or_else(|| TrialSize::shrink_to_fit(size, full_ms, self.budget));
        let mut trial_size = TrialSize { shrink, ..TrialSize::FULL };
        if shrink > 1 {
            self.bench.draw_at(trial_size.of(size))?;
            trial_size.slowdown = (full_ms / frame_ms(self.bench)?.max(f64::EPSILON)).max(1.0);
        }
        Ok(*self.results.trial_size.insert(trial_size))
    }

    fn screen(&mut self, config: &Config, tiler_bytes: u64) -> Result<Screened> {
        let trial_size = self.results.trial_size.map_or_else(|| self.choose_trial_size(config), Ok)?;
        let mut trial = self.bench.start_trial(config, config.changes_from(&self.base))?;
        let references = self.bench.references.len();
        self.bench.render_pictures(&mut trial)?;
        let psnr = self.bench.psnr(&trial)?;
        // The picture has warmed the frame up, unless a new reference was rendered after it.
        self.bench.time(&mut trial, u32::from(self.bench.references.len() > references), 1, &|| ())?;
        let timing = |trial: &Trial| trial.recording.pipelined().map(|(timing, _)| trial_size.full_timing(timing));
        let first = Score { timing: timing(&trial)?, bytes: tiler_bytes, tiler_bytes, psnr };
        let is_hopeless = self.results.screened.iter().any(|Screened { score, .. }| {
            let rival = Score { bytes: score.tiler_bytes, ..*score };
            rival.is_no_worse_apart_from_time(&first) && HOPELESS_SLOWDOWN * rival.ms() < first.ms()
        });
        if !is_hopeless {
            self.bench.time(&mut trial, 0, SCREENING_FRAMES - 1, &|| ())?;
        }
        let bytes = match self.limits.ranks_by_traffic() {
            true => self.bench.count_traffic(&trial.recording)?.traffic.total(),
            false => tiler_bytes,
        };
        Ok(Screened { config: config.clone(), score: Score { timing: timing(&trial)?, bytes, ..first }, trial })
    }
}

impl Change {
    fn applied(&self) -> Option<Config> {
        let mut config = self.leader.clone();
        config.set(self.key, &self.value).ok().map(|()| config)
    }
}
