//! Seeded numbers that no dependency's release can change.

use std::ops::Range;

use glam::{DVec3, Vec3};

/// SplitMix64 (Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators", 2014).
pub(super) struct Random(pub u64);

impl Random {
    pub fn within(&mut self, range: Range<f64>) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        let share = ((mixed ^ mixed >> 31) >> 11) as f64 / (1_u64 << 53) as f64;
        range.start + share * (range.end - range.start)
    }

    /// A point in the box of this half size around the origin.
    pub fn in_box(&mut self, half_size: DVec3) -> DVec3 {
        DVec3::from_array(std::array::from_fn(|_| self.within(-1.0..1.0))) * half_size
    }

    /// A colour of any hue whose strongest channel is 1.
    pub fn color(&mut self, saturation: f32) -> Vec3 {
        hue(self.within(0.0..1.0) as f32, saturation)
    }
}

/// The colour that lies `turns` of the way round the colour wheel from red. Its strongest channel is 1.
pub(super) fn hue(turns: f32, saturation: f32) -> Vec3 {
    let pure = ((Vec3::new(0.0, 4.0, 2.0) + 6.0 * turns.rem_euclid(1.0)) % 6.0 - 3.0).abs() - 1.0;
    Vec3::ONE.lerp(pure.clamp(Vec3::ZERO, Vec3::ONE), saturation)
}
