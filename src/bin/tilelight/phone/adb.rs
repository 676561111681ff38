//! The calls of adb, and what it means when one fails.
//!
//! | Call | Relies on |
//! |---|---|
//! | `devices` | a line for each device: its serial number, a tab and its state |
//! | `shell -T LINE` | Android 7's protocol, which keeps stdout and stderr apart and returns the exit code. adb does not escape LINE |
//! | `push FILE PATH` | nothing but the exit code, and the phone's `strerror` in the message |

use std::{
    env::{self, consts::EXE_SUFFIX},
    io::{self, Read},
    path::{Path, PathBuf},
    process::{Child, Command, ExitStatus, Stdio},
    thread::{self, JoinHandle},
    time::Duration,
};

use super::FOLDER;
use crate::{
    failure::{Failure, Outcome},
    output::{self, Interruption},
};

/// What `adb shell` exits with when the connection ends before the command does.
const CONNECTION_LOST: i32 = 255;
const POLL: Duration = Duration::from_millis(2);

/// adb, and the phone that it is to talk to.
pub struct Adb {
    program: PathBuf,
    serial: String,
}

/// A running adb, which is killed if it is dropped.
pub struct Call {
    pub process: Child,
    stderr: Option<JoinHandle<String>>,
}

/// How a call ended.
pub struct Reply {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl Adb {
    /// Finds adb and a phone that is ready. An empty `serial` means that of `ANDROID_SERIAL`, or else the only phone.
    pub fn connect(serial: &str) -> Outcome<Self> {
        let wanted = if serial.is_empty() { env::var("ANDROID_SERIAL").unwrap_or_default() } else { serial.into() };
        let program = find_program()?;
        let serial = choose(&list_devices(&program)?, &wanted).map_err(Failure::Failed)?;
        Ok(Self { program, serial })
    }

    /// Runs a line in the phone's shell, and returns what it printed. No part of the line may come from a user.
    pub fn shell(&self, doing: &str, line: &str) -> Outcome<String> {
        self.succeed(doing, self.command().args(["shell", "-T", line]))
    }

    /// As [`shell`](Self::shell), but leaves it running, with pipes to its stdin and stdout.
    pub fn start_shell(&self, line: &str) -> Outcome<Call> {
        Call::start(self.command().args(["shell", "-T", line]).stdin(Stdio::piped()))
    }

    pub fn push(&self, file: &Path, destination: &str) -> Outcome {
        self.succeed(&format!("copying {}", file.display()), self.command().arg("push").arg(file).arg(destination))?;
        Ok(())
    }

    /// Names the cause of a failed call.
    pub fn explain(&self, doing: &str, reply: &Reply) -> Failure {
        // Some versions of adb print their errors on stdout.
        let said = [&reply.stdout[..], &reply.stderr].join("\n");
        let is_ready = |devices: Vec<Device>| choose(&devices, &self.serial).is_ok();
        Failure::Failed(if said.contains("No space left on device") {
            format!(
                "the phone's storage is full: make room, or run `adb shell rm -r {FOLDER}` to delete earlier scenes"
            )
        } else if reply.status.code() == Some(CONNECTION_LOST) || !list_devices(&self.program).is_ok_and(is_ready) {
            format!("the phone {} was disconnected while {doing}: check its cable", self.serial)
        } else {
            format!("the phone failed while {doing}: {}", cause(&said, reply.status))
        })
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(["-s", &self.serial]);
        command
    }

    fn succeed(&self, doing: &str, command: &mut Command) -> Outcome<String> {
        let reply = run_to_end(command)?;
        if reply.status.success() { Ok(reply.stdout) } else { Err(self.explain(doing, &reply)) }
    }
}

impl Call {
    fn start(command: &mut Command) -> Outcome<Self> {
        let started = output::with_default_signals(|| command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn());
        let mut process = started.map_err(|error| failed(command.get_program().as_ref(), &error))?;
        let stderr = process.stderr.take().map(read_in_background);
        Ok(Self { process, stderr })
    }

