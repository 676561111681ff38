//! The eyes of a frame: one, or two in stereo. Every draw goes to all of them, so culling keeps what any of them sees.

use std::ops::Deref;

use glam::DVec3;

use super::viewpoint::{Area, Viewpoint};
use crate::shaders::MOST_VIEWS;

/// One value for each eye. It dereferences to a slice, and does not allocate.
#[derive(Debug, Clone, Copy)]
pub struct PerEye<T> {
    values: [T; MOST_VIEWS as usize],
    count: usize,
}

pub type Eyes = PerEye<Viewpoint>;

impl<T: Copy> PerEye<T> {
    /// `count` is 1 or 2.
    pub fn from_fn(count: usize, mut make: impl FnMut(usize) -> T) -> Self {
        let first = make(0);
        Self { values: [first, if count > 1 { make(1) } else { first }], count }
    }

    pub fn one(value: T) -> Self {
        Self::from_fn(1, |_| value)
    }

    pub fn map<U: Copy>(&self, mut change: impl FnMut(&T) -> U) -> PerEye<U> {
        PerEye::from_fn(self.count, |index| change(&self.values[index]))
    }
}

impl<T> Deref for PerEye<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.values[..self.count]
    }
}

impl Eyes {
    /// A test of whether any eye may see the sphere with some centre and radius.
    pub fn sphere_test(&self) -> impl Fn(DVec3, f64) -> bool + use<> {
        let frustums = self.map(Viewpoint::frustum);
        move |center, radius| frustums.iter().any(|frustum| frustum.touches_sphere(center, radius))
    }

    /// The rectangle around the area that each eye gives. One scissor serves them all.
    pub fn area_around(&self, area: impl Fn(&Viewpoint) -> Area) -> Area {
        let union = |a: Area, b: Area| Area { min: a.min.min(b.min), max: a.max.max(b.max) };
        self.iter().map(area).filter(|area| *area != Area::NONE).reduce(union).unwrap_or(Area::NONE)
    }
}
