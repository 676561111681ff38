//! Everything that is printed.
//!
//! Results go to stdout, and warnings, errors and progress to stderr. Colour and progress bars need a terminal.
//! On a phone, all of it is sent to the computer.

mod progress;
mod style;
mod table;
pub mod units;

use std::{
    collections::BTreeSet,
    fmt::Display,
    io::{self, Write},
    sync::{Mutex, PoisonError},
};

use console::Style;
use serde::Serialize;

use self::progress::BARS;
pub use self::{
    progress::ProgressLine,
    style::{bad, bold, caution, dim, good, heading, plain},
    table::TextTable,
};
use crate::{
    failure::{Failure, Outcome},
    relay::{self, Message},
};

/// The version of every JSON document.
pub const FORMAT: u32 = 1;

/// Prints a result. A closed pipe is not a failure.
pub fn print(text: &str) -> Outcome {
    if let Some(computer) = relay::computer() {
        computer.send(&Message::Print(text.into()));
        return Ok(());
    }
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
    if let Some(computer) = relay::computer() {
        computer.send(&Message::Warning(message.to_string()));
    } else if PRINTED.lock().unwrap_or_else(PoisonError::into_inner).insert(message.to_string()) {
        say("warning:", Style::new().yellow(), message);
    }
}

pub fn error(message: impl Display) {
    say("error:", Style::new().red(), message);
}

pub fn validation_message(message: impl Display) {
    match relay::computer() {
        Some(computer) => computer.send(&Message::Validation(message.to_string())),
        None => say("validation:", Style::new().magenta(), message.to_string().replace('\n', " ")),
    }
}

/// Prints a line that a phone's driver or shell wrote.
pub fn phone_output(line: &str) {
    say("phone:", Style::new().cyan(), line);
}

fn say(label: &str, color: Style, message: impl Display) {
    let label = color.bold().for_stderr().apply_to(label);
    // There is nowhere left to report a failure of stderr.
    _ = BARS.suspend(|| writeln!(io::stderr(), "{label} {}", plain(&message.to_string())));
}