    /// Waits for the end. `stdout` is what has been read from that pipe.
    pub fn finish(mut self, stdout: String) -> Outcome<Reply> {
        let status = self.process.wait().map_err(|error| failed(Path::new("adb"), &error))?;
        Ok(Reply { status, stdout, stderr: text_of(self.stderr.take()) })
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        _ = (self.process.kill(), self.process.wait());
    }
}

/// Ctrl-C is caught meanwhile, since a signal for this process alone would leave adb copying.
fn run_to_end(command: &mut Command) -> Outcome<Reply> {
    let interruption = Interruption::catch();
    let mut call = Call::start(command.stdin(Stdio::null()))?;
    let stdout = call.process.stdout.take().map(read_in_background);
    while matches!(call.process.try_wait(), Ok(None)) && !interruption.has_come() {
        thread::sleep(POLL);
    }
    if interruption.has_come() {
        return Err(Failure::Failed("interrupted".into()));
    }
    call.finish(text_of(stdout))
}

fn read_in_background(mut pipe: impl Read + Send + 'static) -> JoinHandle<String> {
    thread::spawn(move || {
        let mut bytes = Vec::new();
        _ = pipe.read_to_end(&mut bytes);
        String::from_utf8_lossy(&bytes).into()
    })
}

fn text_of(reader: Option<JoinHandle<String>>) -> String {
    reader.and_then(|reader| reader.join().ok()).unwrap_or_default()
}

fn failed(program: &Path, error: &io::Error) -> Failure {
    Failure::Failed(format!("{}: {error}", program.display()))
}

/// The end of what a failed call said, in one line. adbd reports a signal as 128 plus its number.
fn cause(said: &str, status: ExitStatus) -> String {
    const LINES: usize = 3;
    let lines = Vec::from_iter(said.lines().map(str::trim).filter(|line| !line.is_empty()));
    let ending = match status.code() {
        Some(code @ 129..) => format!("signal {}", code - 128),
        _ => status.to_string(),
    };
    format!("{} ({ending})", lines[lines.len().saturating_sub(LINES)..].join("; ")).trim_start().into()
}

fn find_program() -> Outcome<PathBuf> {
    let on_path = Vec::from_iter(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    let in_sdk = ["ANDROID_HOME", "ANDROID_SDK_ROOT"].into_iter().filter_map(env::var_os);
    let folders = on_path.into_iter().chain(in_sdk.map(|sdk| Path::new(&sdk).join("platform-tools")));
    let mut programs = folders.filter(|it| it.is_absolute()).map(|folder| folder.join(format!("adb{EXE_SUFFIX}")));
    let missing = "adb was not found: install Android's platform tools, and put them on the PATH or set ANDROID_HOME";
    programs.find(|program| program.is_file()).ok_or_else(|| Failure::Failed(missing.into()))
}

struct Device {
    serial: String,
    state: String,
}

fn list_devices(program: &Path) -> Outcome<Vec<Device>> {
    let reply = run_to_end(Command::new(program).arg("devices"))?;
    if !reply.status.success() {
        return Err(Failure::Failed(format!("`adb devices` failed: {}", cause(&reply.stderr, reply.status))));
    }
    let rows = reply.stdout.lines().filter_map(|line| line.split_once('\t'));
    Ok(rows.map(|(serial, state)| Device { serial: serial.into(), state: state.trim().into() }).collect())
}

/// The serial number of the device to use, or why there is none.
fn choose(devices: &[Device], wanted: &str) -> Result<String, String> {
    let serials = Vec::from_iter(devices.iter().map(|device| &*device.serial)).join(", ");
    let Device { serial, state } = match (devices, wanted) {
        ([], _) => {
            return Err("no phone is connected: plug one in, with USB debugging on in its developer options".into());
        }
        ([only], "") => only,
        (_, "") => return Err(format!("several devices are connected: choose one of {serials} with --adb SERIAL")),
        _ => devices
            .iter()
            .find(|device| device.serial == wanted)
            .ok_or_else(|| format!("no phone has the serial number {wanted}: those connected are {serials}"))?,
    };
    match &**state {
        "device" => Ok(serial.clone()),
        "unauthorized" => Err(format!("the phone {serial} is unauthorized: unlock it, and allow USB debugging there")),
        _ => Err(format!("the phone {serial} is not ready: adb says \"{state}\"")),
    }
}
