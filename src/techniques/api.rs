//! Chooses between render pass objects and dynamic rendering.

use crate::{
    config::{Api, Passes},
    description::RenderPassApi,
    passes::Setup,
    plan::LocalReadCaps,
};

pub(super) fn choose(setup: &Setup) -> RenderPassApi {
    match setup.config.api {
        Api::Dynamic => RenderPassApi::Dynamic,
        Api::Auto if gains_from_local_read(setup) => RenderPassApi::Dynamic,
        Api::Auto | Api::Subpasses => RenderPassApi::Subpasses,
    }
}

/// A host may know how to build its hooks' pipelines only for a `VkRenderPass`, so it must ask for dynamic rendering.
fn gains_from_local_read(Setup { config, caps, hooks, .. }: &Setup) -> bool {
    caps.driver.is_some_and(|driver| driver.needs_local_read())
        && caps.local_read == Some(LocalReadCaps { depth: true, multisampled: true })
        && config.passes == Passes::Merged
        && hooks.is_empty()
}
