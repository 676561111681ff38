//! Reading the values of flags.

use tilelight::glam::DVec3;

/// Reads a size such as `1920x1080`, with `x`, `X` or `×`.
pub fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|&side: &u32| side > 0);
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| "expected a width and a height above 0, such as 1920x1080".into())
}

pub fn point(text: &str) -> Result<DVec3, String> {
    match text.split(',').map(number).collect::<Result<Vec<_>, _>>().as_deref() {
        Ok(&[x, y, z]) => Ok(DVec3::new(x, y, z)),
        _ => Err("expected three numbers, such as 0,1.5,-4".into()),
    }
}

/// Reads a vector of any length, and normalizes it.
pub fn direction(text: &str) -> Result<DVec3, String> {
    point(text)?.try_normalize().ok_or_else(|| "expected a direction, such as 1,3,-1".into())
}

pub fn number(text: &str) -> Result<f64, String> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| "expected a number".into())
}

pub fn positive(text: &str) -> Result<f64, String> {
    number(text).ok().filter(|&value| value > 0.0).ok_or_else(|| "expected a number above 0".into())
}

/// Reads a positive number of frames or rounds.
pub fn count(text: &str) -> Result<u32, String> {
    const MOST: u32 = 1 << 16;
    let count = text.trim().parse().ok().filter(|count| (1..=MOST).contains(count));
    count.ok_or_else(|| format!("expected a whole number from 1 to {MOST}"))
}

pub fn field_of_view(text: &str) -> Result<f64, String> {
    positive(text).ok().filter(|&degrees| degrees < 180.0).ok_or_else(|| "expected between 0 and 180 degrees".into())
}

/// Reads `10` or `10%`.
pub fn percentage(text: &str) -> Result<f64, String> {
    let percent = number(text.trim().trim_end_matches('%')).ok().filter(|&percent| percent >= 0.0);
    percent.ok_or_else(|| "expected a percentage of 0 or more".into())
}

/// Reads `4000000`, `4MB`, `4M` or `3.8 MiB`.
pub fn bytes(text: &str) -> Result<u64, String> {
    const UNITS: [(&str, u64); 6] =
        [("ki", 1 << 10), ("mi", 1 << 20), ("gi", 1 << 30), ("k", 1_000), ("m", 1_000_000), ("g", 1_000_000_000)];
    let text = text.trim().to_lowercase();
    let text = text.strip_suffix('b').unwrap_or(&text);
    let with_unit = UNITS.iter().find_map(|&(unit, size)| Some((text.strip_suffix(unit)?, size)));
    let (amount, size) = with_unit.unwrap_or((text, 1));
    let amount = positive(amount).map_err(|_| "expected a number of bytes, such as 4000000, 4MB or 4MiB")?;
    Ok((amount * size as f64).round() as u64)
}
