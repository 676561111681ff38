//! How a command ends when it does not succeed.

use std::{fmt, process::ExitCode};

use serde::{Deserialize, Serialize};
use tilelight::Error;

/// The result of a command, or of a step in one.
pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug, Serialize, Deserialize)]
pub enum Failure {
    /// The work failed. The text names the cause.
    Failed(String),
    /// The command line is wrong, or its options were refused.
    Usage(String),
}

impl Failure {
    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if matches!(self, Self::Usage(_)) { 2 } else { 1 })
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Failed(cause) | Self::Usage(cause)) = self;
        f.write_str(cause)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::InvalidOption(_) | Error::Refused(_) => Self::Usage(error.to_string()),
            _ => Self::Failed(error.to_string()),
        }
    }
}
