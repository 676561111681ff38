//! From the lit picture to the target: anti-aliasing, post effects and tone mapping.

use super::{Lit, host_images, output::Output, over, post};
use crate::{
    config::{AntiAliasing, Resolve},
    passes::{
        HALF_FLOAT, Setup, Shading, bilateral, convert, downsample, edge_filter, hook, rerender, temporal, tonemap,
    },
    plan::{Builder, Hook, Image, Pass},
    shaders::Encoding,
};

pub(super) fn write(plan: &mut Builder, setup: &Setup, shading: &Shading, mut lit: Lit) {
    if let Some(encoded) = setup.color_buffer().filter(|&encoded| encoded != (lit.color.format, lit.color.encoding)) {
        let color = plan.encoded_image("encoded color", encoded, lit.color.extent);
        plan.subpass(convert::pass("encode", lit.color, color));
        lit.color = color;
    }
    let smooth = anti_alias(plan, setup, shading, &lit);
    host_images::write(plan, setup, lit.depth, lit.gbuffer.map(|gbuffer| gbuffer.normal));
    if smooth.encoding == Encoding::Display {
        return;
    }

    let output = Output::new(plan, setup, 1, true);
    let color = post::write(plan, setup, shading, smooth, output.drawn);
    if color != output.drawn {
        plan.subpass(tonemap::pass(setup, color, output.drawn));
    }
    output.close(plan, setup);
}

/// Returns a picture of one sample a pixel, which is the target if the method could tone-map as it went.
fn anti_alias(plan: &mut Builder, setup: &Setup, shading: &Shading, lit: &Lit) -> Image {
    let Lit { color, depth, .. } = *lit;
    // Reading neighbouring pixels ends the render pass.
    let begin = |plan: &mut Builder, pass: Pass| plan.alone(pass.avoided_by("--aa msaa-edge"));
    let filter = |plan: &mut Builder, pass: &dyn Fn(Image) -> Pass| {
        let output = Output::new(plan, setup, 1, !post::follows(setup));
        begin(plan, pass(output.drawn));
        output.close(plan, setup)
    };
    let multisampled = setup.output_extent().with_samples(setup.config.samples);
    let color_samples = |plan: &mut Builder| plan.encoded_image("color samples", HALF_FLOAT, multisampled);
    let blend_and_resolve = |plan: &mut Builder, color, depth| {
        over::write_onto_samples(plan, setup, shading, color, depth);
        resolve(plan, setup, color)
    };
    match setup.config.aa {
        AntiAliasing::Msaa | AntiAliasing::MsaaEdge if color.extent.is_multisampled() => resolve(plan, setup, color),
        AntiAliasing::None | AntiAliasing::Msaa | AntiAliasing::MsaaEdge => color,
        AntiAliasing::MsaaBilateral => {
            let samples = lit.samples.expect("techniques without a full G-buffer are refused");
            if !over::waits_for_samples(setup) {
                return filter(plan, &|output| bilateral::pass(setup, color, &samples, output));
            }
            // The filter samples the depth that blending tests against, so the two cannot share a render pass.
            let (opaque, filled) =
                (plan.encoded_image("filtered color", HALF_FLOAT, color.extent), color_samples(plan));
            begin(plan, bilateral::pass(setup, color, &samples, opaque));
            begin(plan, bilateral::fill_samples(opaque, filled));
            blend_and_resolve(plan, filled, samples.depth)
        }
        AntiAliasing::MsaaRerender => {
            let new_depth = setup.plain_depth(plan, "depth samples", multisampled);
            let redraw = |plan: &mut Builder, output| {
                begin(plan, rerender::pass(setup, [color, depth], [output, new_depth]));
                hook::join(plan, setup, Hook::Rerender);
            };
            if !over::waits_for_samples(setup) {
                let output = Output::new(plan, setup, multisampled.samples, !post::follows(setup));
                redraw(plan, output.drawn);
                return output.close(plan, setup);
            }
            let redrawn = color_samples(plan);
            redraw(plan, redrawn);
            blend_and_resolve(plan, redrawn, new_depth)
        }
        AntiAliasing::Ssaa => filter(plan, &|output| downsample::pass(setup, color, output)),
        AntiAliasing::EdgeBlur | AntiAliasing::EdgeNoise => {
            filter(plan, &|output| edge_filter::pass(setup, color, depth, lit.gbuffer.as_ref(), output))
        }
        AntiAliasing::Temporal => {
            let pass = temporal::pass(plan, setup, color, depth);
            let history = pass.colors[0];
            begin(plan, pass);
            history
        }
    }
}

fn resolve(plan: &mut Builder, setup: &Setup, color: Image) -> Image {
    if setup.config.resolve == Resolve::Hardware {
        let mean = plan.encoded_image("resolved color", (color.format, color.encoding), setup.output_extent());
        plan.resolve_into(mean);
        return mean;
    }
    let output = Output::after_samples(plan, setup, !post::follows(setup));
    plan.subpass(tonemap::pass(setup, color, output.drawn));
    output.close(plan, setup)
}
