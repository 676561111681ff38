//! How long this process waited for a processor while other programs ran.
//!
//! A steady load slows every frame alike, so the spread of the frame times does not reveal it.

use std::fs;

/// Nanoseconds that the process's threads have run, and have waited for a processor.
#[derive(Clone, Copy, Default)]
pub struct SchedulerTimes {
    running: u64,
    waiting: u64,
}

impl SchedulerTimes {
    /// Reads the totals so far from Linux's scheduler statistics. On other systems they are zero.
    pub fn now() -> Self {
        let threads = fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
        let lines = threads.filter_map(|thread| fs::read_to_string(thread.path().join("schedstat")).ok());
        lines.fold(Self::default(), |sum, line| {
            let mut fields = line.split_whitespace().map(|field| field.parse().unwrap_or(0));
            let [running, waiting] = [sum.running, sum.waiting].map(|total| total + fields.next().unwrap_or(0));
            Self { running, waiting }
        })
    }

    /// Adds the time spent running and waiting since `start`.
    pub fn add_since(&mut self, start: Self) {
        let now = Self::now();
        self.running += now.running.saturating_sub(start.running);
        self.waiting += now.waiting.saturating_sub(start.waiting);
    }

    /// The share of their runnable time that the threads spent waiting for a processor.
    pub fn waiting_share(self) -> Option<f64> {
        (self.running > 0).then(|| self.waiting as f64 / (self.running + self.waiting) as f64)
    }
}
