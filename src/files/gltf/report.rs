//! What a load tells its caller besides the scene: warnings and progress.

use std::{
    collections::BTreeSet,
    fmt::Display,
    sync::{Mutex, PoisonError},
};

use crate::files::{failure::one_line, limits};

/// Each warning is kept once, and they are sorted so that the timing of threads does not show.
#[derive(Default)]
pub struct Warnings(Mutex<BTreeSet<String>>);

impl Warnings {
    pub fn add(&self, warning: impl AsRef<str>) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(one_line(warning.as_ref()));
    }

    /// Brings a value into a range, and warns if it was outside by more than rounding.
    pub fn clamp(&self, value: f32, low: f32, high: f32, what: impl Display) -> f32 {
        let clamped = if value.is_nan() { low } else { value.clamp(low, high) };
        if value.is_nan() || (clamped - value).abs() > 1e-4 {
            self.add(format!("{what} is out of range and was clamped"));
        }
        clamped
    }

    pub fn into_lines(self) -> Vec<String> {
        let all = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let more = all.len().saturating_sub(limits::WARNINGS);
        all.into_iter().take(limits::WARNINGS).chain((more > 0).then(|| format!("and {more} more warnings"))).collect()
    }
}

pub struct Progress<'a> {
    callback: Option<&'a (dyn Fn(usize, usize) + Sync)>,
    /// Held during the callback, so that it never sees the count go back.
    done: Mutex<usize>,
    total: usize,
}

impl<'a> Progress<'a> {
    pub fn start(callback: Option<&'a (dyn Fn(usize, usize) + Sync)>, total: usize) -> Self {
        callback.inspect(|report| report(0, total));
        Self { callback, done: Mutex::new(0), total }
    }

    pub fn step(&self) {
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        // Fallback images are not part of the total.
        *done = self.total.min(*done + 1);
        self.callback.inspect(|report| report(*done, self.total));
    }
}
