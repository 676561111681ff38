//! Causes of failure, and how they become one line.

use std::{
    fmt::Display,
    panic::{AssertUnwindSafe, catch_unwind},
    path::Path,
};

use crate::Error;

/// A value, or what is wrong with the file. The public functions add the file's path.
pub(crate) type Outcome<T> = Result<T, String>;

/// Returns a formatted cause unless the condition holds.
macro_rules! require {
    ($condition:expr, $($cause:tt)+) => {
        match $condition {
            true => {}
            false => return Err(format!($($cause)+)),
        }
    };
}
pub(super) use require;

/// Prefixes a failure with the part of the file that it is in.
pub(crate) trait Context<T> {
    fn within(self, place: impl Display) -> Outcome<T>;
}

impl<T, E: Display> Context<T> for Result<T, E> {
    fn within(self, place: impl Display) -> Outcome<T> {
        self.map_err(|cause| format!("{place}: {cause}"))
    }
}

pub(crate) fn file_error(path: &Path, cause: &str) -> Error {
    Error::File { path: path.into(), cause: one_line(cause) }
}

/// Shortens a message and escapes its control characters, so that text quoted from a file cannot flood or steer a
/// terminal.
pub(super) fn one_line(message: &str) -> String {
    const KEPT_AT_EACH_END: usize = 250;
    let cut = KEPT_AT_EACH_END..message.chars().count().saturating_sub(KEPT_AT_EACH_END);
    let mut line = String::new();
    for (place, character) in message.trim_end().chars().enumerate() {
        if cut.contains(&place) {
            line.extend((place == cut.start).then_some('…'));
        } else if character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line
}

/// Runs another crate's decoder, so that its panic on damaged data is an error like any other.
pub(super) fn contain<T>(decode: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err("the decoder broke down on damaged data".into()))
}
