//! Chooses the format of each attachment from the options and the device.

use ash::vk::Format;

use super::Setup;
use crate::{
    config::*,
    plan::{Builder, Extent, Image, format},
    shaders::{Encoding, GBufferLayout, NormalPacking},
};

/// A format, and the encoding in which it holds radiance.
pub type Encoded = (Format, Encoding);

pub const HALF_FLOAT: Encoded = (Format::R16G16B16A16_SFLOAT, Encoding::Linear);
pub const PACKED_FLOAT: Encoded = (Format::B10G11R11_UFLOAT_PACK32, Encoding::PackedFloat);

impl Setup<'_> {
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
            LightBuffer::Rgba8 => (Format::R8G8B8A8_UNORM, Encoding::Halved),
            LightBuffer::Srgb8 => (Format::R8G8B8A8_SRGB, Encoding::Halved),
            LightBuffer::Log8 => (Format::R8G8B8A8_UNORM, Encoding::Log),
        }
    }

    /// B10G11R11 has five or six bits of mantissa. That is enough for a display, but not after many blends: each
    /// one rounds blue twice as coarsely as red and green, so that grey turns yellow.
    fn packed_floats_suffice(&self) -> bool {
        let Config { technique, lights, gbuffer, .. } = *self.config;
        (technique, lights) == (Technique::Deferred, LightMethod::Clustered)
            && gbuffer != GBuffer::Fat
            && !self.reuses_shadow_map()
            && !self.blends_over()
            && self.is_for_display()
            && self.caps.blends(PACKED_FLOAT.0)
    }

    /// The format to move the lit picture into before tone mapping. With `None` it stays in the light buffer.
    pub fn color_buffer(&self) -> Option<Encoded> {
        match self.config.color_buffer {
            ColorBuffer::Auto => None,
            ColorBuffer::Rgba16f => Some(HALF_FLOAT),
            ColorBuffer::Rgbm => Some((Format::R8G8B8A8_UNORM, Encoding::Rgbm)),
            ColorBuffer::Logluv => Some((Format::R8G8B8A8_UNORM, Encoding::Logluv)),
        }
    }

    /// The format of the pictures that post effects take and leave. Each is written once, with a dither, so packed
    /// floats neither tint nor band them.
    pub fn post_buffer(&self) -> Encoded {
        let Config { post_buffer, light_buffer, color_buffer, .. } = *self.config;
        let wants_half_floats = light_buffer == LightBuffer::Rgba16f || color_buffer == ColorBuffer::Rgba16f;
        let is_offered = self.caps.formats.get(&PACKED_FLOAT.0).is_some_and(|caps| {
            caps.is_sampled && (!self.config.aa.is_multisampled() || caps.sample_counts & self.config.samples != 0)
        });
        match post_buffer {
            PostBuffer::Auto if is_offered && !wants_half_floats && self.is_for_display() => PACKED_FLOAT,
            PostBuffer::Auto | PostBuffer::Rgba16f => HALF_FLOAT,
            PostBuffer::R11g11b10 => PACKED_FLOAT,
        }
    }

    /// Whether the target is too coarse to show the steps of packed floats.
    fn is_for_display(&self) -> bool {
        format::bits(self.target.format) <= 32
    }

    /// The colour attachment of a pass that writes each sample once. RGBM and LogLuv cannot be blended over.
    pub fn color_written_once(&self, plan: &mut Builder, otherwise: Encoded) -> Image {
        let direct = self.color_buffer().filter(|_| !self.blends_over());
        plan.encoded_image("color", direct.unwrap_or(otherwise), self.extent())
    }

    /// The normal attachment's format, and how normals are packed into it.
    pub fn normals(&self) -> (Format, NormalPacking) {
        match self.config.normals {
            Normals::Auto | Normals::Oct12 => (Format::R8G8B8A8_UNORM, NormalPacking::Oct12),
            Normals::Oct10 => (Format::A2B10G10R10_UNORM_PACK32, NormalPacking::Oct10),
            Normals::Oct16 => (Format::R16G16B16A16_UNORM, NormalPacking::Oct16),
            Normals::Xyz8 => (Format::R8G8B8A8_UNORM, NormalPacking::XyzUnorm),
            Normals::Xyz16f => (Format::R16G16B16A16_SFLOAT, NormalPacking::XyzFloat),
            Normals::Spheremap => (Format::A2B10G10R10_UNORM_PACK32, NormalPacking::Spheremap),
        }
    }

    pub fn layout(&self) -> GBufferLayout {
        match (self.config.technique, self.config.gbuffer) {
            (Technique::Prepass | Technique::Inferred, _) => GBufferLayout::Prepass,
            (Technique::PrepassThin, _) => GBufferLayout::Thin,
            (_, GBuffer::Compact) => GBufferLayout::Compact,
            (_, GBuffer::Fat) => GBufferLayout::Fat,
            (_, GBuffer::Palette) if self.scene.has.wide_palette => GBufferLayout::WidePalette,
            (_, GBuffer::Palette) => GBufferLayout::Palette,
        }
    }
}
