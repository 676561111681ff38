//! Frames that show the G-buffer or something counted in place of a lit picture.

use ash::vk::Format;

use super::{host_images, output::Output, stages};
use crate::{
    Config,
    config::{Show, Technique},
    passes::{HALF_FLOAT, Setup, Shading, edges, gbuffer::GBuffer, normals, show},
    plan::Builder,
};

pub(super) fn applies(config: &Config) -> bool {
    // The filters that look for edges show their own.
    !config.show.is_radiance() && (config.show != Show::Edges || config.aa.lights_samples())
}

pub(super) fn write(plan: &mut Builder, setup: &Setup) {
    // A technique that stores no such thing borrows the compact G-buffer.
    let borrows = setup.config.technique.is_forward() || setup.config.show == Show::Albedo;
    let config = Config {
        technique: if borrows { Technique::Deferred } else { setup.config.technique },
        ..setup.config.clone()
    };
    let (setup, extent) = (&Setup { config: &config, ..*setup }, setup.extent());

    let gbuffer = if config.show == Show::Overdraw {
        let (counts, depth) =
            (plan.image("overdraw", Format::R16_SFLOAT, extent), setup.plain_depth(plan, "depth", extent));
        plan.render_pass("main", show::overdraw(setup, counts, depth));
        GBuffer { depth, normal: counts, color: None, extra: None }
    } else if config.technique.has_full_gbuffer() {
        stages::fill_gbuffer(plan, setup, &Shading::default(), HALF_FLOAT).0
    } else {
        let gbuffer = GBuffer::thin(plan, setup, extent, ["depth", "normal"]);
        plan.render_pass("main", normals::pass(setup, &gbuffer, None));
        gbuffer
    };

    let output = Output::new(plan, setup, extent.samples, true);
    plan.subpass(if config.show == Show::Edges { edges::show } else { show::pass }(setup, &gbuffer, output.drawn));
    output.close(plan, setup);
    host_images::write(plan, setup, gbuffer.depth, Some(gbuffer.normal));
}
