//! Keyframes, and the values between them.

use std::sync::Arc;

use glam::{DQuat, DVec4};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Property {
    Translation,
    Rotation,
    Scale,
    Weights,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Interpolation {
    Step,
    Linear,
    /// Each key is an in-tangent, a value and an out-tangent.
    CubicSpline,
}

/// One property of one node over time.
#[derive(Debug, Clone)]
pub struct Track {
    pub node: usize,
    pub property: Property,
    pub interpolation: Interpolation,
    /// The time of each key. There is at least one, and they are finite and never fall.
    pub times: Arc<Vec<f32>>,
    pub values: Arc<Vec<f32>>,
    /// How many numbers make one value.
    pub width: usize,
}

impl Track {
    /// Writes the value at `seconds`, which holds still before the first key and after the last.
    pub fn sample(&self, seconds: f64, out: &mut [f64]) {
        let passed = self.times.partition_point(|&time| f64::from(time) <= seconds);
        let (before, after) = (passed.saturating_sub(1), passed.min(self.times.len() - 1));
        let start = f64::from(self.times[before]);
        let span = f64::from(self.times[after]) - start;
        let t = if span > 0.0 { (seconds - start) / span } else { 0.0 };
        let number = |element: usize, component: usize| f64::from(self.values[element * self.width + component]);
        let mut blend = |terms: &[(usize, f64)]| {
            for (component, value) in out.iter_mut().enumerate().take(self.width) {
                *value = terms.iter().map(|&(element, weight)| weight * number(element, component)).sum();
            }
        };
        match self.interpolation {
            Interpolation::Step => blend(&[(before, 1.0)]),
            Interpolation::Linear if self.property == Property::Rotation => {
                let key = |key| unit_rotation(std::array::from_fn(|component| number(key, component)));
                out.copy_from_slice(&key(before).slerp(key(after), t).to_array());
            }
            Interpolation::Linear => blend(&[(before, 1.0 - t), (after, t)]),
            Interpolation::CubicSpline => {
                // The cubic Hermite spline of glTF 2.0, appendix C.
                let end_weight = t * t * (3.0 - 2.0 * t);
                blend(&[
                    (3 * before + 1, 1.0 - end_weight),
                    (3 * before + 2, span * t * (1.0 - t) * (1.0 - t)),
                    (3 * after, span * t * t * (t - 1.0)),
                    (3 * after + 1, end_weight),
                ]);
            }
        }
    }
}

/// Files round their quaternions, and some write zeros for "no rotation".
pub fn unit_rotation(xyzw: [f64; 4]) -> DQuat {
    DQuat::from_array(DVec4::from_array(xyzw).normalize_or(DVec4::W).to_array())
}
