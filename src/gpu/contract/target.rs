//! What the host says of its targets, besides their format and size.

use ash::vk::SurfaceTransformFlagsKHR as Transform;

use crate::{Error, Result};

/// For [`set_targets_with`](crate::embed::Renderer::set_targets_with). Start from the default and set fields.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct TargetOptions {
    /// The array layers of each image; 1 by default. A frame draws each of its [`views`](crate::Config::views) into a
    /// layer, from the first on, and leaves any others alone.
    pub layers: u32,
    /// The swapchain's `preTransform`: the identity, which is the default, or a rotation. The picture is drawn turned
    /// clockwise by it. The targets' size stays that of their images, whose sides a quarter turn does not swap.
    pub pre_transform: Transform,
}

impl Default for TargetOptions {
    fn default() -> Self {
        Self { layers: 1, pre_transform: Transform::IDENTITY }
    }
}

impl TargetOptions {
    /// How often the picture is turned clockwise by a right angle.
    pub(crate) fn quarter_turns(&self) -> Result<u32> {
        let rotations = [Transform::IDENTITY, Transform::ROTATE_90, Transform::ROTATE_180, Transform::ROTATE_270];
        let turns = rotations.iter().position(|rotation| *rotation == self.pre_transform);
        turns.map(|turns| turns as u32).ok_or_else(|| {
            let given = self.pre_transform.as_raw();
            Error::InvalidInput(format!("a target's pre-transform is the identity or one rotation, not {given:#x}"))
        })
    }
}
