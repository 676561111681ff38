//! Each pass's share of its render pass on a tiler, from an extra run with a render pass for each pass.
//!
//! A tiler runs all the subpasses of a render pass on one tile before the next, so only the whole can be timed. With
//! `--passes split` each pass can be timed, but it then pays for loads and stores that the merged frame does not. The
//! shares are therefore a guide, and are never passed off as times of the merged frame.

use serde::Serialize;

use super::{recording::Recording, statistics::Times};

#[derive(Serialize)]
pub struct SplitRun {
    pub frames: usize,
    pub gpu_ms: Option<Times>,
    pub passes: Vec<SplitPass>,
}

#[derive(Serialize)]
pub struct SplitPass {
    pub name: String,
    pub gpu_ms: Option<Times>,
}

impl SplitRun {
    /// Shares need fewer frames than the times that configurations are ranked by.
    pub const MOST_FRAMES: usize = 10;

    pub fn of(recording: &Recording) -> Self {
        let measured = recording.frames.first().map_or(&[][..], |frame| &frame.measured.passes);
        let passes =
            measured.iter().map(|it| SplitPass { name: it.name.clone(), gpu_ms: recording.pass_times(&it.name) });
        let gpu_ms = recording.times(|frame| frame.measured.gpu_ms);
        Self { frames: recording.frames.len(), gpu_ms, passes: passes.collect() }
    }

    /// The share of `pass` in the time of its render pass. `merged` has each pass of the merged frame, with the name of
    /// its render pass.
    pub fn share(&self, pass: &str, merged: &[(&str, &str)]) -> Option<f64> {
        let (_, render_pass) = merged.iter().find(|(name, _)| *name == pass)?;
        let siblings = merged.iter().filter(|(_, other)| other == render_pass);
        let whole = siblings.map(|(name, _)| self.milliseconds(name, merged)).sum::<Option<f64>>()?;
        (whole > 0.0).then_some(self.milliseconds(pass, merged)? / whole)
    }

    /// A merged pass may do the work of several split ones, as when lighting also resolves and tone-maps. So its time
    /// includes the passes after it that only the split frame has.
    fn milliseconds(&self, pass: &str, merged: &[(&str, &str)]) -> Option<f64> {
        let first = self.passes.iter().position(|it| it.name == pass)?;
        let is_only_split = |split: &&SplitPass| merged.iter().all(|(name, _)| *name != split.name);
        let count = 1 + self.passes[first + 1..].iter().take_while(is_only_split).count();
        self.passes[first..first + count].iter().map(|it| Some(it.gpu_ms?.median)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_are_of_one_render_pass_and_take_in_passes_that_merging_absorbs() {
        let times = [("shadows", 9.0), ("gbuffer", 1.0), ("lighting", 2.0), ("tonemap", 1.0), ("glow", 7.0)];
        let passes = times.map(|(name, ms)| SplitPass { name: name.into(), gpu_ms: Times::of([ms]) });
        let run = SplitRun { frames: 1, gpu_ms: None, passes: passes.into() };
        let merged = [("shadows", "shadows"), ("gbuffer", "main"), ("lighting", "main"), ("glow", "glow")];
        assert_eq!(["gbuffer", "lighting", "tonemap"].map(|it| run.share(it, &merged)), [Some(0.25), Some(0.75), None]);
        // A share of part of the whole would be too large.
        assert_eq!(run.share("gbuffer", &[("gbuffer", "main"), ("unheard of", "main")]), None);
    }
}
