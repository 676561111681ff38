//! The search: options are changed one at a time, starting from whatever leads so far.

use std::{
    collections::BTreeSet,
    time::{Duration, Instant},
};

use serde::Serialize;
use tilelight::{
    Config, Result,
    config::{LightMethod, Passes, Technique},
};

use super::front::{Limits, SIMILAR_DB, Score};
use crate::{
    measure::{self, Bench, Dropouts, Trial},
    terminal::{ProgressLine, units},
};

/// With more lights than this, techniques that draw the screen or the meshes again for each light cannot compete.
const FEW_LIGHTS: usize = 64;
const SCREENING_FRAMES: u32 = 3;
/// One frame is enough for a configuration that is this many times slower than the fastest.
const HOPELESS_SLOWDOWN: f64 = 5.0;

/// A configuration that its plan ruled out.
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
}

/// A configuration that has been rendered and briefly timed.
pub struct Screened {
    /// The options as a user would give them, with the exposure not metered.
    pub config: Config,
    pub trial: Trial,
    pub score: Score,
}

impl<'a> Search<'a> {
    pub fn new(bench: &'a mut Bench, base: Config, limits: Limits, budget: Duration) -> Self {
        let (began, progress) = (Instant::now(), ProgressLine::new("Searching", 0));
        Self { bench, base, limits, budget, began, progress, seen: Vec::new(), results: SearchResults::default() }
    }

    /// In each round, tries the other values of that round's free options on the leaders so far.
    pub fn explore(&mut self, is_free: impl Fn(&str) -> bool) {
        self.try_all(vec![self.base.clone()]);
        let rounds: BTreeSet<_> = Config::OPTIONS.iter().filter_map(|option| option.search_round).collect();
        for round in rounds {
            let mut candidates = Vec::new();
            for leader in self.leaders() {
                for option in Config::OPTIONS.iter().filter(|it| it.search_round == Some(round) && is_free(it.key)) {
                    candidates.extend(option.usual_values().iter().filter_map(|value| {
                        let mut config = leader.clone();
                        config.set(option.key, value).ok().map(|()| config)
                    }));
                }
            }
            self.try_all(candidates);
        }
    }

    pub fn try_all(&mut self, candidates: Vec<Config>) {
        let total = candidates.len();
        for (done, config) in candidates.into_iter().enumerate() {
            let label = measure::label(&config.changes_from(&self.base));
            self.progress.set(done, total);
            self.progress.describe(&label);
            if let Err(error) = self.try_one(&config, &label) {
                self.results.dropouts.add(label, &config, error);
            }
        }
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
        let leaders = [best_psnr - SIMILAR_DB, self.limits.min_psnr.unwrap_or(0.0)].map(leader_from);
        let mut leaders: Vec<_> = leaders.into_iter().flatten().map(|it| it.config.clone()).collect();
        // Anti-aliasing can change which technique is fastest, so it is tried on the given technique too.
        if screened.iter().all(|it| it.config.aa == self.base.aa) {
            leaders.insert(0, self.base.clone());
        }
        leaders
    }

    fn try_one(&mut self, config: &Config, label: &str) -> Result<()> {
        let resolved = config.resolved();
        let identity = resolved.as_ref().unwrap_or(config);
        if self.seen.contains(identity) {
            return Ok(());
        }
        self.seen.push(identity.clone());
        let bytes = self.bytes_of(config)?;
        if let Some(reason) = self.reason_to_prune(config, bytes) {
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

    fn screen(&mut self, config: &Config, tiler_bytes: u64) -> Result<Screened> {
        let mut trial = self.bench.start_trial(config, config.changes_from(&self.base))?;
        self.bench.render_pictures(&mut trial)?;
        let psnr = self.bench.psnr(&trial)?;
        self.bench.time(&mut trial, 1, 1, &|| ())?;
        let fastest = self.results.screened.iter().map(|it| it.score.ms()).fold(f64::INFINITY, f64::min);
        if trial.recording.pipelined()?.0.times.median < HOPELESS_SLOWDOWN * fastest {
            self.bench.time(&mut trial, 1, SCREENING_FRAMES - 1, &|| ())?;
        }
        let bytes = match self.limits.ranks_by_traffic() {
            true => self.bench.count_traffic(&trial.recording)?.traffic.total(),
            false => tiler_bytes,
        };
        let score = Score { timing: trial.recording.pipelined()?.0, bytes, tiler_bytes, psnr };
        Ok(Screened { config: config.clone(), trial, score })
    }
}
