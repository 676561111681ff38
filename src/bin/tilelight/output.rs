//! Writing the commands' files, so that Ctrl-C never leaves part of one.

use std::{
    path::Path,
    sync::{Mutex, PoisonError},
};

use tilelight::files;

use crate::failure::{Failure, Outcome};

static WRITING: Mutex<()> = Mutex::new(());

/// Runs `write` to its end even if the process is told to stop meanwhile.
pub fn uninterrupted<T>(write: impl FnOnce() -> T) -> T {
    let _writing = WRITING.lock().unwrap_or_else(PoisonError::into_inner);
    write()
}

/// Makes the signals that end a process wait for [`uninterrupted`]. Call it before any other thread starts.
///
/// The process still dies of the signal, as shells expect, and so no exit handler runs under a busy driver.
pub fn hold_signals_while_writing() {
    #[cfg(unix)]
    {
        use nix::sys::signal::{SigSet, Signal, raise};

        // Past the limit on file sizes a write then fails, as on a full disk.
        _ = SigSet::from(Signal::SIGXFSZ).thread_block();
        let ending = Signal::SIGINT | Signal::SIGTERM | Signal::SIGHUP;
        let watch = move || {
            while let Ok(signal) = ending.wait() {
                // This returns only if the parent had the signal ignored.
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
    Ok(uninterrupted(|| files::check_writable(path))?)
}

pub fn write_file(path: &Path, bytes: &[u8]) -> Outcome {
    Ok(uninterrupted(|| files::write_whole(path, bytes))?)
}

/// As [`check_file`] for a report's folder, which need not exist yet and is not made.
pub fn check_folder(folder: &Path) -> Outcome {
    if folder.exists() && !folder.is_dir() {
        return Err(Failure::Failed(format!("{}: not a folder", folder.display())));
    }
    let page = folder.join("index.html");
    let is_missing = |path: &&Path| !path.as_os_str().is_empty() && !path.exists();
    check_file(page.ancestors().take_while(is_missing).last().unwrap_or(&page))
}

/// Writes named files into a folder, which is made if it is missing.
pub fn write_folder(folder: &Path, contents: &[(String, &[u8])]) -> Outcome {
    uninterrupted(|| {
        std::fs::create_dir_all(folder).map_err(|error| Failure::Failed(format!("{}: {error}", folder.display())))?;
        contents.iter().try_for_each(|(name, bytes)| Ok(files::write_whole(&folder.join(name), bytes)?))
    })
}
