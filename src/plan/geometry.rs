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
    /// The pass only keeps its place in the render pass, for something that the scene may gain.
    Nothing,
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
    /// Into the G-buffer of `deferred` or `hybrid`, writing depth. Include `host_surface.glsl`.
    GBuffer,
    /// Onto the lit picture of `deferred` or `hybrid`, with the G-buffer as input attachments and depth read-only.
    /// Include `gbuffer_read.glsl`.
    AfterLighting,
    /// Onto the lit picture after the blended meshes, with depth read-only. Include `host_surface.glsl`.
    Transparent,
    /// Onto the finished picture, with no depth.
    Overlay,
    /// Into the depth of each shadow map, with one call for each.
    Shadow,
    /// Into the depth, velocity and glow strength that SSAO, motion blur, glow and small particles read.
    Guides,
    /// Into the multisampled picture of `msaa-rerender`.
    Rerender,
    /// Into each face of each reflection probe, with one call for each.
    Probe,
}

impl Hook {
    /// The hooks that opaque geometry is drawn in, for every effect to treat it as it treats an instance. One shader
    /// that includes `host_surface.glsl` serves them all. Each is called only in frames that have its pass.
    pub const OPAQUE: &'static [Self] = &[Self::GBuffer, Self::Shadow, Self::Guides, Self::Rerender, Self::Probe];
}
