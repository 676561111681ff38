//! The recording's file. It is flushed at each submission, so a crash loses nothing that the device was given.

use std::{
    fs::File,
    io::{self, Write},
    panic::{self, AssertUnwindSafe},
    path::PathBuf,
    process,
    sync::{
        LazyLock, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use crate::{
    json::{Json, Value, record},
    place,
    vk::Dispatchable,
};

/// It rises with each change to the records that an older reader would misread.
const VERSION: u32 = 1;

const FLUSH_BYTES: usize = 64 << 10;

static OUTPUT: LazyLock<Option<Mutex<Output>>> = LazyLock::new(|| {
    let path = place::recording();
    #[cfg(windows)]
    stay_loaded();
    let opened = Output::create(path.clone()).inspect_err(|error| stop(&format!("{}: {error}", path.display())));
    opened.ok().map(Mutex::new)
});

static HAS_STOPPED: AtomicBool = AtomicBool::new(false);

struct Output {
    file: File,
    pending: Json,
    /// The device that the last record was about.
    device: Dispatchable,
}

impl Output {
    /// A file that exists is kept, as it may be that of another process of the same program.
    fn create(path: PathBuf) -> io::Result<Self> {
        let mut file = File::create_new(&path).or_else(|_| {
            let mut name = path.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{}.tlrec", process::id()));
            File::create(path.with_file_name(name))
        })?;
        file.write_all(format!("{{\"tilelight_recording\":{VERSION}}}\n").as_bytes())?;
        Ok(Self { file, pending: Json::default(), device: 0 })
    }

    fn flush(&mut self) {
        if let Err(error) = self.file.write_all(&self.pending.0) {
            stop(&error.to_string());
        }
        self.pending.0.clear();
    }
}

/// The loader unloads a layer with the last instance, but the next instance belongs in the same file. Other systems have
/// a linker flag for this, in build/layer.rs.
#[cfg(windows)]
fn stay_loaded() {
    const PIN: u32 = 1;
    const FROM_ADDRESS: u32 = 4;
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetModuleHandleExW(flags: u32, address: *const AtomicBool, module: &mut usize) -> i32;
    }
    // SAFETY: the address is inside this library, and is not read.
    unsafe { GetModuleHandleExW(PIN | FROM_ADDRESS, &HAS_STOPPED, &mut 0) };
}

/// Whatever thread panicked has already stopped the recording, so the data is still good enough to pass calls on.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn stop(cause: &str) {
    if !HAS_STOPPED.swap(true, Relaxed) {
        _ = writeln!(io::stderr(), "tilelight: the layer has stopped recording: {cause}");
    }
}

/// Runs some of the layer's own work. If that panics, the recording ends and the program goes on.
#[inline(always)]
pub fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    if HAS_STOPPED.load(Relaxed) {
        return None;
    }
    panic::catch_unwind(AssertUnwindSafe(work)).inspect_err(|_| stop("it has met a fault of its own")).ok()
}

pub unsafe fn write(device: Dispatchable, record: &dyn Value) {
    with_output(|output| {
        if std::mem::replace(&mut output.device, device) != device {
            record!("device", device).write(&mut output.pending);
            output.pending.end_line();
        }
        record.write(&mut output.pending);
        output.pending.end_line();
        if output.pending.0.len() > FLUSH_BYTES {
            output.flush();
        }
    });
}

pub fn flush() {
    with_output(Output::flush);
}

fn with_output(work: impl FnOnce(&mut Output)) {
    guarded(|| OUTPUT.as_ref().map(|output| work(&mut lock(output))));
}
