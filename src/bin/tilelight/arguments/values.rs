//! Reading the values of flags.

use tilelight::glam::DVec3;

/// `1920x1080`, with `x`, `X` or `×`.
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

pub fn number(text: &str) -> Result<f64, String> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| "expected a number".into())
}

pub fn positive(text: &str) -> Result<f64, String> {
    number(text).ok().filter(|&value| value > 0.0).ok_or_else(|| "expected a number above 0".into())
}

/// A number of frames or rounds.
pub fn count(text: &str) -> Result<u32, String> {
    const MOST: u32 = 1 << 16;
    let count = text.trim().parse().ok().filter(|count| (1..=MOST).contains(count));
    count.ok_or_else(|| format!("expected a whole number from 1 to {MOST}"))
}

pub fn field_of_view(text: &str) -> Result<f64, String> {
    positive(text).ok().filter(|&degrees| degrees < 180.0).ok_or_else(|| "expected between 0 and 180 degrees".into())
}
