//! A program that is being audited. It does not outlive the audit.

use std::{
    io,
    process::{Child, Command, ExitStatus},
    thread,
    time::{Duration, Instant},
};

use crate::output;

/// How long a program has to end by itself once it is asked to.
const GRACE: Duration = Duration::from_secs(3);

pub const POLL: Duration = Duration::from_millis(5);

pub struct Process(Child);

impl Process {
    pub fn start(command: &mut Command) -> io::Result<Self> {
        output::with_default_signals(|| command.spawn()).map(Self)
    }

    pub fn status(&mut self) -> Option<ExitStatus> {
        self.0.try_wait().ok().flatten()
    }

    /// Asks the program and whatever it has started to end, and kills the program if it does not.
    pub fn end(&mut self) {
        if self.status().is_some() {
            return;
        }
        let asked = Instant::now();
        if ask_to_end(self.0.id()) {
            while self.status().is_none() && asked.elapsed() < GRACE {
                thread::sleep(POLL);
            }
        }
        _ = (self.0.kill(), self.0.wait());
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}

/// The program may be a script that started the real one, so its descendants are asked too, where Linux lists them.
#[cfg(unix)]
fn ask_to_end(process: u32) -> bool {
    use nix::{
        sys::signal::{Signal, kill},
        unistd::Pid,
    };

    let threads = std::fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
    let lists: Vec<_> = threads.flat_map(|thread| std::fs::read_to_string(thread.path().join("children"))).collect();
    let is_asked = kill(Pid::from_raw(process.cast_signed()), Signal::SIGTERM).is_ok();
    lists.iter().flat_map(|list| list.split_whitespace()).flat_map(str::parse).for_each(|child| _ = ask_to_end(child));
    is_asked
}

#[cfg(not(unix))]
fn ask_to_end(_: u32) -> bool {
    false
}

/// How a program ended, unless it ended well.
pub fn ending(status: ExitStatus) -> Option<String> {
    #[cfg(unix)]
    if let Some(number) = std::os::unix::process::ExitStatusExt::signal(&status) {
        let signal = nix::sys::signal::Signal::try_from(number).map_or(format!("signal {number}"), |it| it.to_string());
        return Some(format!("the program was ended by {signal}"));
    }
    status.code().filter(|code| *code != 0).map(|code| format!("the program exited with code {code}"))
}
