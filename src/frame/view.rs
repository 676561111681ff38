//! A view: the meshes that one viewpoint sees, and where they are drawn.

use std::ops::Range;

use super::viewpoint::Viewpoint;
use crate::shaders;

/// A square of an atlas, in texels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tile {
    pub origin: [u32; 2],
    pub size: u32,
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
