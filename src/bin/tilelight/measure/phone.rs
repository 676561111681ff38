//! The phone that a command runs on, and how hot it gets meanwhile.

use std::{
    process::{Command, Stdio},
    sync::{Mutex, PoisonError},
    thread,
    time::Duration,
};

use serde::Serialize;

use crate::{relay, terminal};

/// Asking takes the phone's processors a little time, and its temperature changes slowly.
const THERMAL_INTERVAL: Duration = Duration::from_secs(5);

static THERMAL: Mutex<Option<Thermal>> = Mutex::new(None);

#[derive(Serialize)]
pub struct Phone {
    manufacturer: Option<String>,
    model: Option<String>,
    chip: Option<String>,
    android: Option<String>,
    /// The system's build, which the vendor's driver is a part of.
    build: Option<String>,
    /// `None` before Android 10, which does not tell.
    thermal: Option<Thermal>,
    throttled: Option<bool>,
}

#[derive(Clone, Copy, Serialize)]
struct Thermal {
    before: ThermalStatus,
    worst: ThermalStatus,
    after: ThermalStatus,
}

/// One of the `THERMAL_STATUS_` values of Android's `PowerManager`. Each above 0 means some throttling.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(into = "&'static str")]
struct ThermalStatus(usize);

impl From<ThermalStatus> for &'static str {
    fn from(status: ThermalStatus) -> Self {
        let names = ["none", "light", "moderate", "severe", "critical", "emergency", "shutdown"];
        names.get(status.0).copied().unwrap_or("unknown")
    }
}

impl Phone {
    /// Notes the thermal status now, and then from time to time for as long as the process lives.
    pub fn watch_temperature() {
        if sample_thermal_status().is_some() {
            thread::spawn(|| {
                loop {
                    thread::sleep(THERMAL_INTERVAL);
                    sample_thermal_status();
                }
            });
        }
    }

    /// The phone as it has been up to now, or `None` without `--adb`. Prints its [`warning`](Self::warning).
    pub fn so_far() -> Option<Self> {
        relay::computer()?;
        let property = |name| output_of("getprop", name).filter(|value| !value.is_empty());
        let thermal = sample_thermal_status();
        let phone = Self {
            manufacturer: property("ro.product.manufacturer"),
            model: property("ro.product.model"),
            chip: property("ro.soc.model"),
            android: property("ro.build.version.release"),
            build: property("ro.build.fingerprint"),
            thermal,
            throttled: thermal.map(|it| it.worst > ThermalStatus(0)),
        };
        phone.warning().inspect(|warning| terminal::warn(warning));
        Some(phone)
    }

    pub fn warning(&self) -> Option<String> {
        let status: &str = self.thermal.filter(|_| self.throttled == Some(true))?.worst.into();
        Some(format!("the phone throttled, with thermal status {status}: let it cool before you trust its times"))
    }

    /// One line, such as `Google Pixel 8 (Tensor G3), Android 15, thermal status none`.
    pub fn description(&self) -> String {
        let chip = self.chip.as_ref().map(|chip| format!("({chip})"));
        let name = Vec::from_iter([&self.manufacturer, &self.model, &chip].into_iter().flatten().cloned()).join(" ");
        let android = self.android.as_deref().unwrap_or("of an unknown version");
        let status = self.thermal.map_or("unknown", |it| it.worst.into());
        format!("{name}, Android {android}, thermal status {status}")
    }
}

/// Asks for the thermal status, and returns all that has been seen of it.
fn sample_thermal_status() -> Option<Thermal> {
    let mut seen = THERMAL.lock().unwrap_or_else(PoisonError::into_inner);
    let dump = output_of("dumpsys", "thermalservice").unwrap_or_default();
    let status = dump.lines().find_map(|line| line.strip_prefix("Thermal Status: ")?.trim().parse().ok());
    if let Some(after) = status.map(ThermalStatus) {
        let (before, worst) = seen.map_or((after, after), |it| (it.before, it.worst.max(after)));
        *seen = Some(Thermal { before, worst, after });
    }
    *seen
}

fn output_of(program: &str, argument: &str) -> Option<String> {
    let output = Command::new(program).arg(argument).stdin(Stdio::null()).output().ok()?;
    Some(String::from_utf8_lossy(&output.stdout).trim().into())
}
