//! Starting the Android build on the phone, and doing what its messages ask.

use std::{
    collections::HashMap,
    io::{BufRead, BufReader, Write},
    process::ChildStdin,
};

use serde::Serialize;

use super::{FOLDER, GUEST, adb::Adb, outputs::Outputs};
use crate::{
    failure::{Failure, Outcome},
    relay::{Job, MARK, Message},
    terminal::{self, ProgressLine},
};

/// The pipe to the phone's stdin stays open to the end. However this process ends, the pipe closes, the phone's half
/// sees that and exits, and then adb does.
pub fn run(adb: &Adb, program: &str, job: &Job, outputs: &Outputs) -> Outcome {
    // With `exec`, the hangup that adbd sends when the cable is pulled reaches the program and not its shell.
    let line = format!(
        "cd {FOLDER} && chmod 755 {program} && export XDG_CACHE_HOME={FOLDER}/cache TMPDIR={FOLDER} && \
         exec ./{program} {GUEST}"
    );
    let mut call = adb.start_shell(&line)?;
    let mut session = Session { to_phone: call.process.stdin.take(), outputs, bars: HashMap::new(), outcome: None };
    session.tell(job);

    let mut other_output = String::new();
    let lines = call.process.stdout.take().into_iter().flat_map(|pipe| BufReader::new(pipe).split(b'\n'));
    for line in lines.map_while(Result::ok) {
        let line = String::from_utf8_lossy(&line);
        let (before, json) = line.split_once(MARK).unwrap_or((&line, ""));
        if !before.is_empty() {
            other_output.extend([before, "\n"]);
        }
        // A pulled cable may cut the last message short, and is reported below.
        if let Ok(message) = serde_json::from_str(json) {
            session.act_on(message)?;
        }
    }
    session.bars.clear();
    let reply = call.finish(other_output)?;
    match session.outcome {
        Some(outcome) => {
            reply.stdout.lines().chain(reply.stderr.lines()).for_each(terminal::phone_output);
            outcome
        }
        // That is how a build answers an argument that it does not know.
        None if reply.status.code() == Some(2) && reply.stderr.contains(GUEST) => {
            Err(Failure::Failed("the Android build is of another version of tilelight: run tools/android again".into()))
        }
        None => Err(adb.explain("running the command", &reply)),
    }
}

struct Session<'a> {
    to_phone: Option<ChildStdin>,
    outputs: &'a Outputs,
    bars: HashMap<u64, ProgressLine>,
    outcome: Option<Outcome>,
}

impl Session<'_> {
    /// A failure is not reported here, since the end of adb's output follows it and tells more.
    fn tell(&mut self, value: &impl Serialize) {
        if let (Some(pipe), Ok(json)) = (&mut self.to_phone, serde_json::to_string(value)) {
            _ = pipe.write_all((json + "\n").as_bytes());
        }
    }

    fn act_on(&mut self, message: Message) -> Outcome {
        match message {
            Message::Print(text) => terminal::print(&text)?,
            Message::Warning(text) => terminal::warn(text),
            Message::Validation(text) => terminal::validation_message(text),
            Message::Progress { bar, doing, done, total, current } => {
                let bar = self.bars.entry(bar).or_insert_with(|| ProgressLine::new(&terminal::plain(&doing), 0));
                bar.set(done as usize, total as usize);
                bar.describe(&current);
            }
            Message::ProgressEnded { bar } => drop(self.bars.remove(&bar)),
            Message::Save { path, contents } => self.tell(&self.outputs.save(&path, &contents)),
            Message::Ended(outcome) => self.outcome = Some(outcome),
        }
        Ok(())
    }
}
