//! The parts of their text that several commands share.

use tilelight::Config;

use crate::{
    arguments::as_flags,
    measure::{Setting, Traffic},
    terminal::{Table, bold, dim, heading, plain, units},
};

/// The frame rate that traffic is quoted at, unless a command is given another.
pub const DEFAULT_FPS: f64 = 60.0;

/// The scene, the device and the options.
pub fn title(setting: &Setting, config: &Config) -> String {
    let Setting { device, scene, size, .. } = setting;
    let contents = [units::counted(scene.instances, "object"), units::counted(scene.lights, "light")].join(", ");
    let device = device.as_ref().map_or("a device that can do everything".into(), |device| plain(&device.name));
    // What the technique would have decided anyway is not worth saying.
    let mut usual = Config::default();
    (usual.technique, usual.gbuffer) = (config.technique, config.gbuffer);
    let mut usual = crate::measure::as_reported(&usual).unwrap_or(usual);
    (usual.gbuffer, usual.lights, usual.passes) = (Default::default(), config.lights, config.passes);
    let others = plain(&as_flags(&config.changes_from(&usual)));
    let frame = format!("{}, {} lights, {} passes", config.technique, config.lights, config.passes);
    let (name, size) = (bold(plain(&scene.name)), units::dimensions(*size));
    format!("{name}  {contents}, {size} on {device}\n{}\n", dim(format!("{frame}  {others}").trim_end()))
}

pub fn traffic(traffic: &Traffic, size: [u32; 2], fps: Option<f64>) -> String {
    let fps = fps.unwrap_or(DEFAULT_FPS);
    let mut table = Table::new(&["", ">a frame", ">B/pixel", &format!(">GB/s at {fps} Hz")]);
    let mut row = |name: &str, bytes: Option<u64>| match bytes {
        Some(bytes) => {
            let rate = format!("{:.2}", bytes as f64 * fps / 1e9);
            table.row([name.into(), units::bytes(bytes), units::per_pixel(bytes, size), rate]);
        }
        None => table.row([name.into(), units::UNKNOWN.into()]),
    };
    row("tiler", Some(traffic.ledger.total()));
    row("  attachments loaded", Some(traffic.ledger.attachment_load_bytes));
    row("  attachments stored", Some(traffic.ledger.attachment_store_bytes));
    row("  targets sampled", Some(traffic.ledger.sampled_target_bytes));
    if let Some(bytes) = traffic.immediate_mode_bytes {
        row("immediate-mode GPU", bytes);
    }
    format!("{}{table}", heading("Bandwidth", Traffic::MODEL))
}
