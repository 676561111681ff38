//! The audit: prices the frames of any Vulkan program, and finds the bytes that they move for nothing.
//!
//! Frames arrive one at a time and wait in a [`timeline`] until enough later frames have come to show the [`fate`] of
//! what they stored. The [`rules`] then judge the oldest, and the [`tally`] keeps what no frame refuted. Only the
//! window, the tally and the candidates for the [`median`] frame are held, so memory does not grow with the run.
//!
//! A false finding is worse than a missed one. Whatever is unknown counts as read, and where the description admits
//! that it may lack a read, a finding is only a note.

mod access;
mod cells;
mod contents;
mod fate;
mod finding;
mod graph;
mod median;
mod place;
mod recorded;
mod rules;
mod slot;
mod tally;
#[cfg(test)]
mod tests;
mod timeline;

use std::cmp::Reverse;

use serde::Serialize;

pub use self::{
    finding::{Finding, Severity},
    graph::Graph,
    recorded::{Poison, Proof, Recorded, Trial, When},
};
use self::{median::Median, tally::Tally, timeline::Timeline};
use crate::{
    Result,
    config::GpuModel,
    description::{Discard, DiscardCause, FrameDescription, Work},
    drivers::DriverFacts,
    ledger::{self, Pricing},
    report::{Bandwidth, PlanReport, RenderPassReport, Traffic},
};

/// How many later frames are in view when a frame is judged. It is well above any swapchain's length, after which the
/// targets of a frame in flight come round again.
const LOOKAHEAD: usize = 16;

#[derive(Debug, Serialize)]
pub struct Audit {
    pub frames: u64,
    /// Of the median frame, as are `bandwidth`, `traffic` and `graph`.
    pub render_passes: Vec<RenderPassReport>,
    pub bandwidth: Bandwidth,
    pub traffic: Traffic,
    /// Hazards, then waste, then notes; the largest first.
    pub findings: Vec<Finding>,
    /// What the recording passed over.
    pub not_seen: Vec<String>,
    pub graph: Graph,
}

impl Audit {
    /// What the findings of waste would together remove from the median frame.
    pub fn saves_bytes(&self) -> u64 {
        let counted = self.findings.iter().filter(|it| it.severity == Severity::Waste && it.node.is_some());
        counted.map(|finding| finding.saves_bytes).sum()
    }

    pub fn sort_findings(&mut self) {
        self.findings.sort_by_key(|it| (Reverse(it.severity), it.node.is_none(), Reverse(it.saves_bytes), it.node));
    }
}

#[derive(Default)]
pub struct Auditor {
    timeline: Timeline,
    tally: Tally,
    /// The frames with render passes. A program that waits after each upload has many others.
    drawn: Median<FrameDescription>,
    undrawn: Median<FrameDescription>,
}

impl Auditor {
    /// Takes the next frame of the run. One without any work does not count.
    pub fn add(&mut self, frame: FrameDescription) -> Result<()> {
        frame.check()?;
        if frame.work.is_empty() {
            self.timeline.destroy(&frame.destroyed, self.timeline.length);
            return Ok(());
        }
        self.timeline.push(frame, false);
        if self.timeline.frames().len() > LOOKAHEAD {
            self.judge_oldest()?;
        }
        Ok(())
    }

    fn judge_oldest(&mut self) -> Result<()> {
        if let Some(oldest) = self.timeline.frames().front() {
            rules::judge(&self.timeline, oldest, &mut self.tally);
        }
        let Some(frame) = self.timeline.pop().map(|held| held.description) else { return Ok(()) };
        let bytes = ledger::report(&frame, None)?.traffic.total();
        let median = if frame.render_passes().next().is_some() { &mut self.drawn } else { &mut self.undrawn };
        median.add(bytes, frame);
        Ok(())
    }

    pub fn finish(mut self, recorded: &Recorded, model: GpuModel) -> Result<Audit> {
        let frames = self.timeline.length;
        if frames == 1 {
            self.guess_next_frame();
        }
        while self.timeline.frames().front().is_some_and(|frame| !frame.is_guess) {
            self.judge_oldest()?;
        }
        let median = self.drawn.into_frame().or(self.undrawn.into_frame());
        let median = median.unwrap_or_else(|| FrameDescription::new(Vec::new(), Vec::new()));
        let driver = DriverFacts::of(recorded.driver_id, recorded.has_lazy_memory);
        let report = ledger::priced(&median, &Pricing { model, driver: Some(&driver), ..Default::default() })?;
        rules::vendors::judge(&median, &report, &mut self.tally);

        let mut not_seen = recorded.not_seen.clone();
        not_seen.extend(self.tally.is_full.then(|| "some render passes, as their names change in every frame".into()));
        let graph = Graph::of(&median, &report);
        let findings = self.tally.findings().into_iter().map(|(work, finding)| {
            let node = graph.node_of(work);
            let image = node.zip(finding.attachment.as_ref()).and_then(|(node, name)| graph.image_at(node, name));
            Finding { node, image, ..finding }
        });
        let (findings, PlanReport { render_passes, bandwidth, traffic, .. }) = (findings.collect(), report);
        let mut audit = Audit { frames, render_passes, bandwidth, traffic, findings, not_seen, graph };
        audit.sort_findings();
        Ok(audit)
    }

    /// The best guess at the frame after the only one is the same frame again. It shows which stores are a history
    /// that the frame reads back, and whatever else rests on it is a note.
    fn guess_next_frame(&mut self) {
        let mut guess = self.timeline.frame(0).description.clone();
        guess.work.retain(|work| !matches!(work, Work::Discard(Discard { cause: DiscardCause::Created, .. })));
        guess.destroyed.clear();
        self.timeline.push(guess, true);
    }
}
