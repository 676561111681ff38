//! What a draw rasterizes. The frame decides which meshes and lights that means.

use std::ops::RangeInclusive;

#[derive(Debug, Clone, PartialEq)]
pub enum Geometry {
    /// One triangle over the viewport, at the far plane.
    Screen,
    /// The visible opaque and cut-out meshes, near to far.
    Opaque,
    /// For each light, the opaque meshes that it touches.
    OpaquePerLight,
    /// The visible blended meshes, far to near.
    Blended,
    Particles,
    /// The casters of each shadow map, in its tile of the atlas.
    ShadowCasters,
    /// What each face of each probe sees.
    ProbeMeshes,
    /// A triangle over each face of each probe.
    ProbeBackground,
    Lights(LightSet, LightShape),
    /// A triangle over the bounds of the scene's nth custom pass.
    Custom(usize),
    Hook(Hook),
}

/// How far a light reaches. A view's lights are sorted in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Sun,
    Unbounded,
    Bounded,
}

#[derive(Debug, Clone, PartialEq)]
pub struct LightSet {
    /// Whether these are the lights whose shadows need a draw of their own.
    pub separate: bool,
    pub reach: RangeInclusive<Reach>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LightShape {
    Screen,
    Volume,
    /// For each cascade, a triangle at its near end for the marking step and at its far end for the others.
    Cascades,
}

/// A place in the frame where the host draws. Each is a pass of its own in plans and measurements.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Hook {
    /// Into the G-buffer of `deferred` or `hybrid`, writing depth. Include `gbuffer_write.glsl`.
    GBuffer,
    /// Onto the lit picture of `deferred` or `hybrid`, with the G-buffer as input attachments and depth read-only.
    /// Include `gbuffer_read.glsl`.
    AfterLighting,
    /// Onto the lit picture after the blended meshes, with depth read-only.
    Transparent,
    /// Onto the finished picture, with no depth.
    Overlay,
}
