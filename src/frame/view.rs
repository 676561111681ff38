//! A view: the meshes that one viewpoint sees, and where they are drawn.

use std::ops::Range;

use glam::UVec2;

use super::viewpoint::Viewpoint;
use crate::shaders;

/// A square of an atlas, in texels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tile {
    pub origin: [u32; 2],
    pub size: u32,
}

/// The texels of an image from `min` up to `max`, which is outside it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rectangle {
    pub min: UVec2,
    pub max: UVec2,
}

impl Tile {
    pub fn rectangle(self) -> Rectangle {
        Rectangle { min: self.origin.into(), max: UVec2::from(self.origin) + self.size }
    }
}

impl Rectangle {
    /// All of an image of any size.
    pub const EVERYTHING: Self = Self { min: UVec2::ZERO, max: UVec2::MAX };

    pub fn of_size(size: [u32; 2]) -> Self {
        Self { min: UVec2::ZERO, max: size.into() }
    }

    pub fn size(self) -> UVec2 {
        self.max.saturating_sub(self.min)
    }

    pub fn texels(self) -> u64 {
        self.size().as_u64vec2().element_product()
    }

    /// The part that is in `other` too.
    pub fn within(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    /// The smallest rectangle that holds both.
    pub fn around(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The same rows, from one side of the image to the other.
    pub fn across_the_image(self) -> Self {
        Self { min: self.min.with_x(0), max: self.max.with_x(u32::MAX) }
    }

    pub fn makes_a_rectangle_with(self, other: Self) -> bool {
        self.around(other).texels() == self.texels() + other.texels() - self.within(other).texels()
    }
}

/// An eye's view, a face of a probe, or a shadow map.
pub struct View {
    pub viewpoint: Viewpoint,
    pub uniform: shaders::View,
    /// Where it is drawn. `None` fills the attachment.
    pub tile: Option<Tile>,
    /// Its opaque draws, as a range of [`Objects::batches`](super::objects::Objects::batches).
    pub opaque: Range<usize>,
}
