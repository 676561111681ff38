//! Runs of subpasses that several techniques share.

use super::Lit;
use crate::{
    config::{AntiAliasing, Specular},
    passes::{
        Encoded, Setup, Shading, edges,
        gbuffer::{self, GBuffer},
        hook,
        lighting::Lighting,
        shadows,
        sums::Sums,
    },
    plan::{Builder, Extent, Hook, Image, Pass},
    shaders::SumKind,
};

/// Starts the main render pass with a full G-buffer, and a picture in `encoded` that holds the light that needs no lamp.
pub(super) fn fill_gbuffer(plan: &mut Builder, setup: &Setup, shading: &Shading, encoded: Encoded) -> (GBuffer, Lit) {
    let create = |plan: &mut Builder, name, extent: Extent, names| {
        let light = plan.encoded_image(name, encoded, extent);
        (GBuffer::full(plan, setup, extent, names), light)
    };
    let (gbuffer, color) = create(plan, "light", setup.extent(), gbuffer::NAMES);
    let samples = (setup.config.aa == AntiAliasing::MsaaBilateral).then(|| {
        create(plan, "light samples", setup.extent().with_samples(setup.config.samples), gbuffer::SAMPLE_NAMES)
    });

    let (drawn, seeded) = samples.unwrap_or((gbuffer, color));
    plan.render_pass("main", gbuffer::pass(setup, shading, &drawn, seeded));
    hook::join(plan, setup, Hook::GBuffer);
    if samples.is_some() {
        plan.subpass(gbuffer::first_sample(setup, (&drawn, seeded), (&gbuffer, color)));
    }
    (gbuffer, Lit { color, depth: gbuffer.depth, gbuffer: Some(gbuffer), samples: samples.map(|(samples, _)| samples) })
}

/// Adds every light's reflection to `color`.
pub(super) fn light_color(plan: &mut Builder, setup: &Setup, shading: &Shading, gbuffer: &GBuffer, color: Image) {
    let lighting = Lighting { setup, gbuffer, name: "lighting", outputs: vec![color], sums: SumKind::None };
    light(plan, shading, &[lighting]);
}

/// Sums every light's diffuse and specular terms.
pub(super) fn light_sums(plan: &mut Builder, setup: &Setup, shading: &Shading, gbuffer: &GBuffer) -> Sums {
    let sums = Sums::new(plan, setup, gbuffer.depth.extent);
    let lighting = |name, outputs, sums| Lighting { setup, gbuffer, name, outputs, sums };
    let passes = match sums.specular.filter(|_| setup.config.specular == Specular::RgbTwoPass) {
        Some(specular) => vec![
            lighting("lighting diffuse", vec![sums.diffuse], SumKind::Diffuse),
            lighting("lighting specular", vec![specular], SumKind::Specular),
        ],
        None => vec![lighting("lighting", sums.images().collect(), sums.kind)],
    };
    if setup.reuses_shadow_map() {
        // The first render pass to touch the sums clears them, so it must be one that runs once.
        plan.alone(Pass::new("clear sums", sums.images()));
    }
    light(plan, shading, &passes);
    sums
}

fn light(plan: &mut Builder, shading: &Shading, passes: &[Lighting]) {
    let Lighting { setup, gbuffer, .. } = passes[0];
    if setup.masks_edges() {
        plan.subpass(edges::mark(setup, gbuffer));
    }
    if setup.reuses_shadow_map() {
        let map = shadows::image(plan, setup, "shadow map");
        plan.per_light(shadows::pass(setup, map));
        hook::join(plan, setup, Hook::Shadow);
        passes.iter().for_each(|lighting| plan.per_light(lighting.pass_for_one_light(map)));
    }
    passes.iter().for_each(|lighting| plan.subpass(lighting.pass(shading.shadows)));
}
