//! The viewer as a user meets it: a window, keys, and lines in the terminal.

use std::{
    fs::{self, File},
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::mpsc::{self, Receiver},
};

use image::RgbaImage;
use tempfile::TempDir;
use tilelight::glam::DVec3;

use crate::{
    display::{Display, PATIENCE, eventually},
    support::{difference, tilelight},
};

pub struct Viewer {
    pub id: u32,
    pub folder: TempDir,
    process: Child,
    lines: Receiver<String>,
    pub display: Display,
}

impl Viewer {
    /// Runs `tilelight view ARGUMENTS` on a new display.
    pub fn start(arguments: &str) -> Self {
        Self::start_with(|folder| tilelight(folder, &format!("view {arguments}")))
    }

    pub fn start_with(command: impl FnOnce(&Path) -> Command) -> Self {
        let (display, folder) = (Display::start(), tempfile::tempdir().unwrap());
        display.set_dpi(96);
        let log = File::create(folder.path().join("stderr")).unwrap();
        let mut process =
            command(folder.path()).env("DISPLAY", &display.name).stdout(Stdio::piped()).stderr(log).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        let printed = BufReader::new(process.stdout.take().unwrap());
        std::thread::spawn(move || printed.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        let mut viewer = Self { id: 0, folder, process, lines, display };
        viewer.id = eventually("a window", || {
            assert!(viewer.process.try_wait().unwrap().is_none(), "it ended early");
            viewer.display.window()
        });
        viewer.focus();
        viewer.shows("a frame", |picture| picture.pixels().any(|pixel| pixel[0] > 100));
        viewer
    }

    pub fn focus(&self) {
        self.display.xdotool(&format!("windowmove {0} 0 0 windowfocus --sync {0}", self.id));
    }

    pub fn press(&self, keys: &str) {
        self.display.xdotool(&format!("key {keys}"));
    }

    /// Presses a key, and returns the line that it prints.
    #[track_caller]
    pub fn ask(&self, key: &str) -> String {
        self.press(key);
        self.lines.recv_timeout(PATIENCE).unwrap_or_else(|_| panic!("{key} printed nothing"))
    }

    /// Presses a key, and returns the file that it saves.
    #[track_caller]
    pub fn save(&self, key: &str) -> PathBuf {
        self.folder.path().join(self.ask(key))
    }

    /// Returns once the panel has seen all input so far, and has drawn what follows from it.
    pub fn wait_for_frames(&self) {
        (0..3).for_each(|_| _ = self.ask("c"));
    }

    /// Where the camera is, and the way that it looks.
    pub fn camera(&self) -> [DVec3; 2] {
        let flags = self.ask("c");
        let numbers: Vec<f64> = flags.split([' ', '=', ',']).filter_map(|part| part.parse().ok()).collect();
        let (eye, target) = (DVec3::from_slice(&numbers), DVec3::from_slice(&numbers[3..]));
        [eye, (target - eye).normalize()]
    }

    /// Waits until the window's own pixels pass a test, and returns them.
    #[track_caller]
    pub fn shows(&self, what: &str, passes: impl Fn(&RgbaImage) -> bool) -> RgbaImage {
        eventually(what, || self.display.picture(self.id).filter(&passes))
    }

    #[track_caller]
    pub fn shows_picture(&self, what: &str, expected: &RgbaImage) {
        self.shows(what, |picture| difference(picture, expected) == 0.0);
    }

    pub fn stderr(&self) -> String {
        fs::read_to_string(self.folder.path().join("stderr")).unwrap()
    }

    /// Waits for it to end, which it does with a failure if the validation layer spoke.
    #[track_caller]
    pub fn assert_ends_well(&mut self) {
        let status = eventually("the end", || self.process.try_wait().unwrap());
        assert!(status.success() && !self.stderr().contains("VUID") && !self.stderr().contains("SYNC-"), "{status}");
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("window{}.png", self.display.name));
            let saved = self.display.picture(self.id).map(|picture| picture.save(&path));
            eprintln!("{}\nthe window: {} ({saved:?})", self.stderr(), path.display());
        }
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
