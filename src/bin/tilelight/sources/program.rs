//! Runs a program under the layer, and follows its recordings while they are written.
//!
//! The layer writes to a file and not a pipe, so that a slow or dead audit can neither stall nor kill the program.

use std::{
    ffi::OsString,
    fs, io,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    thread,
};

use tempfile::TempDir;
use tilelight::unstable::{FrameDescription, audit::Recorded};

use super::{
    layer,
    process::{self, POLL, Process},
    recording::{Recording, Sink, failed_on},
};
use crate::{
    failure::{Failure, Outcome},
    output::Interruption,
};

/// What has been read of a recording is given back to the file system in steps of this size.
const RELEASE_BYTES: u64 = 1 << 20;

/// How many records of one process are read before the others, and Ctrl-C, get their turn.
const TURN: usize = 1000;

pub struct Run {
    /// The program and its arguments.
    pub program: Vec<OsString>,
    /// The frames to leave out at the start.
    pub skip: u64,
    /// After this many more, the program is ended.
    pub frames: Option<u64>,
    pub stdout_to_stderr: bool,
}

/// All that one run has shown, apart from its frames.
pub struct Observed {
    pub recorded: Recorded,
    /// The hash of each picture, if the run was part of a proof.
    pub pictures: Vec<u64>,
    pub poisons_applied: u64,
    pub was_interrupted: bool,
}

/// Hands `sink` the frames that `run` asks for.
pub fn run(run: &Run, sink: Sink) -> Outcome<Recorded> {
    Ok(observe(run, None, sink)?.recorded)
}

/// `poisons` is the value of `TILELIGHT_PROVE`. A run that has one is a repeat, so its output is not shown.
pub fn observe(run: &Run, poisons: Option<&str>, sink: Sink) -> Outcome<Observed> {
    let Some((program, arguments)) = run.program.split_first() else {
        return Err(Failure::Usage("there is no program to run".into()));
    };
    let interruption = Interruption::catch();
    let temporary = TempDir::with_prefix("tilelight-").map_err(failed_on(&std::env::temp_dir()))?;
    let folder = std::path::absolute(temporary.path()).map_err(failed_on(temporary.path()))?;
    let mut command = Command::new(program);
    command.args(arguments).env("TILELIGHT_RECORDING", folder.join("run.tlrec")).env_remove("TILELIGHT_PROVE");
    layer::switch_on(&folder, &mut command)?;
    if let Some(poisons) = poisons {
        command.env("TILELIGHT_PROVE", poisons).stdout(Stdio::null()).stderr(Stdio::null());
    } else if run.stdout_to_stderr {
        command.stdout(io::stderr());
    }
    let mut process = Process::start(&mut command).map_err(failed_on(Path::new(program)))?;

    let mut follower = Follower { run, sink, folder, recordings: Vec::new(), frames: 0 };
    let mut was_interrupted = false;
    let status = loop {
        if interruption.has_come() {
            was_interrupted = true;
            process.end();
        }
        // The status is taken first, so that nothing that the program wrote before its end is missed.
        let status = process.status();
        let has_read = follower.read_some()?;
        if follower.has_enough() {
            break None;
        } else if !has_read && status.is_some() {
            break status;
        } else if !has_read {
            thread::sleep(POLL);
        }
    };
    process.end();
    let was_interrupted = was_interrupted || interruption.has_come();
    let ending =
        if was_interrupted { Some("the run was interrupted".into()) } else { status.and_then(process::ending) };
    follower.finish(ending, was_interrupted)
}

struct Follower<'a> {
    run: &'a Run,
    sink: Sink<'a>,
    folder: PathBuf,
    /// One for each of the program's processes that uses Vulkan.
    recordings: Vec<Recording>,
    frames: u64,
}

impl Follower<'_> {
    fn has_enough(&self) -> bool {
        self.run.frames.is_some_and(|frames| self.frames >= self.run.skip.saturating_add(frames))
    }

    fn take(&mut self, frames: Vec<FrameDescription>) -> Outcome {
        for frame in frames {
            if self.frames >= self.run.skip && !self.has_enough() {
                (self.sink)(frame)?;
            }
            self.frames += 1;
        }
        Ok(())
    }

    /// Returns whether there was anything to read.
    fn read_some(&mut self) -> Outcome<bool> {
        for entry in fs::read_dir(&self.folder).map_err(failed_on(&self.folder))?.flatten() {
            let path = entry.path();
            if path.extension().is_some_and(|it| it == "tlrec") && self.recordings.iter().all(|it| it.path != path) {
                self.recordings.push(Recording::open(&path, self.recordings.len() as u32)?);
            }
        }
        let mut has_read = false;
        for index in 0..self.recordings.len() {
            let before = self.recordings[index].bytes_read();
            for _ in 0..TURN {
                if self.has_enough() {
                    break;
                }
                let Some(frames) = self.recordings[index].advance()? else { break };
                self.take(frames)?;
            }
            let (recording, after) = (&self.recordings[index], self.recordings[index].bytes_read());
            if after / RELEASE_BYTES > before / RELEASE_BYTES {
                release(&recording.path, after);
            }
            has_read |= after > before;
        }
        Ok(has_read)
    }

    fn finish(mut self, ending: Option<String>, was_interrupted: bool) -> Outcome<Observed> {
        let (mut most_frames, mut not_seen) = (0, Vec::new());
        let mut observed =
            Observed { recorded: Recorded::default(), pictures: Vec::new(), poisons_applied: 0, was_interrupted };
        for Recording { mut tracker, .. } in std::mem::take(&mut self.recordings) {
            self.take(tracker.finish())?;
            let (frames, mut recorded) = tracker.recorded();
            not_seen.append(&mut recorded.not_seen);
            if frames >= most_frames && recorded.device.is_some() {
                (most_frames, observed.recorded) = (frames, recorded);
            }
            observed.pictures.append(&mut tracker.pictures);
            observed.poisons_applied += tracker.poisons_applied;
        }
        not_seen.sort();
        not_seen.dedup();
        (observed.recorded.not_seen, observed.recorded.ending) = (not_seen, ending);
        Ok(observed)
    }
}

/// Frees the first `bytes` of a file that is still being written, so that a long run does not fill the disk.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn release(path: &Path, bytes: u64) {
    use std::os::fd::AsRawFd;

    use nix::libc::{FALLOC_FL_KEEP_SIZE, FALLOC_FL_PUNCH_HOLE, fallocate};

    if let (Ok(file), Ok(length)) = (fs::File::options().write(true).open(path), bytes.try_into()) {
        // SAFETY: the descriptor is open, and no memory is passed. A file system that cannot do this returns an error.
        unsafe { fallocate(file.as_raw_fd(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, length) };
    }
}

#[cfg(not(target_os = "linux"))]
fn release(_: &Path, _: u64) {}
