//! Where a pass puts a picture of one sample a pixel: the target, or a float image if effects follow.

use super::api;
use crate::{
    config::{OutputSamples, Passes},
    description::RenderPassApi,
    passes::{Setup, hook},
    plan::{Builder, Hook, Image, Role},
    shaders::Encoding,
};

pub(super) struct Output {
    /// The pass's colour attachment.
    pub drawn: Image,
    picture: Image,
}

impl Output {
    /// For a subpass of `samples`, which reaches the picture through a resolve attachment if there are several.
    pub fn new(plan: &mut Builder, setup: &Setup, samples: u32, is_target: bool) -> Self {
        let (name, encoded) = if is_target {
            ("target", (setup.target.format, Encoding::Display))
        } else {
            ("smooth color", setup.post_buffer())
        };
        let extent = setup.output_extent();
        let multisampled =
            (samples > 1).then(|| plan.encoded_image("output samples", encoded, extent.with_samples(samples)));
        let picture = plan.encoded_image(name, encoded, extent);
        if is_target {
            plan.give_role(picture, Role::Target);
        }
        Self { drawn: multisampled.unwrap_or(picture), picture }
    }

    /// For a subpass that follows multisampled ones. Most tilers merge it only if it keeps their sample count.
    pub fn after_samples(plan: &mut Builder, setup: &Setup, is_target: bool) -> Self {
        let keeps_count = match setup.config.output_samples {
            OutputSamples::Auto => setup.config.passes == Passes::Merged && needs_one_sample_count(setup),
            OutputSamples::All => true,
            OutputSamples::One => false,
        };
        Self::new(plan, setup, if keeps_count { setup.config.samples } else { 1 }, is_target)
    }

    /// Follows the pass that draws.
    pub fn close(self, plan: &mut Builder, setup: &Setup) -> Image {
        if self.drawn != self.picture {
            plan.resolve_into(self.picture);
        }
        if self.picture.encoding == Encoding::Display && setup.has_hook(Hook::Overlay) {
            let merged = setup.config.passes == Passes::Merged;
            plan.join(hook::overlay(setup, if merged { self.drawn } else { self.picture }));
        }
        self.picture
    }
}

/// A plan made without a device is for the strictest tiler.
fn needs_one_sample_count(setup: &Setup) -> bool {
    api::choose(setup) == RenderPassApi::Dynamic
        || setup.caps.driver.is_none_or(|driver| driver.is_tiler && !driver.merges_across_sample_counts)
}
