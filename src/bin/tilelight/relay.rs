//! What the two halves of a run with `--adb` say to each other, and the phone's end of that.
//!
//! The computer sends a [`Job`] on the phone's stdin. The phone runs the command as usual, but whatever it would print
//! or write comes back as a [`Message`] on its stdout. So no name that a user chose is ever seen by the phone's shell,
//! and no result is left on the phone. Each side writes JSON, one value a line.

use std::{
    collections::BTreeMap,
    io::{self, Write},
    path::Path,
    sync::{Mutex, OnceLock, PoisonError, mpsc::Receiver},
};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};
use tilelight::{Error, unstable::files::Links};

use crate::failure::{Failure, Outcome};

/// It starts each message, since a driver may print to stdout too. It is the record separator, as in RFC 7464.
pub const MARK: char = '\x1e';

#[derive(Serialize, Deserialize)]
pub struct Job {
    /// The command line, as it was typed on the computer.
    pub words: Vec<String>,
    /// The phone's copy of each file that the command line names.
    pub copies: BTreeMap<String, String>,
    /// The phone's copies of the scene's buffers and images.
    pub links: Links,
    pub has_colors: bool,
}

#[derive(Serialize, Deserialize)]
pub enum Message {
    Print(String),
    Warning(String),
    Validation(String),
    Progress {
        bar: u64,
        doing: String,
        done: u64,
        total: u64,
        current: String,
    },
    ProgressEnded {
        bar: u64,
    },
    /// The computer answers with the [`Outcome`].
    Save {
        path: String,
        contents: Contents,
    },
    Ended(Outcome),
}

/// What is to be saved on the computer.
#[derive(Serialize, Deserialize)]
pub enum Contents {
    File(Bytes),
    Folder(Vec<(String, Bytes)>),
    /// Options and their values. Only the computer can tell the way from their file to the panorama that they name.
    Config(Vec<(String, String)>),
}

/// Bytes, in base64.
#[derive(Serialize, Deserialize)]
pub struct Bytes(String);

impl Bytes {
    pub fn of(bytes: &[u8]) -> Self {
        Self(BASE64_STANDARD.encode(bytes))
    }

    pub fn decoded(&self) -> Outcome<Vec<u8>> {
        BASE64_STANDARD.decode(&self.0).map_err(|_| Failure::Failed("a file from the phone arrived damaged".into()))
    }
}

/// The computer that this process works for.
pub struct Computer {
    pub job: Job,
    answers: Mutex<Receiver<String>>,
}

static COMPUTER: OnceLock<Computer> = OnceLock::new();

/// Makes this process the phone's half of a run. `answers` are the lines that follow the job on stdin.
pub fn connect(job: Job, answers: Receiver<String>) -> &'static Computer {
    COMPUTER.get_or_init(|| Computer { job, answers: answers.into() })
}

/// `None` unless this process is the phone's half of a run.
pub fn computer() -> Option<&'static Computer> {
    COMPUTER.get()
}

impl Computer {
    pub fn send(&self, message: &Message) {
        // If the computer has gone, the end of stdin is about to end this process.
        if let Ok(json) = serde_json::to_string(message) {
            _ = io::stdout().lock().write_all(format!("{MARK}{json}\n").as_bytes());
        }
    }

    /// Has the computer write a file or a folder, and waits to hear how that went.
    pub fn save(&self, path: &Path, contents: Contents) -> Outcome {
        let answers = self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        self.send(&Message::Save { path: path.to_string_lossy().into(), contents });
        let answer = answers.recv().ok().and_then(|line| serde_json::from_str(&line).ok());
        answer.unwrap_or_else(|| Err(Failure::Failed("the computer did not answer".into())))
    }
}

/// Reads a file that the command line names. On a phone, `read` gets its copy, and an error still names the original.
pub fn reading<T>(name: &Path, read: impl FnOnce(&Path) -> tilelight::Result<T>) -> tilelight::Result<T> {
    let Some(copy) = computer().and_then(|it| it.job.copies.get(&*name.to_string_lossy())) else { return read(name) };
    read(Path::new(copy)).map_err(|error| match error {
        Error::File { cause, .. } => Error::File { path: name.into(), cause },
        other => other,
    })
}
