//! The G-buffer, and the pass that fills it and starts the lit picture with emission and ambient light.

use ash::vk::{CompareOp, Format};

use super::{Setup, Shading};
use crate::{
    plan::{Builder, Extent, Geometry, Image, Pass, Step},
    shaders::*,
};

/// The attachments that lighting reads. The pre-pass techniques have only depth and normal.
#[derive(Clone, Copy)]
pub struct GBuffer {
    pub depth: Image,
    pub normal: Image,
    pub color: Option<Image>,
    pub extra: Option<Image>,
}

/// Names for the depth, normal, colour and extra attachments.
pub const NAMES: [&str; 4] = ["depth", "normal", "albedo", "extra"];
pub const SAMPLE_NAMES: [&str; 4] = ["depth samples", "normal samples", "albedo samples", "extra samples"];

impl GBuffer {
    pub fn full(
        plan: &mut Builder,
        setup: &Setup,
        extent: Extent,
        [depth, normal, color, extra]: [&'static str; 4],
    ) -> Self {
        let (color_format, extra_format) = match setup.layout() {
            GBufferLayout::Fat => (Format::R16G16B16A16_SFLOAT, Some(Format::R16G16B16A16_SFLOAT)),
            GBufferLayout::WidePalette => (Format::R8G8B8A8_SRGB, Some(Format::R8G8B8A8_UNORM)),
            _ => (Format::R8G8B8A8_SRGB, None),
        };
        Self {
            normal: plan.image(normal, setup.normals().0, extent),
            color: Some(plan.image(color, color_format, extent)),
            extra: extra_format.map(|format| plan.image(extra, format, extent)),
            depth: setup.lighting_depth(plan, depth, extent),
        }
    }

    pub fn thin(plan: &mut Builder, setup: &Setup, extent: Extent, [depth, normal]: [&'static str; 2]) -> Self {
        let normal = plan.image(normal, setup.normals().0, extent);
        Self { normal, color: None, extra: None, depth: setup.lighting_depth(plan, depth, extent) }
    }

    fn targets(&self) -> impl Iterator<Item = Image> + use<> {
        [Some(self.normal), self.color, self.extra].into_iter().flatten()
    }

    /// The input attachments, in the order of gbuffer_read.glsl.
    pub fn inputs(&self) -> impl Iterator<Item = Image> + use<> {
        [self.depth].into_iter().chain(self.targets())
    }

    /// The inputs of hooks and custom passes. There are always four, so that one shader serves every layout.
    pub fn public_inputs(&self) -> impl Iterator<Item = Image> + use<> {
        self.inputs().chain(self.color).take(4)
    }

    /// The colour attachments, in the order of gbuffer_write.glsl.
    pub fn outputs(&self, light: Image) -> impl Iterator<Item = Image> + use<> {
        [light].into_iter().chain(self.targets())
    }

    /// Adds to `options` the shader variant that reads or writes this layout.
    pub fn variant(&self, options: Options) -> Options {
        Options { gbuffer_targets: self.targets().count() as u32, ..options }
    }
}

pub fn pass(setup: &Setup, shading: &Shading, gbuffer: &GBuffer, light: Image) -> Pass {
    let seeds_suns = setup.seeds_suns();
    let shading = if seeds_suns { *shading } else { shading.without_shadows() };
    let step = Step::mesh(&GBUFFER_FRAG, gbuffer.variant(Options { seeds_suns, ..shading.options(setup, light) }));
    shading.bind(Pass::new("gbuffer", gbuffer.outputs(light))).depth(gbuffer.depth).draw(Geometry::Opaque, [step])
}

/// Copies each pixel's first sample into a single-sampled G-buffer.
pub fn first_sample(setup: &Setup, from: (&GBuffer, Image), to: (&GBuffer, Image)) -> Pass {
    let step = Step::screen(&SAMPLE_ZERO_FRAG, from.0.variant(setup.options(from.1.extent))).testing(CompareOp::ALWAYS);
    let pass = Pass::new("first sample", to.0.outputs(to.1)).depth(to.0.depth).inputs(from.0.inputs().chain([from.1]));
    Pass {
        covers: true,
        reads_first_sample: true,
        ..pass.draw(Geometry::Screen, [Step { writes_depth: true, ..step }])
    }
}
