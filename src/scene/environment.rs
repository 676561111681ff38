//! The surroundings of a scene.

/// A panorama, prepared for use as background, diffuse light and reflections.
#[derive(Debug)]
pub struct Environment {}
