//! Writing the commands' files, so that Ctrl-C never leaves part of one.
//!
//! On a phone they are sent to the computer, which has checked their paths before it started the run.

use std::{
    path::Path,
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
};

use tilelight::{Config, files, headless::Picture};

use crate::{
    failure::{Failure, Outcome},
    relay::{self, Bytes, Contents},
};

/// Held while a file is written. The signal handler takes it before it ends the process.
static WRITING: Mutex<()> = Mutex::new(());

/// Whether the next signal that would end the process is taken by an [`Interruption`].
static IS_CATCHING: AtomicBool = AtomicBool::new(false);

/// While it lives, the first Ctrl-C is only noted, so that the work so far can be reported. A second ends the process.
pub struct Interruption(());

impl Interruption {
    pub fn catch() -> Self {
        IS_CATCHING.store(true, SeqCst);
        Self(())
    }

    pub fn has_come(&self) -> bool {
        !IS_CATCHING.load(SeqCst)
    }
}

impl Drop for Interruption {
    fn drop(&mut self) {
        IS_CATCHING.store(false, SeqCst);
    }
}

/// Runs `start` with no signal blocked, since a program inherits the blocked signals of the thread that starts it.
pub fn with_default_signals<T>(start: impl FnOnce() -> T) -> T {
    #[cfg(unix)]
    let blocked = nix::sys::signal::SigSet::empty().thread_swap_mask(nix::sys::signal::SigmaskHow::SIG_SETMASK);
    let started = start();
    #[cfg(unix)]
    let _ = blocked.and_then(|blocked| blocked.thread_set_mask());
    started
}

/// Runs `write` to its end even if the process is told to stop meanwhile.
pub fn uninterrupted<T>(write: impl FnOnce() -> T) -> T {
    let _writing = WRITING.lock().unwrap_or_else(PoisonError::into_inner);
    write()
}

/// Makes the signals that end a process wait for [`uninterrupted`]. Call it before any other thread starts.
///
/// The process is still killed by the signal, as shells expect. That also keeps exit handlers from running while
/// the driver is busy.
pub fn hold_signals_while_writing() {
    #[cfg(unix)]
    {
        use nix::sys::signal::{SigSet, Signal, raise};

        // With this signal blocked, a write past the file size limit fails as it does on a full disk.
        _ = SigSet::from(Signal::SIGXFSZ).thread_block();
        let ending = Signal::SIGINT | Signal::SIGTERM | Signal::SIGHUP;
        let watch = move || {
            while let Ok(signal) = ending.wait() {
                if IS_CATCHING.swap(false, SeqCst) {
                    continue;
                }
                // Raising the signal returns only if the parent process set it to be ignored.
                _ = uninterrupted(|| ending.thread_unblock().and(raise(signal)).and(ending.thread_block()));
            }
        };
        if ending.thread_block().is_ok() && std::thread::Builder::new().spawn(watch).is_err() {
            _ = ending.thread_unblock();
        }
    }
}

/// Finds out before the long work whether a file can be written.
pub fn check_file(path: &Path) -> Outcome {
    if relay::computer().is_some() {
        return Ok(());
    }
    Ok(uninterrupted(|| files::check_writable(path))?)
}

pub fn write_file(path: &Path, bytes: &[u8]) -> Outcome {
    match relay::computer() {
        Some(computer) => computer.save(path, Contents::File(Bytes::of(bytes))),
        None => Ok(uninterrupted(|| files::write_whole(path, bytes))?),
    }
}

pub fn write_picture(path: &Path, picture: &Picture) -> Outcome {
    if relay::computer().is_none() {
        return Ok(uninterrupted(|| picture.save(path))?);
    }
    // The library encodes a picture only into a file, whose extension chooses the format.
    let failed = |error| Failure::Failed(format!("the phone's temporary folder: {error}"));
    let encoded = uninterrupted(|| {
        let folder = tempfile::tempdir().map_err(failed)?;
        let file = folder.path().join("picture").with_extension(path.extension().unwrap_or_default());
        picture.save(&file)?;
        std::fs::read(file).map_err(failed)
    });
    write_file(path, &encoded?)
}

pub fn write_config(path: &Path, config: &Config) -> Outcome {
    let Some(computer) = relay::computer() else { return Ok(uninterrupted(|| config.save(path))?) };
    let options = Config::OPTIONS.iter().map(|option| Ok((option.key.into(), config.get(option.key)?)));
    computer.save(path, Contents::Config(options.collect::<Outcome<_>>()?))
}

/// Finds out whether a report's folder can be written. The folder need not exist, and is not created.
pub fn check_folder(folder: &Path) -> Outcome {
    if relay::computer().is_none() && folder.exists() && !folder.is_dir() {
        return Err(Failure::Failed(format!("{}: not a folder", folder.display())));
    }
    let page = folder.join("index.html");
    let is_missing = |path: &&Path| !path.as_os_str().is_empty() && !path.exists();
    check_file(page.ancestors().take_while(is_missing).last().unwrap_or(&page))
}

/// Writes named files into a folder, which is made if it is missing.
pub fn write_folder(folder: &Path, contents: &[(String, &[u8])]) -> Outcome {
    if let Some(computer) = relay::computer() {
        let files = contents.iter().map(|(name, bytes)| (name.clone(), Bytes::of(bytes)));
        return computer.save(folder, Contents::Folder(files.collect()));
    }
    uninterrupted(|| {
        std::fs::create_dir_all(folder).map_err(|error| Failure::Failed(format!("{}: {error}", folder.display())))?;
        contents.iter().try_for_each(|(name, bytes)| Ok(files::write_whole(&folder.join(name), bytes)?))
    })
}
