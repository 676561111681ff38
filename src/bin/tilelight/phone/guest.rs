//! The phone's half of a run.

use std::{env, ffi::OsString, io, sync::mpsc, thread};

use super::GUEST;
use crate::{
    failure::{Failure, Outcome},
    measure::Phone,
    relay::{self, Message},
};

pub fn is_guest() -> bool {
    env::args_os().skip(1).eq([GUEST])
}

/// Takes a job from stdin, has `run` carry out its command line, and tells the computer how that went.
pub fn serve(run: impl FnOnce(&[OsString]) -> Outcome) -> Outcome {
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || {
        io::stdin().lines().map_while(Result::ok).for_each(|line| _ = sender.send(line));
        end_at_once();
    });
    let job = serde_json::from_str(&lines.recv().unwrap_or_default());
    let job =
        job.map_err(|error| Failure::Usage(format!("{GUEST} is for --adb, and its job is not valid: {error}")))?;
    let computer = relay::connect(job, lines);
    console::set_colors_enabled(computer.job.has_colors);
    Phone::watch_temperature();
    computer.send(&Message::Ended(run(&Vec::from_iter(computer.job.words.iter().map(OsString::from)))));
    Ok(())
}

/// The computer has gone. Exit handlers are left out, since the driver may be busy.
fn end_at_once() {
    #[cfg(unix)]
    let _ = nix::sys::signal::raise(nix::sys::signal::Signal::SIGKILL);
    std::process::exit(1);
}
