//! Tests of boxes and spheres against the planes that bound a view.

use glam::{DVec3, DVec4};

/// Six planes that face inwards, and perhaps a sphere around the eye. They are in world axes around the eye, so that
/// they lose no precision far from the origin.
#[derive(Clone, Copy)]
pub struct Frustum {
    eye: DVec3,
    planes: [Plane; 6],
    /// The sphere's radius.
    reach: f64,
}

#[derive(Clone, Copy)]
struct Plane {
    normal: DVec3,
    /// How far the eye is on the inner side.
    offset: f64,
}

/// Some of a frustum's sides: a bit for each plane, then one for the sphere.
#[derive(Clone, Copy, PartialEq)]
pub struct Sides(u8);

impl Sides {
    pub const ALL: Self = Self(0b111_1111);
    pub const NONE: Self = Self(0);
    const SPHERE: u8 = 1 << 6;

    #[inline]
    fn planes(self) -> impl Iterator<Item = usize> {
        set_bits((self.0 & !Self::SPHERE).into())
    }

    #[inline]
    fn has_sphere(self) -> bool {
        self.0 & Self::SPHERE != 0
    }
}

/// The places of the bits that are set, from the lowest up.
#[inline]
pub fn set_bits(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then_some(bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}

impl Plane {
    /// How far on the inner side a point is, given from the eye.
    #[inline(always)]
    fn distance_to(&self, point: DVec3) -> f64 {
        self.normal.dot(point) + self.offset
    }

    /// How far a box reaches from its centre along the normal.
    #[inline(always)]
    fn reach_of(&self, half_size: DVec3) -> f64 {
        self.normal.abs().dot(half_size)
    }

    #[inline(always)]
    fn touches_box(&self, center: DVec3, half_size: DVec3) -> bool {
        self.distance_to(center) + self.reach_of(half_size) >= 0.0
    }
}

impl Frustum {
    /// Each plane is a unit normal, and how far the eye is on its inner side.
    pub fn new(eye: DVec3, planes: [DVec4; 6]) -> Self {
        let planes = planes.map(|plane| Plane { normal: plane.truncate(), offset: plane.w });
        Self { eye, planes, reach: f64::INFINITY }
    }

    /// The part of it that is no farther than `reach` from the eye.
    pub fn within(self, reach: f64) -> Self {
        Self { reach, ..self }
    }

    /// Whether a box, whose centre is given from the eye, touches the sphere.
    #[inline(always)]
    fn reaches(&self, center: DVec3, half_size: DVec3) -> bool {
        let gap = center.abs() - half_size;
        // This is the gap where that is positive, and 0 elsewhere, with no branch.
        (0.5 * (gap + gap.abs())).length_squared() <= self.reach * self.reach
    }

    pub fn touches_box(&self, center: DVec3, half_size: DVec3) -> bool {
        self.sides_cutting(center, half_size, Sides::ALL).is_some()
    }

    #[inline]
    pub fn touches_sphere(&self, center: DVec3, radius: f64) -> bool {
        let center = center - self.eye;
        let is_reached = center.length_squared() <= (self.reach + radius).powi(2);
        self.planes.iter().fold(is_reached, |touches, plane| touches & (plane.distance_to(center) + radius >= 0.0))
    }

    /// Those of `sides` that pass through a box, or `None` if the box is wholly outside one of them.
    #[inline]
    pub fn sides_cutting(&self, center: DVec3, half_size: DVec3, sides: Sides) -> Option<Sides> {
        let (center, mut cutting, mut touches) = (center - self.eye, 0, true);
        for index in sides.planes() {
            let plane = &self.planes[index];
            touches &= plane.touches_box(center, half_size);
            cutting |= u8::from(plane.distance_to(center) < plane.reach_of(half_size)) << index;
        }
        if sides.has_sphere() {
            touches &= self.reaches(center, half_size);
            cutting |= Sides::SPHERE * u8::from((center.abs() + half_size).length_squared() > self.reach * self.reach);
        }
        touches.then_some(Sides(cutting))
    }

    /// A bit for each of up to 32 boxes, which is set unless the box is wholly outside one of `sides`. The results are
    /// gathered as bits, since a branch on each would be mispredicted.
    #[inline]
    pub fn touches_each<T>(&self, boxes: &[T], place: impl Fn(&T) -> (DVec3, DVec3), sides: Sides) -> u32 {
        let mut touching = u32::MAX.unbounded_shr(u32::BITS - boxes.len() as u32);
        for plane in sides.planes().map(|index| self.planes[index]) {
            let mut bits = 0;
            for (center, half_size) in boxes.iter().rev().map(&place) {
                bits = bits << 1 | u32::from(plane.touches_box(center - self.eye, half_size));
            }
            touching &= bits;
        }
        if sides.has_sphere() {
            for index in set_bits(touching) {
                let (center, half_size) = place(&boxes[index]);
                touching ^= u32::from(!self.reaches(center - self.eye, half_size)) << index;
            }
        }
        touching
    }
}
