//! Sets of an image's subresources.

use std::ops::Range;

use crate::{description::Aspects, format::FormatInfo};

/// An aspect that has load and store operations of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Plane {
    ColorOrDepth,
    Stencil,
}

impl Plane {
    /// The planes that `format` has among `aspects`.
    pub fn all_of(format: FormatInfo, aspects: Aspects) -> impl Iterator<Item = Self> {
        [Self::ColorOrDepth, Self::Stencil].into_iter().filter(move |it| it.bits(format) > 0 && it.is_among(aspects))
    }

    pub fn is_among(self, aspects: Aspects) -> bool {
        !matches!((self, aspects), (Self::ColorOrDepth, Aspects::Stencil) | (Self::Stencil, Aspects::Depth))
    }

    pub fn bits(self, format: FormatInfo) -> u32 {
        match self {
            Self::ColorOrDepth => format.block_bits,
            Self::Stencil => format.stencil_bits,
        }
    }

    pub fn aspects(self, format: FormatInfo) -> Aspects {
        match self {
            Self::ColorOrDepth if format.is_color() => Aspects::All,
            Self::ColorOrDepth => Aspects::Depth,
            Self::Stencil => Aspects::Stencil,
        }
    }
}

/// A rectangle of mip levels and layers, in one plane. Ranges keep an image of thousands of layers cheap.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cells {
    pub plane: Plane,
    pub levels: Range<u32>,
    pub layers: Range<u32>,
}

fn common(a: &Range<u32>, b: &Range<u32>) -> Range<u32> {
    a.start.max(b.start)..a.end.min(b.end)
}

impl Cells {
    pub fn overlaps(&self, other: &Self) -> bool {
        self.plane == other.plane
            && !common(&self.levels, &other.levels).is_empty()
            && !common(&self.layers, &other.layers).is_empty()
    }

    /// What is left when `other` is taken away, in up to four rectangles.
    pub fn without(&self, other: &Self) -> Vec<Self> {
        if !self.overlaps(other) {
            return vec![self.clone()];
        }
        let (levels, layers) = (common(&self.levels, &other.levels), common(&self.layers, &other.layers));
        let pieces = [
            (self.levels.start..levels.start, self.layers.clone()),
            (levels.end..self.levels.end, self.layers.clone()),
            (levels.clone(), self.layers.start..layers.start),
            (levels, layers.end..self.layers.end),
        ];
        let filled = pieces.into_iter().filter(|(levels, layers)| !levels.is_empty() && !layers.is_empty());
        filled.map(|(levels, layers)| Self { plane: self.plane, levels, layers }).collect()
    }
}

/// Takes `taken` out of each of `set`.
pub fn remove(set: &mut Vec<Cells>, taken: &Cells) {
    *set = set.iter().flat_map(|cells| cells.without(taken)).collect();
}
