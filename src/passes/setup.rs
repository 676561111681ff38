//! What every pass may ask about the frame, and the formats and shader options that follow from it.

use ash::vk::Format;

use super::SceneTraits;
use crate::{
    config::*,
    plan::{Builder, DeviceCaps, Extent, Hook, Image, format},
    shaders::*,
};

/// A format, and the `ENCODING_` in which it holds radiance.
pub type Encoded = (Format, u32);

pub const HALF_FLOAT: Encoded = (Format::R16G16B16A16_SFLOAT, ENCODING_LINEAR);
const PACKED_FLOAT: Encoded = (Format::B10G11R11_UFLOAT_PACK32, ENCODING_PACKED_FLOAT);

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Target {
    pub format: Format,
    pub size: [u32; 2],
}

impl Target {
    pub fn srgb(size: [u32; 2]) -> Self {
        Self { format: Format::R8G8B8A8_SRGB, size }
    }
}

#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub config: &'a Config,
    pub scene: &'a SceneTraits,
    pub caps: &'a DeviceCaps,
    pub target: Target,
    pub hooks: &'a [Hook],
}

impl Setup<'_> {
    /// Of the lit picture.
    pub fn extent(&self) -> Extent {
        let ([width, height], samples) = (self.target.size, self.config.samples);
        match self.config.aa {
            AntiAliasing::Ssaa => {
                let down = if samples > 2 { 2 } else { 1 };
                Extent::new([width.saturating_mul(samples / down), height.saturating_mul(down)])
            }
            aa if aa.lights_samples() => self.output_extent().with_samples(samples),
            _ => self.output_extent(),
        }
    }

    pub fn output_extent(&self) -> Extent {
        Extent::new(self.target.size)
    }

    pub fn has_hook(&self, hook: Hook) -> bool {
        self.hooks.contains(&hook)
    }

    /// Whether the background and what is blended belong in the picture.
    pub fn shows_everything(&self) -> bool {
        matches!(self.config.show, Show::Final | Show::Edges)
    }

    /// Whether anything is blended over the lit picture.
    pub fn blends_over(&self) -> bool {
        let (has, hooked) = (self.scene.has, self.has_hook(Hook::AfterLighting) || self.has_hook(Hook::Transparent));
        self.shows_everything() && (has.blended || has.particles || hooked || !self.scene.custom_passes.is_empty())
    }

    pub fn has_post_effects(&self) -> bool {
        self.config.glow || self.config.motion_blur
    }

    pub fn reuses_shadow_map(&self) -> bool {
        self.scene.has.shadows && self.config.shadow_maps == ShadowMaps::Reuse
    }

    pub fn masks_cascades(&self) -> bool {
        self.scene.has.sun_shadows && self.config.cascade_method == CascadeMethod::Stencil
    }

    pub fn masks_edges(&self) -> bool {
        self.config.aa == AntiAliasing::MsaaEdge && self.config.edge_method == EdgeMethod::Stencil
    }

    /// Whether the G-buffer pass applies the directional lights. What a hook draws would go without them.
    pub fn seeds_suns(&self) -> bool {
        self.config.gbuffer == GBuffer::Fat && !self.has_hook(Hook::GBuffer)
    }

    pub fn ambient(&self) -> u32 {
        match self.config.ambient {
            Ambient::Auto if self.scene.has.lights && !self.scene.has.environment => AMBIENT_NONE,
            Ambient::None => AMBIENT_NONE,
            Ambient::Auto | Ambient::Sh => AMBIENT_SH,
            Ambient::Cube => AMBIENT_CUBE,
        }
    }

    /// A depth attachment with no stencil, where the device has one.
    pub fn plain_depth(&self, plan: &mut Builder, name: &'static str, extent: Extent) -> Image {
        plan.image(name, self.caps.depth_format(false), extent)
    }

    /// The depth attachment that lights are tested against.
    pub fn lighting_depth(&self, plan: &mut Builder, name: &'static str, extent: Extent) -> Image {
        let stencil = self.config.lights == LightMethod::Stencil || self.masks_cascades() || self.masks_edges();
        plan.image(name, self.caps.depth_format(stencil), extent)
    }

    pub fn light_buffer(&self) -> Encoded {
        match self.config.light_buffer {
            LightBuffer::Auto if self.packed_floats_suffice() => PACKED_FLOAT,
            LightBuffer::Auto | LightBuffer::Rgba16f => HALF_FLOAT,
            LightBuffer::R11g11b10 => PACKED_FLOAT,
            LightBuffer::Rgba8 => (Format::R8G8B8A8_UNORM, ENCODING_HALVED),
            LightBuffer::Srgb8 => (Format::R8G8B8A8_SRGB, ENCODING_HALVED),
            LightBuffer::Log8 => (Format::R8G8B8A8_UNORM, ENCODING_LOG),
        }
    }

    /// Their five and six bits of mantissa match a display's, but not after many blends.
    fn packed_floats_suffice(&self) -> bool {
        let Config { technique, lights, gbuffer, .. } = *self.config;
        (technique, lights) == (Technique::Deferred, LightMethod::Clustered)
            && gbuffer != GBuffer::Fat
            && !self.reuses_shadow_map()
            && format::bits(self.target.format) <= 32
            && self.caps.blends(PACKED_FLOAT.0)
    }

    /// `None` leaves the lit picture where it is.
    pub fn color_buffer(&self) -> Option<Encoded> {
        match self.config.color_buffer {
            ColorBuffer::Auto => None,
            ColorBuffer::Rgba16f => Some(HALF_FLOAT),
            ColorBuffer::Rgbm => Some((Format::R8G8B8A8_UNORM, ENCODING_RGBM)),
            ColorBuffer::Logluv => Some((Format::R8G8B8A8_UNORM, ENCODING_LOGLUV)),
        }
    }

    /// The colour attachment of a pass that writes each sample once. RGBM and LogLuv cannot be blended over.
    pub fn color_written_once(&self, plan: &mut Builder, otherwise: Encoded) -> Image {
        let direct = self.color_buffer().filter(|_| !self.blends_over());
        plan.encoded_image("color", direct.unwrap_or(otherwise), self.extent())
    }

    /// The format, and the `NORMALS_` encoding.
    pub fn normals(&self) -> (Format, u32) {
        match self.config.normals {
            Normals::Auto | Normals::Oct12 => (Format::R8G8B8A8_UNORM, NORMALS_OCT12),
            Normals::Oct10 => (Format::A2B10G10R10_UNORM_PACK32, NORMALS_OCT10),
            Normals::Oct16 => (Format::R16G16B16A16_UNORM, NORMALS_OCT16),
            Normals::Xyz8 => (Format::R8G8B8A8_UNORM, NORMALS_XYZ_UNORM),
            Normals::Xyz16f => (Format::R16G16B16A16_SFLOAT, NORMALS_XYZ_FLOAT),
            Normals::Spheremap => (Format::A2B10G10R10_UNORM_PACK32, NORMALS_SPHEREMAP),
        }
    }

    /// A `LAYOUT_` constant.
    pub fn layout(&self) -> u32 {
        match (self.config.technique, self.config.gbuffer) {
            (Technique::Prepass | Technique::Inferred, _) => LAYOUT_PREPASS,
            (Technique::PrepassThin, _) => LAYOUT_THIN,
            (_, GBuffer::Compact) => LAYOUT_COMPACT,
            (_, GBuffer::Fat) => LAYOUT_FAT,
            (_, GBuffer::Palette) if self.scene.has.wide_palette => LAYOUT_WIDE_PALETTE,
            (_, GBuffer::Palette) => LAYOUT_PALETTE,
        }
    }

    /// For a shader that draws or reads surfaces at `extent`.
    pub fn options(&self, extent: Extent) -> Options {
        let config = self.config;
        let first_sample_only = config.aa == AntiAliasing::MsaaBilateral && !extent.is_multisampled();
        Options {
            brdf: if config.brdf == Brdf::BlinnPhong { BRDF_BLINN_PHONG } else { BRDF_GGX },
            layout: self.layout(),
            normals: self.normals().1,
            samples: if first_sample_only { config.samples } else { extent.samples },
            at_sample_zero: first_sample_only,
            cutout: match config.cutout {
                Cutout::Dither => CUTOUT_DITHER,
                Cutout::Coverage if extent.is_multisampled() => CUTOUT_COVERAGE,
                Cutout::Threshold | Cutout::Coverage => CUTOUT_THRESHOLD,
            },
            show: match config.show {
                Show::Final => SHOW_FINAL,
                Show::Normals => SHOW_NORMALS,
                Show::Depth => SHOW_DEPTH,
                Show::Albedo => SHOW_ALBEDO,
                Show::Diffuse => SHOW_DIFFUSE,
                Show::Specular => SHOW_SPECULAR,
                Show::LightCount => SHOW_LIGHT_COUNT,
                Show::Overdraw => SHOW_OVERDRAW,
                Show::Edges => SHOW_EDGES,
            },
            ..Options::default()
        }
    }

    /// For a shader that writes radiance into `output`.
    pub fn options_for(&self, output: Image) -> Options {
        Options { output_encoding: output.encoding, ..self.options(output.extent) }
    }

    /// For a shader that reads the lit picture `source` and may tone-map it.
    pub fn display_options(&self, source: Image) -> Options {
        Options {
            source_encoding: source.encoding,
            tonemap: match self.config.tonemap {
                Tonemap::Neutral => TONEMAP_NEUTRAL,
                Tonemap::Aces => TONEMAP_ACES,
                Tonemap::None => TONEMAP_NONE,
            },
            corrects_color: self.config.corrects_color(),
            target: format::target_kind(self.target.format).unwrap_or_default(),
            ..self.options(source.extent)
        }
    }
}

/// The `RATE_` of a shader that reads input attachments at `extent`: `multisampled`, if they are.
pub fn rate(extent: Extent, multisampled: u32) -> u32 {
    if extent.is_multisampled() { multisampled } else { RATE_SINGLE }
}
