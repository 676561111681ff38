//! The size that candidates are tried at. It is smaller than the picture where the device is too slow for the budget.

use std::time::Duration;

use crate::measure::{Times, Timing};

/// A search costs about as much as this many frames with the options given, its reference pictures included.
const FRAMES_OF_A_SEARCH: f64 = 450.0;
/// The share of the budget for filling pixels. The rest goes on compiling shaders and on vertices, at any size.
const SHARE_FOR_PIXELS: f64 = 0.125;
/// Below a quarter each way, or this many pixels, vertices take most of a frame and all candidates look alike.
const MOST_SHRINK: u32 = 4;
const LEAST_SIDE: u32 = 90;

#[derive(Debug, Clone, Copy)]
pub struct TrialSize {
    /// How many times shorter each side is than the picture's.
    pub shrink: u32,
    /// The time of a full frame over that of a small one, for the first candidate.
    pub slowdown: f64,
}

impl TrialSize {
    pub const FULL: Self = Self { shrink: 1, slowdown: 1.0 };

    /// The least `shrink` with which a search fits its budget, if a frame of this size takes `frame_ms`.
    pub fn shrink_to_fit(size: [u32; 2], frame_ms: f64, budget: Duration) -> u32 {
        let excess = FRAMES_OF_A_SEARCH * frame_ms / 1e3 / (SHARE_FOR_PIXELS * budget.as_secs_f64());
        (excess.sqrt().ceil() as u32).min(size[0].min(size[1]) / LEAST_SIDE).clamp(1, MOST_SHRINK)
    }

    pub fn of(self, size: [u32; 2]) -> [u32; 2] {
        size.map(|side| side.div_ceil(self.shrink))
    }

    /// An estimate of the full frame's time from a trial's.
    pub fn full_timing(self, trial: Timing) -> Timing {
        let Times { min, median, p95, max } = trial.times;
        let [min, median, p95, max] = [min, median, p95, max].map(|ms| ms * self.slowdown);
        Timing { times: Times { min, median, p95, max }, ..trial }
    }

    /// How much higher the PSNR may be at full size, where edges have a smaller share of the pixels.
    pub fn psnr_slack(self) -> f64 {
        10.0 * f64::from(self.shrink).log10()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trials_shrink_only_as_far_as_the_budget_needs_and_the_picture_allows() {
        let shrink = |size, ms| TrialSize::shrink_to_fit(size, ms, Duration::from_secs(45));
        assert_eq!([2.0, 40.0, 80.0, 180.0, 5000.0].map(|ms| shrink([1280, 720], ms)), [1, 2, 3, 4, 4]);
        assert_eq!([[320, 180], [64, 48]].map(|size| shrink(size, 5000.0)), [2, 1]);
    }
}
