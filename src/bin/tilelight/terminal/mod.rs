//! Everything that is printed.
//!
//! Results go to stdout, and warnings, errors and progress to stderr. Colour and progress bars need a terminal.

mod style;
mod table;
pub mod units;

use std::{
    collections::BTreeSet,
    fmt::Display,
    io::{self, Write},
    sync::{LazyLock, Mutex, PoisonError},
};

use console::Style;
use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

pub use self::{
    style::{bad, bold, caution, dim, good, heading, plain},
    table::TextTable,
};
use crate::failure::{Failure, Outcome};

/// The version of every JSON document.
pub const FORMAT: u32 = 1;

static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Prints a result. A closed pipe is not a failure.
pub fn print(text: &str) -> Outcome {
    let mut stdout = io::stdout().lock();
    match writeln!(stdout, "{}", text.trim_end()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::Failed(format!("stdout: {error}"))),
        _ => Ok(()),
    }
}

/// Prints a result as JSON or as text for people.
pub fn present<T: Serialize>(json: bool, document: &T, as_text: impl FnOnce(&T) -> String) -> Outcome {
    print(&if json { to_json(document)? } else { as_text(document) })
}

/// Serializes a document, with `"format": 1` as its first key.
pub fn to_json(document: &impl Serialize) -> Outcome<String> {
    #[derive(Serialize)]
    struct Versioned<T> {
        format: u32,
        #[serde(flatten)]
        document: T,
    }
    let json = serde_json::to_string_pretty(&Versioned { format: FORMAT, document });
    json.map(|json| json + "\n").map_err(|error| Failure::Failed(format!("writing JSON: {error}")))
}

/// Prints a warning on stderr. A warning that repeats is printed only once.
pub fn warn(message: impl Display) {
    static PRINTED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if PRINTED.lock().unwrap_or_else(PoisonError::into_inner).insert(message.to_string()) {
        say("warning:", Style::new().yellow(), message);
    }
}

pub fn error(message: impl Display) {
    say("error:", Style::new().red(), message);
}

pub fn validation_message(message: impl Display) {
    say("validation:", Style::new().magenta(), message.to_string().replace('\n', " "));
}

fn say(label: &str, color: Style, message: impl Display) {
    let label = color.bold().for_stderr().apply_to(label);
    // There is nowhere left to report a failure of stderr.
    _ = BARS.suspend(|| writeln!(io::stderr(), "{label} {}", plain(&message.to_string())));
}

/// A progress bar that goes away when it is dropped.
pub struct ProgressLine(ProgressBar);

impl ProgressLine {
    pub fn new(doing: &'static str, total: usize) -> Self {
        let look = ProgressStyle::with_template("{prefix:>12.bold} {bar:28.cyan/dim} {pos}/{len} {wide_msg:.dim}");
        let look = look.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("━╸─");
        let bar = BARS.add(ProgressBar::new(total as u64)).with_style(look).with_prefix(doing);
        Self(bar.with_finish(ProgressFinish::AndClear))
    }

    pub fn set(&self, done: usize, total: usize) {
        self.0.set_length(total as u64);
        self.0.set_position(done as u64);
    }

    pub fn step(&self) {
        self.0.inc(1);
    }

    pub fn describe(&self, current: &str) {
        self.0.set_message(plain(current));
    }
}
