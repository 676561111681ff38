//! How a post effect declares what it needs. `techniques/post.rs` lists the effects in their order.

use super::{
    HALF_FLOAT, PACKED_FLOAT, Setup, convert,
    guides::{Guide, Guides},
};
use crate::{
    Config,
    config::{Passes, PostBuffer, Resolve},
    plan::{Builder, Image, format},
};

/// The colour bits a sample that every Mali and PowerVR GPU keeps on the tile.
const COLOR_BITS_BUDGET: u32 = 128;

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
    /// The last effect is offered the target. If it tone-maps into that and returns it, the frame has one pass fewer.
    pub target: Option<Image>,
}

impl PostInputs {
    /// The picture, for an effect that reads other pixels than its own and so makes it leave the tile. Half floats are
    /// packed first, if the tile has room for both formats or the options insist.
    pub fn stored_color(&self, plan: &mut Builder, setup: &Setup) -> Image {
        let has_room = plan.color_bits() + format::bits(PACKED_FLOAT.0) <= COLOR_BITS_BUDGET;
        let is_wanted = has_room || setup.config.post_buffer == PostBuffer::R11g11b10;
        // Packing saves nothing of a picture that is stored in any case, as is one that the hardware has resolved.
        let Config { passes, resolve, .. } = *setup.config;
        let is_on_tile = (passes, resolve) == (Passes::Merged, Resolve::Shader) && plan.is_internal(self.color);
        if !(self.color.format == HALF_FLOAT.0 && setup.post_buffer() == PACKED_FLOAT && is_on_tile && is_wanted) {
            return self.color;
        }
        let packed = plan.encoded_image("packed color", PACKED_FLOAT, self.color.extent);
        plan.subpass(convert::pass("pack", self.color, packed));
        packed
    }

    pub fn guide(&self, guide: Guide) -> Image {
        self.guides.and_then(|guides| guides.get(guide)).expect("an effect lists each guide that it samples")
    }
}
