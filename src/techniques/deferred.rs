//! A G-buffer, then lighting that reads it from the tile.

use super::{Lit, output::Output, post, stages};
use crate::{
    config::{AntiAliasing, EdgeMethod, LightMethod, Resolve},
    passes::{Setup, Shading, environment, gbuffer::GBuffer, lighting::Lighting},
    plan::Builder,
    shaders::SumKind,
};

pub(super) fn write(plan: &mut Builder, setup: &Setup, shading: &Shading) -> Lit {
    let (gbuffer, lit) = stages::fill_gbuffer(plan, setup, shading, setup.light_buffer());
    if !resolves_while_lighting(setup, &gbuffer) {
        stages::light_color(plan, setup, shading, &gbuffer, lit.color);
        return lit;
    }

    if setup.scene.has.environment && setup.shows_everything() {
        plan.subpass(environment::pass(setup, lit.color, lit.depth));
    }
    let output = Output::after_samples(plan, setup, !post::follows(setup));
    let lighting =
        Lighting { setup, gbuffer: &gbuffer, name: "lighting", outputs: vec![output.drawn], sums: SumKind::None };
    plan.subpass(lighting.resolving_pass(shading.shadows, lit.color));
    Lit { color: output.close(plan, setup), ..lit }
}

/// A shader writes one colour for all of a pixel's samples. So one draw can light several surfaces of a pixel only
/// if it may average them as well, which it may if nothing else needs the samples.
fn resolves_while_lighting(setup: &Setup, gbuffer: &GBuffer) -> bool {
    let config = setup.config;
    (config.aa, config.edge_method, config.resolve) == (AntiAliasing::MsaaEdge, EdgeMethod::Branch, Resolve::Shader)
        && config.lights == LightMethod::Clustered
        && setup.color_buffer().is_none()
        && !(setup.blends_over() || setup.reuses_shadow_map() || setup.masks_cascades())
        && gbuffer.inputs().count() < setup.caps.max_input_attachments as usize
}
