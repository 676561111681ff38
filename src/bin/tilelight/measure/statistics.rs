//! Summaries of times, and whether two differ by more than noise.

use serde::{Deserialize, Serialize};

/// A summary of many frames' times, in milliseconds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Times {
    pub min: f64,
    pub median: f64,
    pub p95: f64,
    pub max: f64,
}

impl Times {
    /// `None` if there are no samples. Quantiles are interpolated.
    pub fn of(samples: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut sorted: Vec<_> = samples.into_iter().collect();
        sorted.sort_by(f64::total_cmp);
        let last = sorted.len().checked_sub(1)?;
        let [min, median, p95, max] = [0.0, 0.5, 0.95, 1.0].map(|share| {
            let place = share * last as f64;
            let [below, above] = [place.floor(), place.ceil()].map(|index| sorted[index as usize]);
            // Rounding to the nanosecond keeps the JSON short.
            ((below + (above - below) * place.fract()) * 1e6).round() / 1e6
        });
        Some(Self { min, median, p95, max })
    }
}

/// A time, with what is known of how far it can be trusted.
#[derive(Debug, Clone, Copy)]
pub struct Timing {
    pub times: Times,
    pub frames: usize,
    /// The share of its runnable time that the work spent waiting for a processor.
    pub contention: Option<f64>,
}

impl Timing {
    /// How far the medians of two runs of the same work may lie apart, in milliseconds.
    pub fn noise_between(self, other: Self) -> f64 {
        /// Clocks, caches and the layout of memory differ from run to run.
        const DRIFT: f64 = 0.02;
        /// A single frame has no spread to judge by, and may be off by this share.
        const ONE_FRAME: f64 = 0.75;
        /// Differences smaller than this are within the resolution of timers.
        const CLOCK_MS: f64 = 0.02;

        let (fast, slow) = if self.times.median <= other.times.median { (self, other) } else { (other, self) };
        // Disturbances only add time, so the gap between the fastest frame and the median measures them. The upper
        // tail is not used, because one stall would then hide any difference.
        let [fast_spread, slow_spread] = [fast, slow].map(|it| it.times.median - it.times.min);
        let drift = fast.times.median * (DRIFT + ONE_FRAME / fast.frames.min(slow.frames).max(1) as f64);
        let share_lost_waiting = match (fast.contention, slow.contention) {
            (Some(fast), Some(slow)) if slow > fast => (slow - fast) / (1.0 - fast),
            _ => 0.0,
        };
        fast_spread.hypot(slow_spread) + drift + share_lost_waiting * slow.times.median + CLOCK_MS
    }

    pub fn is_within_noise_of(self, other: Self) -> bool {
        (self.times.median - other.times.median).abs() <= self.noise_between(other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn timing(samples: impl IntoIterator<Item = f64>, contention: f64) -> Timing {
        let samples: Vec<_> = samples.into_iter().collect();
        Timing { frames: samples.len(), times: Times::of(samples).unwrap(), contention: Some(contention) }
    }

    /// Thirty frames of 100 to 109 ms, times `scale`.
    fn steady(scale: f64) -> impl Iterator<Item = f64> {
        (0..30).map(move |frame| scale * f64::from(100 + frame % 10))
    }

    #[test]
    fn quantiles_are_interpolated() {
        assert_eq!(Times::of([4.0, 1.0, 3.0, 2.0]), Some(Times { min: 1.0, median: 2.5, p95: 3.85, max: 4.0 }));
        assert_eq!(Times::of([]), None);
    }

    #[test]
    fn a_fifth_more_shows_and_a_twentieth_does_not() {
        assert!(!timing(steady(1.0), 0.0).is_within_noise_of(timing(steady(1.2), 0.0)));
        assert!(timing(steady(1.0), 0.0).is_within_noise_of(timing(steady(1.05), 0.0)));
    }

    #[test]
    fn stalls_hide_nothing() {
        let stalled = timing(steady(1.0).chain([900.0; 3]), 0.0);
        assert!(!stalled.is_within_noise_of(timing(steady(1.5), 0.0)));
    }

    #[test]
    fn a_spell_of_load_is_noise() {
        let disturbed = timing(steady(1.0).take(10).chain(steady(2.0).take(20)), 0.0);
        assert!(disturbed.is_within_noise_of(timing(steady(1.0), 0.0)));
    }

    #[test]
    fn a_steady_load_excuses_only_the_time_that_it_took() {
        let alone = timing(steady(1.0), 0.0);
        assert!(alone.is_within_noise_of(timing(steady(2.0), 0.5)));
        assert!(!alone.is_within_noise_of(timing(steady(4.0), 0.5)));
        assert!(!timing(steady(2.0), 0.5).is_within_noise_of(timing(steady(4.0), 0.5)));
    }
}
