//! What a frame is prepared from.

use super::needs::Needs;
use crate::{Config, Scene, scene::Environment};

/// Everything that [`FrameData::prepare`](super::FrameData::prepare) reads.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub scene: &'a Scene,
    pub config: &'a Config,
    pub needs: &'a Needs,
    pub shot: &'a Shot,
    /// The scene's environment, or else the built-in studio.
    pub environment: Option<&'a Environment>,
    /// The most texels that the device can address in a texel buffer.
    pub max_texels: u32,
    /// Whether work may be handed to another thread.
    pub may_use_worker: bool,
}

/// What the host asks of one frame.
#[derive(Debug, Clone, Copy)]
pub struct Shot {
    /// The target's size in pixels.
    pub size: [u32; 2],
    /// The size of the whole picture, of which the target may be one tile.
    pub whole: [u32; 2],
    /// The target's top left corner in the whole picture.
    pub origin: [i32; 2],
    /// How often the picture is turned clockwise by a right angle. Sizes and offsets here are of the turned picture.
    pub quarter_turns: u32,
    /// The host's offset of the projection, in pixels.
    pub jitter: [f32; 2],
    /// Whether this frame is unrelated to the one before, as after a camera cut.
    pub cut: bool,
    /// Whether the temporal history holds no picture.
    pub forgets_history: bool,
    /// Whether to build the light lists even if no light or camera has moved.
    pub reassigns_lights: bool,
    /// Whether to draw every shadow map and probe, changed or not.
    pub redraws_maps: bool,
    /// The frame's number, which marks the instances that moved in this frame.
    pub stamp: f32,
}

impl Shot {
    /// The size of the whole picture as a person sees it.
    pub fn upright_size(&self) -> [u32; 2] {
        let [width, height] = self.whole;
        if self.quarter_turns.is_multiple_of(2) { [width, height] } else { [height, width] }
    }
}
