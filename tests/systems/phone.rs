//! A stand-in phone beside a [`Desk`]. No real adb is ever found: the `PATH` has only fixtures/adb.py.

use std::{
    collections::BTreeMap,
    fs,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
    time::{Duration, Instant},
};

use serde_json::{Value, json};

use crate::{
    common::{self, Driver},
    programs::{ROOT, stdout_of},
    support::{BINARY, Desk, Run, items},
};

pub const SERIAL: &str = "1A2B3C";

/// The interpreter itself, which starts sooner than a version manager's script.
static PYTHON: LazyLock<String> =
    LazyLock::new(|| stdout_of(Command::new("python3").args(["-c", "import sys; print(sys.executable, end='')"])));

pub struct Phone {
    pub desk: Desk,
    /// The phone's own folder, which is not under the desk: no relative path works on both.
    folder: Desk,
    /// What stands for the Android build.
    pub build: PathBuf,
}

impl Phone {
    /// A phone that is cool and ready, and runs this machine's build on lavapipe.
    pub fn new() -> Self {
        let phone = Self { desk: Desk::new(), folder: Desk::new(), build: BINARY.into() };
        let (home, adb) = (phone.path(""), format!("{ROOT}/tests/systems/fixtures/adb.py"));
        phone.script("tools/adb", &format!("exec '{}' -IS '{adb}' '{}' \"$@\"", *PYTHON, home.display()));
        phone.script(
            "bin/getprop",
            "case $1 in ro.product.model) echo 'Stand-in <7>' ;; ro.build.version.release) echo 15 ;; *) echo ;; esac",
        );
        phone.set_thermal_statuses([0, 0]);
        phone.set("devices", &format!("{SERIAL}\tdevice\n"));
        fs::create_dir_all(phone.path("data/local/tmp")).unwrap();

        let mut environment = BTreeMap::from_iter(common::environment(Driver::Lavapipe));
        let kept = ["HOME", "GPU_DRIVERS"].map(|name| Some((name.into(), std::env::var(name).ok()?)));
        environment.extend(kept.into_iter().flatten());
        environment.insert("PATH".into(), format!("{}:/usr/bin:/bin", phone.path("bin").display()));
        phone.set("environment", &json!(environment).to_string());
        phone
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path(name)
    }

    /// Writes one of the files that fixtures/adb.py lists.
    pub fn set(&self, name: &str, contents: &str) {
        self.folder.write(name, contents);
    }

    /// A child process writes it, since a file that this one has open while another test forks cannot be run.
    pub fn script(&self, name: &str, body: &str) {
        let draft = format!("{name}.draft");
        self.set(&draft, &format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(self.path(&draft), fs::Permissions::from_mode(0o755)).unwrap();
        stdout_of(Command::new("cp").args([self.path(&draft), self.path(name)]));
    }

    /// The status that the phone reports when it is first asked, and ever after.
    pub fn set_thermal_statuses(&self, [first, later]: [u32; 2]) {
        let asked = self.path("asked");
        _ = fs::remove_file(&asked);
        let status = format!("[ -e '{0}' ] && status={later} || status={first}; : >'{0}'", asked.display());
        let dump = r#"printf 'IsStatusOverride: false\nThermal Status: %s\nCached temperatures:\n' $status"#;
        self.script("bin/dumpsys", &format!("[ $1 = thermalservice ] || exit 1\n{status}\n{dump}"));
    }

    /// Gives a command this phone's adb, and no other.
    pub fn plug_into<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        for name in ["ANDROID_HOME", "ANDROID_SDK_ROOT", "ANDROID_SERIAL"] {
            command.env_remove(name);
        }
        command.env("PATH", self.path("tools")).env("TILELIGHT_ANDROID", &self.build)
    }

    /// `tilelight` with the words of `line`. It has no Vulkan driver of its own.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.desk.command(line);
        self.plug_into(&mut command).envs(["VK_DRIVER_FILES", "VK_ICD_FILENAMES"].map(|name| (name, "none.json")));
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --json")).succeeds().json()
    }

    pub fn calls(&self) -> Vec<Value> {
        let log = fs::read_to_string(self.path("calls")).unwrap_or_default();
        log.lines().filter_map(|line| serde_json::from_str(line).ok()).collect()
    }

    /// The names of the files that were pushed since the last call, sorted.
    pub fn take_pushed(&self) -> Vec<String> {
        let calls = self.calls();
        let pushes =
            calls.iter().map(|call| items(&call["words"])).filter(|words| words.get(2) == Some(&json!("push")));
        let paths = pushes.map(|words| Path::new(words[3].as_str().unwrap()));
        let mut names = Vec::from_iter(paths.map(|path| path.file_name().unwrap().to_string_lossy().into_owned()));
        names.sort();
        self.set("calls", "");
        names
    }

    /// The names in a folder under tilelight's own on the phone.
    pub fn list(&self, folder: &str) -> Vec<String> {
        self.folder.list(&format!("data/local/tmp/tilelight/{folder}"))
    }

    /// Waits until every adb, and everything that one started on the phone, has ended.
    #[track_caller]
    pub fn assert_nothing_runs(&self) {
        // A process that nobody has reaped has an empty command line.
        let runs = |call: &Value| fs::read(format!("/proc/{}/cmdline", call["process"])).is_ok_and(|it| !it.is_empty());
        wait_until("every process has ended", || !self.calls().iter().any(runs));
    }
}

#[track_caller]
pub fn wait_until(what: &str, is_so: impl Fn() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}
