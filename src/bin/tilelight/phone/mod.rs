//! `--adb`: running a command on an Android phone.
//!
//! On the computer, `inputs` lists the files that the command reads, `adb` finds the phone, `push` copies what it
//! lacks, and `session` starts the Android build there and acts on what it says. On the phone, `guest` takes the job.
//! What they say to each other is in [`relay`](crate::relay).

mod adb;
mod guest;
mod inputs;
mod outputs;
mod push;
mod session;

use std::ffi::OsString;

use clap::ArgMatches;

pub use self::guest::{is_guest, serve};
use self::{adb::Adb, inputs::Inputs, outputs::Outputs};
use crate::{arguments::ADB, failure::Outcome};

/// The one folder on a phone where adb's user may run a program of their own.
const FOLDER: &str = "/data/local/tmp/tilelight";

/// The folder inside it for the copies of the computer's files.
const COPIES: &str = "files";

/// The argument that starts the phone's half of a run. Its number rises when the messages change.
const GUEST: &str = "adb-guest-1";

/// Runs a command line on a phone if it has `--adb`. `parsed` is what clap made of `words`.
pub fn run_if_asked(words: &[OsString], parsed: &ArgMatches) -> Option<Outcome> {
    let (command, flags) = parsed.subcommand()?;
    let serial = flags.try_get_one::<String>(ADB).ok()??;
    Some(run(words, command, flags, serial))
}

fn run(words: &[OsString], command: &str, flags: &ArgMatches, serial: &str) -> Outcome {
    let outputs = Outputs::checked(command, flags)?;
    let adb = Adb::connect(serial)?;
    let Inputs { program, files, job } = Inputs::gather(words, flags)?;
    push::what_is_missing(&adb, &files)?;
    session::run(&adb, &program, &job, &outputs)
}
