//! Running the Windows build under Wine, on lavapipe.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    sync::{Mutex, MutexGuard, PoisonError},
};

use crate::{
    cross,
    display::Display,
    programs::{ROOT, stdout_of},
    support::{Desk, Run},
};

/// Wine's programs share one server, which belongs to one display, so the tests take turns.
static TURN: Mutex<()> = Mutex::new(());

pub struct Wine {
    /// It is drive D:.
    pub desk: Desk,
    pub executable: PathBuf,
    /// Wine reaches Vulkan through its X11 driver, even for a program that opens no window.
    pub display: Display,
    _turn: MutexGuard<'static, ()>,
}

/// Wine's own disk and registry. It takes a while to make, and so is kept.
fn prefix() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("wine")
}

impl Wine {
    /// `None` if the Windows build cannot be had, which has then been reported.
    pub fn start() -> Option<Self> {
        let executable = cross::windows()?;
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let wine = Self { desk: Desk::new(), executable, display: Display::start(), _turn };
        // Windows' services are started once, and here, where they inherit no pipe that they would keep open.
        fs::create_dir_all(prefix()).unwrap();
        assert!(wine.unix_program("wineserver").arg("--persistent=30").status().unwrap().success());
        assert!(wine.program(Path::new("wineboot")).status().unwrap().success());
        let library = prefix().join("drive_c/windows/system32/bcryptprimitives.dll");
        if !library.exists() {
            wine.compile(&["-shared", &format!("{ROOT}/tests/systems/fixtures/process_prng.c")], &library);
        }
        let drive = prefix().join("dosdevices/d:");
        _ = fs::remove_file(&drive);
        std::os::unix::fs::symlink(wine.desk.path(""), drive).unwrap();
        Some(wine)
    }

    fn unix_program(&self, program: &str) -> Command {
        let mut command = self.desk.program(program);
        command.env("WINEPREFIX", prefix()).env("DISPLAY", &self.display.name).env_remove("WAYLAND_DISPLAY");
        // Wine is not to offer downloads of Mono and Gecko, nor add to the user's menus.
        command.env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=").env("WINEDEBUG", "-all");
        command
    }

    /// A Windows program that starts on the desk.
    pub fn program(&self, program: &Path) -> Command {
        let mut command = self.unix_program("wine");
        command.arg(program);
        command
    }

    /// `tilelight.exe` with the words of `line`.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.program(&self.executable);
        command.args(line.split_whitespace());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }

    /// Compiles C for Windows. Of this system's headers it sees only Vulkan's.
    pub fn compile(&self, arguments: &[&str], output: &Path) {
        let headers = self.desk.path("include");
        fs::create_dir_all(&headers).unwrap();
        for folder in ["vulkan", "vk_video"] {
            _ = std::os::unix::fs::symlink(Path::new("/usr/include").join(folder), headers.join(folder));
        }
        stdout_of(self.desk.program("x86_64-w64-mingw32-gcc").args(arguments).arg("-Iinclude").arg("-o").arg(output));
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        // This ends the server of this prefix alone, and waits for it.
        for flag in ["-k", "-w"] {
            _ = self.unix_program("wineserver").arg(flag).status();
        }
    }
}
