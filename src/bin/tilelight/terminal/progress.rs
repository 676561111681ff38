//! Progress bars. Those of a run on a phone are drawn by the computer.

use std::{
    sync::{
        LazyLock, Mutex, PoisonError,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};

use super::plain;
use crate::relay::{self, Message};

/// A phone reports its steps no more often than this, since it takes them between the frames that it times.
const RELAY_INTERVAL: Duration = Duration::from_millis(100);

pub(super) static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// A progress bar that goes away when it is dropped.
pub struct ProgressLine {
    bar: ProgressBar,
    number: u64,
    last_relayed: Mutex<Instant>,
}

impl ProgressLine {
    pub fn new(doing: &str, total: usize) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let look = ProgressStyle::with_template("{prefix:>12.bold} {bar:28.cyan/dim} {pos}/{len} {wide_msg:.dim}");
        let look = look.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("━╸─");
        let bar = BARS.add(ProgressBar::new(total as u64)).with_style(look).with_prefix(doing.to_owned());
        let bar = bar.with_finish(ProgressFinish::AndClear);
        let line = Self { bar, number: MADE.fetch_add(1, Relaxed), last_relayed: Instant::now().into() };
        line.relay_after(Duration::ZERO);
        line
    }

    pub fn set(&self, done: usize, total: usize) {
        self.bar.set_length(total as u64);
        self.bar.set_position(done as u64);
        self.relay_after(RELAY_INTERVAL);
    }

    pub fn step(&self) {
        self.bar.inc(1);
        self.relay_after(RELAY_INTERVAL);
    }

    pub fn describe(&self, current: &str) {
        self.bar.set_message(plain(current));
        self.relay_after(Duration::ZERO);
    }

    /// On a phone, sends the bar's state to the computer, unless that was done within `interval`.
    fn relay_after(&self, interval: Duration) {
        let Some(computer) = relay::computer() else { return };
        let mut last = self.last_relayed.lock().unwrap_or_else(PoisonError::into_inner);
        if last.elapsed() >= interval {
            *last = Instant::now();
            let (done, total) = (self.bar.position(), self.bar.length().unwrap_or(0));
            let (doing, current) = (self.bar.prefix(), self.bar.message());
            computer.send(&Message::Progress { bar: self.number, doing, done, total, current });
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        relay::computer().inspect(|computer| computer.send(&Message::ProgressEnded { bar: self.number }));
    }
}
