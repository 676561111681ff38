//! Translates the user's options into the shaders' options.

use super::Setup;
use crate::{
    config::*,
    plan::{Extent, Image, format},
    shaders::*,
};

impl Setup<'_> {
    pub fn ambient(&self) -> AmbientModel {
        let has_only_lights = self.scene.has.lights && !self.scene.has.environment;
        if self.config.ambient == Ambient::Auto && has_only_lights { AmbientModel::None } else { self.chosen_ambient() }
    }

    /// The model of ambient light in a scene that has any.
    pub fn chosen_ambient(&self) -> AmbientModel {
        match self.config.ambient {
            Ambient::None => AmbientModel::None,
            Ambient::Auto | Ambient::Sh => AmbientModel::Sh,
            Ambient::Cube => AmbientModel::Cube,
        }
    }

    /// The options of a shader that draws or reads surfaces at `extent`.
    pub fn options(&self, extent: Extent) -> Options {
        let config = self.config;
        let first_sample_only = config.aa == AntiAliasing::MsaaBilateral && !extent.is_multisampled();
        Options {
            brdf: if config.brdf == Brdf::BlinnPhong { BrdfModel::BlinnPhong } else { BrdfModel::Ggx },
            layout: self.layout(),
            normals: self.normals().1,
            samples: if first_sample_only { config.samples } else { extent.samples },
            at_sample_zero: first_sample_only,
            instances_in_storage: self.caps.instances_in_storage,
            cutout: match config.cutout {
                Cutout::Dither => CutoutMethod::Dither,
                Cutout::Coverage if extent.is_multisampled() => CutoutMethod::Coverage,
                Cutout::Threshold | Cutout::Coverage => CutoutMethod::Threshold,
            },
            show: match config.show {
                Show::Final => ShownImage::Final,
                Show::Normals => ShownImage::Normals,
                Show::Depth => ShownImage::Depth,
                Show::Albedo => ShownImage::Albedo,
                Show::Diffuse => ShownImage::Diffuse,
                Show::Specular => ShownImage::Specular,
                Show::LightCount => ShownImage::LightCount,
                Show::Overdraw => ShownImage::Overdraw,
                Show::Edges => ShownImage::Edges,
            },
            ..Options::default()
        }
    }

    /// The options of a shader that writes radiance into `output`.
    pub fn options_for(&self, output: Image) -> Options {
        Options { output_encoding: output.encoding, ..self.options(output.extent) }
    }

    /// The options of a shader that reads the lit picture `source` and may tone-map it.
    pub fn display_options(&self, source: Image) -> Options {
        Options {
            source_encoding: source.encoding,
            tonemap: match self.config.tonemap {
                Tonemap::Neutral => ToneCurve::Neutral,
                Tonemap::Aces => ToneCurve::Aces,
                Tonemap::None => ToneCurve::None,
            },
            corrects_color: self.config.corrects_color(),
            target: format::target_kind(self.target.format).unwrap_or_default(),
            ..self.options(source.extent)
        }
    }
}

/// The rate of a shader that reads input attachments at `extent`. It is `multisampled` if they have several samples.
pub fn rate(extent: Extent, multisampled: ShadingRate) -> ShadingRate {
    if extent.is_multisampled() { multisampled } else { ShadingRate::Single }
}
