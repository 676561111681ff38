//! The depth and normals that are kept for the host.

use super::api;
use crate::{
    description::RenderPassApi,
    passes::{Setup, resolve_kept},
    plan::{Builder, Image, Role, format},
};

/// It follows anti-aliasing. The render pass of any samples is then still open, so they need not be stored.
pub(super) fn write(plan: &mut Builder, setup: &Setup, depth: Image, normal: Option<Image>) {
    if setup.config.keep_depth {
        let kept = resolved(plan, setup, "resolved depth", depth);
        plan.give_role(kept, Role::KeptDepth);
    }
    if let Some(normal) = normal.filter(|_| setup.config.keep_normals) {
        let kept = resolved(plan, setup, "resolved normal", normal);
        plan.give_role(kept, Role::KeptNormals);
    }
}

/// Returns `image` itself if it is to stay as it is.
fn resolved(plan: &mut Builder, setup: &Setup, name: &'static str, image: Image) -> Image {
    if !setup.config.resolve_kept || image.extent == setup.output_extent() {
        return image;
    }
    let resolved = plan.image(name, image.format, setup.output_extent());
    // The hardware can pick a sample of depth, but would average normals. Dynamic rendering always has that resolve.
    let has_resolve = setup.caps.depth_resolve || api::choose(setup) == RenderPassApi::Dynamic;
    let loses_a_view = setup.config.views > 1 && setup.caps.driver.is_some_and(|it| it.resolves_one_depth_layer);
    let is_resolvable =
        has_resolve && !loses_a_view && format::is_depth(image.format) && image.extent.is_multisampled();
    if !(is_resolvable && plan.try_resolve_depth(image, resolved)) {
        plan.subpass(resolve_kept::pass(image, resolved));
    }
    resolved
}
