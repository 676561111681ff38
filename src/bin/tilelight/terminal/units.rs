//! Numbers as people read them.

use tilelight::glam::DVec3;

/// Stands for what the device cannot measure.
pub const UNKNOWN: &str = "–";

/// Groups digits in threes, as in `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// A count with its noun, as in `1 light` or `1,024 lights`.
pub fn counted(count: usize, thing: &str) -> String {
    format!("{} {thing}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}

/// A number of bytes in powers of a thousand, as bandwidth is usually quoted.
pub fn bytes(count: u64) -> String {
    let unit = [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")].into_iter().find(|(size, _)| count as f64 >= *size);
    unit.map_or_else(|| format!("{count} B"), |(size, name)| format!("{:.2} {name}", count as f64 / size))
}

/// `size` is that of each of the `views`.
pub fn per_pixel(amount: u64, [width, height]: [u32; 2], views: u32) -> String {
    format!("{:.2}", amount as f64 / (f64::from(width) * f64::from(height) * f64::from(views)))
}

pub fn dimensions([width, height]: [u32; 2]) -> String {
    format!("{width}×{height}")
}

/// Milliseconds, to the microsecond only in a table whose frames are short enough for that to matter.
pub fn milliseconds(time: f64, frame: f64) -> String {
    format!("{time:.*}", if frame < 10.0 { 3 } else { 2 })
}

/// A bar for a share from 0 to 1, in eighths of a character.
pub fn bar(share: f64) -> String {
    const WIDTH: f64 = 16.0;
    let eighths = (share.clamp(0.0, 1.0) * WIDTH * 8.0).round() as usize;
    let bar = "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8];
    if bar.is_empty() { bar } else { console::style(bar).cyan().to_string() }
}

/// A point as flags take it, `X,Y,Z`, to three digits of its largest coordinate.
pub fn point(point: DVec3) -> String {
    let digits = (2.0 - point.abs().max_element().log10().floor()).clamp(0.0, 12.0) as i32;
    let scale = 10.0_f64.powi(digits);
    // Adding zero turns -0 into 0.
    point.to_array().map(|value| ((value * scale).round() / scale + 0.0).to_string()).join(",")
}
