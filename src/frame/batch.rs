//! Instanced draws.

use std::ops::Range;

/// What instances must share to be drawn together. Meshes and materials are given by index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct State {
    pub material: u32,
    pub mesh: u32,
    pub mirrored: bool,
}

/// One instanced draw.
#[derive(Debug, Clone)]
pub struct Batch {
    pub state: State,
    /// A range of [`Objects::listed`](super::objects::Objects::listed).
    pub instances: Range<u32>,
    /// How far away its first instance is.
    pub(super) distance: f32,
}
