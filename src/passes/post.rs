//! How a post effect declares what it needs. `techniques/post.rs` lists the effects in their order.

use super::{
    Setup,
    guides::{Guide, Guides},
};
use crate::{
    Config,
    plan::{Builder, Image},
};

/// One or more passes that change the picture after anti-aliasing and before tone mapping.
pub struct PostEffect {
    pub is_on: fn(&Config) -> bool,
    /// The guides that it samples. The meshes are drawn a second time only if something asks for a guide.
    pub guides: &'static [Guide],
    /// Adds its passes to the plan, and returns the changed picture.
    pub add: fn(&mut Builder, &Setup, PostInputs) -> Image,
}

/// What a post effect may read.
#[derive(Clone, Copy)]
pub struct PostInputs {
    /// Exposed radiance with one sample a pixel. Its render pass is still open, so a subpass can read it on the tile.
    pub color: Image,
    pub guides: Option<Guides>,
}

impl PostInputs {
    pub fn guide(&self, guide: Guide) -> Image {
        self.guides.and_then(|guides| guides.get(guide)).expect("an effect lists each guide that it samples")
    }
}
