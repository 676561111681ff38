//! Summaries of times, and whether two differ by more than noise.

use serde::{Deserialize, Serialize};

/// In milliseconds.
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
            // To the nanosecond, which keeps the JSON short.
            ((below + (above - below) * place.fract()) * 1e6).round() / 1e6
        });
        Some(Self { min, median, p95, max })
    }
}
