//! The user's limits, and the Pareto front of time, bytes and error.

use clap::Args;
use serde::Serialize;

use crate::{arguments::values, measure::Timing};

/// A gain in PSNR of less than this, in decibels, is not worth any time or bytes.
const NEGLIGIBLE_DB: f64 = 0.1;
/// Pictures this close in PSNR look alike.
pub const SIMILAR_DB: f64 = 0.5;

#[derive(Args, Clone, Copy, Default, Serialize)]
pub struct Limits {
    /// The longest that the slower of the CPU and the GPU may take over the median frame.
    #[arg(long, value_name = "MS", value_parser = values::positive)]
    pub max_ms: Option<f64>,
    /// The most bytes that a frame may move, such as 4000000, 4MB or 4MiB: on this driver if it is a tiler's, else on a
    /// tiler that merges subpasses.
    #[arg(long, value_name = "BYTES", value_parser = values::bytes)]
    pub max_bytes: Option<u64>,
    /// The most traffic of all kinds in a frame, uncompressed. It implies --by-traffic.
    #[arg(long, value_name = "BYTES", value_parser = values::bytes)]
    pub max_traffic: Option<u64>,
    /// Rank by the traffic of all kinds, and not by the bytes of render targets alone.
    #[arg(long)]
    pub by_traffic: bool,
    /// The lowest PSNR against the supersampled reference.
    #[arg(long, value_name = "DB", value_parser = values::number)]
    pub min_psnr: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
pub struct Score {
    pub timing: Timing,
    /// The bytes that it is ranked by: see [`Limits::ranks_by_traffic`].
    pub bytes: u64,
    /// The bytes of its render targets.
    pub tiler_bytes: u64,
    pub psnr: f64,
}

impl Score {
    pub fn ms(&self) -> f64 {
        self.timing.times.median
    }

    /// Whether it moves no more bytes than `other`, for as good a picture.
    pub fn is_no_worse_apart_from_time(&self, other: &Self) -> bool {
        self.bytes <= other.bytes && self.psnr + NEGLIGIBLE_DB >= other.psnr
    }

    pub fn clearly_beats(&self, other: &Self) -> bool {
        self.is_no_worse_apart_from_time(other)
            && self.ms() < other.ms()
            && !self.timing.is_within_noise_of(other.timing)
    }
}

impl Limits {
    /// Whether a score's bytes are the whole traffic. Otherwise they are those of the render targets.
    pub fn ranks_by_traffic(&self) -> bool {
        self.by_traffic || self.max_traffic.is_some()
    }

    pub fn admit(&self, score: &Score) -> bool {
        self.max_ms.is_none_or(|most| score.ms() <= most)
            && self.max_bytes.is_none_or(|most| score.tiler_bytes <= most)
            && self.max_traffic.is_none_or(|most| score.bytes <= most)
            && self.min_psnr.is_none_or(|least| score.psnr >= least)
    }

    /// Returns the index of the configuration to use, and the reason. `usual_psnr` is the PSNR of the options as given.
    pub fn choose(&self, scores: &[Score], usual_psnr: Option<f64>) -> Option<(usize, &'static str)> {
        let best_psnr = scores.iter().map(|score| score.psnr).reduce(f64::max)?;
        let (least_psnr, why) = match (self.min_psnr, self.max_ms) {
            (Some(least), _) => (least, "the fastest within the limits"),
            (None, Some(_)) => (best_psnr, "the closest to the reference within the limits"),
            (None, None) => {
                let usual = usual_psnr.map_or(best_psnr, |usual| usual.min(best_psnr));
                (usual - SIMILAR_DB, "the fastest that looks as good as the options given")
            }
        };
        let good_enough = || scores.iter().enumerate().filter(|(_, score)| score.psnr >= least_psnr);
        let (fastest_at, fastest) = good_enough().min_by(|a, b| a.1.ms().total_cmp(&b.1.ms()))?;
        // Among times that differ only by noise, the fewest bytes win.
        let tied = good_enough().filter(|(_, score)| score.timing.is_within_noise_of(fastest.timing));
        let (at, _) = tied.min_by(|a, b| a.1.bytes.cmp(&b.1.bytes).then(a.1.ms().total_cmp(&b.1.ms())))?;
        Some((at, if at == fastest_at { why } else { "the fewest bytes within the noise of the fastest that will do" }))
    }
}

/// The Pareto front, fastest first. An item is dropped if a faster one moves no more bytes and looks as good.
pub fn pareto_front<T>(mut items: Vec<T>, score: impl Fn(&T) -> Score) -> Vec<T> {
    items.sort_by(|a, b| score(a).ms().total_cmp(&score(b).ms()));
    let mut front: Vec<T> = Vec::new();
    for item in items {
        if !front.iter().any(|faster| score(faster).is_no_worse_apart_from_time(&score(&item))) {
            front.push(item);
        }
    }
    front
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::Times;

    fn score((ms, bytes, psnr): (f64, u64, f64)) -> Score {
        Score {
            timing: Timing { times: Times::of([ms]).unwrap(), frames: 100, contention: None },
            bytes,
            tiler_bytes: bytes,
            psnr,
        }
    }

    #[test]
    fn the_front_keeps_whatever_is_best_at_something() {
        let all = vec![(30.0, 4, 45.0), (10.0, 8, 30.0), (20.0, 4, 30.0), (25.0, 4, 30.05), (40.0, 8, 44.0)];
        assert_eq!(pareto_front(all, |it| score(*it)), [(10.0, 8, 30.0), (20.0, 4, 30.0), (30.0, 4, 45.0)]);
    }

    #[test]
    fn a_lead_within_the_noise_is_no_clear_win() {
        let [fast, close, slow, leaner] =
            [(10.0, 8, 30.0), (10.1, 8, 30.0), (20.0, 8, 30.0), (20.0, 4, 30.0)].map(score);
        assert_eq!([close, slow, leaner].map(|other| fast.clearly_beats(&other)), [false, true, false]);
        assert!(!slow.clearly_beats(&fast));
    }

    #[test]
    fn the_limits_say_what_is_wanted() {
        let front = [(5.0, 9, 20.0), (10.0, 8, 30.0), (10.1, 4, 30.0), (20.0, 4, 40.0), (30.0, 4, 45.0)].map(score);
        let chosen = |limits: Limits| limits.choose(&front, Some(30.2)).unwrap().0;
        assert_eq!(chosen(Limits::default()), 2);
        assert!(Limits::default().choose(&front, Some(30.2)).unwrap().1.contains("noise"));
        assert_eq!(chosen(Limits { min_psnr: Some(35.0), ..Limits::default() }), 3);
        assert_eq!(chosen(Limits { max_ms: Some(35.0), ..Limits::default() }), 4);
    }
}
