//! Metallic-roughness materials.

use glam::{Affine2, Vec3, Vec4};

use super::{
    Handle, Scene, Texture,
    sealed::{AnyHandle, Checked},
};
use crate::{Result, error::ensure, shaders};

/// glTF's metallic-roughness material. Colours are linear, and each factor multiplies its texture. It can have
/// six textures at once.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// Shown in messages.
    pub name: String,
    /// Colour and alpha.
    pub base_color: Vec4,
    /// 0 for a dielectric, 1 for a metal.
    pub metallic: f32,
    /// From 0 to 1. Below 0.045 it is taken as that, so that a punctual highlight has a size.
    pub roughness: f32,
    /// Emitted radiance.
    pub emissive: Vec3,
    /// Scales the normal map's X and Y.
    pub normal_scale: f32,
    /// How much of the occlusion texture applies to ambient light.
    pub occlusion_strength: f32,
    /// What alpha means.
    pub alpha: AlphaMode,
    /// Whether back faces are drawn, with their normals turned round.
    pub double_sided: bool,
    /// Whether the base colour is shown as it is, with no light.
    pub unlit: bool,
    /// How strongly its bright parts glow when glow is on. 1 by default.
    pub glow: f32,
    /// Replaces the Fresnel term of reflections: a cubic Bézier curve's control values, from facing to grazing.
    pub fresnel: Option<[f32; 4]>,
    /// Colour and alpha.
    pub base_color_texture: Option<TextureSlot>,
    /// Roughness in green, metallic in blue.
    pub metallic_roughness_texture: Option<TextureSlot>,
    /// A tangent-space normal map.
    pub normal_texture: Option<TextureSlot>,
    /// Ambient occlusion in red.
    pub occlusion_texture: Option<TextureSlot>,
    /// Emitted colour.
    pub emissive_texture: Option<TextureSlot>,
    /// Chooses another material's factors for some pixels.
    pub mask: Option<MaterialMask>,
    /// Makes the surface the zero level of a [`Texture::distance_field`], ray-marched inside the object's cube
    /// from -1 to 1. Draw it with a mesh of that cube. The other textures are ignored.
    pub distance_field: Option<Handle<Texture>>,
    /// From 0 to 1: the share of diffuse light that passes through instead, tinted by the base colour. Above 0 the
    /// surface is thin glass, which keeps its reflections and neither refracts nor blurs what is behind it.
    pub transmission: f32,
    /// Multiplies the transmission by its red.
    pub transmission_texture: Option<TextureSlot>,
    /// The optical depth of glass: what passes through is multiplied by exp(−absorption × the instance's scale).
    pub absorption: Vec3,
    /// Multiplies the absorption by its green.
    pub thickness_texture: Option<TextureSlot>,
}

/// What a material's alpha means.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum AlphaMode {
    /// Alpha is ignored.
    #[default]
    Opaque,
    /// The surface is cut away where alpha is below this.
    Mask(f32),
    /// The surface is blended over what is behind it.
    Blend,
}

/// A choice between two materials for each pixel.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct MaterialMask {
    /// Where its red is above one half, `other` applies.
    pub texture: TextureSlot,
    /// The other material, which gives its factors and its index but not its textures or modes.
    pub other: Handle<Material>,
}

impl MaterialMask {
    /// Chooses `other` where the red of `texture` is above one half.
    pub fn new(texture: TextureSlot, other: Handle<Material>) -> Self {
        Self { texture, other }
    }
}

/// A texture as a material uses it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct TextureSlot {
    /// The image.
    pub texture: Handle<Texture>,
    /// How it is filtered and repeated.
    pub sampler: Sampler,
    /// Which of the mesh's texture coordinates it takes: 0 or 1.
    pub uv_set: u32,
    /// The transform applied to the texture coordinates.
    pub transform: Affine2,
}

impl From<Handle<Texture>> for TextureSlot {
    fn from(texture: Handle<Texture>) -> Self {
        Self { texture, sampler: Sampler::default(), uv_set: 0, transform: Affine2::IDENTITY }
    }
}

/// How a texture is filtered and repeated. The default is trilinear and repeating.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sampler {
    /// The filter where a texel is larger than a pixel.
    pub magnify: Filter,
    /// The filter where a texel is smaller than a pixel.
    pub minify: Filter,
    /// The filter between mip levels. `None` reads only the largest level.
    pub mipmaps: Option<Filter>,
    /// The wrap mode along U and along V.
    pub wrap: [Wrap; 2],
}

impl Default for Sampler {
    fn default() -> Self {
        Self { magnify: Filter::Linear, minify: Filter::Linear, mipmaps: Some(Filter::Linear), wrap: [Wrap::Repeat; 2] }
    }
}

/// How neighbouring texels are combined.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// The nearest texel is taken.
    Nearest,
    /// The texels are interpolated.
    Linear,
}

/// What lies beyond a texture's edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// The texture repeats.
    Repeat,
    /// The texture repeats, mirrored every other time.
    Mirror,
    /// The edge texels continue.
    Clamp,
}

/// A white dielectric of roughness one half.
impl Default for Material {
    fn default() -> Self {
        Self::new(Vec3::ONE, 0.0, 0.5)
    }
}

impl Material {
    /// A surface that transmits a smaller share of light than this is drawn as opaque.
    pub(crate) const LEAST_TRANSMISSION: f32 = 0.02;

    /// An opaque material with no textures.
    pub fn new(color: Vec3, metallic: f32, roughness: f32) -> Self {
        Self {
            name: String::new(),
            base_color: color.extend(1.0),
            metallic,
            roughness,
            emissive: Vec3::ZERO,
            normal_scale: 1.0,
            occlusion_strength: 1.0,
            alpha: AlphaMode::Opaque,
            double_sided: false,
            unlit: false,
            glow: 1.0,
            fresnel: None,
            base_color_texture: None,
            metallic_roughness_texture: None,
            normal_texture: None,
            occlusion_texture: None,
            emissive_texture: None,
            mask: None,
            distance_field: None,
            transmission: 0.0,
            transmission_texture: None,
            absorption: Vec3::ZERO,
            thickness_texture: None,
        }
    }

    /// Whether light passes through any part of it.
    pub(crate) fn is_glass(&self) -> bool {
        let least_metallic = if self.metallic_roughness_texture.is_some() { 0.0 } else { self.metallic };
        !self.unlit && self.transmission * (1.0 - least_metallic) >= Self::LEAST_TRANSMISSION
    }

    /// Whether it is glass whose textures can make some parts opaque.
    pub(crate) fn has_solid_parts(&self) -> bool {
        let may_be_solid =
            self.transmission_texture.is_some() || self.transmission * (1.0 - self.metallic) < Self::LEAST_TRANSMISSION;
        self.is_glass() && may_be_solid && self.alpha != AlphaMode::Blend && self.distance_field.is_none()
    }

    /// Whether the transparent pass draws it.
    pub(crate) fn is_blended(&self) -> bool {
        self.alpha == AlphaMode::Blend || self.is_glass()
    }

    /// Whether the opaque passes draw it. Glass with solid parts is drawn by those and by the transparent pass.
    pub(crate) fn is_opaque(&self) -> bool {
        !self.is_blended() || self.has_solid_parts()
    }

    /// The variant of the shaders that draw it.
    pub(crate) fn surface(&self) -> shaders::SurfaceKind {
        match self.alpha {
            _ if self.distance_field.is_some() => shaders::SurfaceKind::Field,
            _ if self.has_solid_parts() => shaders::SurfaceKind::Cutout,
            AlphaMode::Mask(_) => shaders::SurfaceKind::Cutout,
            AlphaMode::Opaque | AlphaMode::Blend => shaders::SurfaceKind::Opaque,
        }
    }

    /// The 2D textures, in the order of the shaders' `TEXTURE_` kinds.
    pub(crate) fn slots(&self) -> [Option<TextureSlot>; 8] {
        [
            self.base_color_texture,
            self.metallic_roughness_texture,
            self.normal_texture,
            self.occlusion_texture,
            self.emissive_texture,
            self.mask.map(|mask| mask.texture),
            self.transmission_texture,
            self.thickness_texture,
        ]
    }
}

impl Checked for Material {
    fn check(&self, scene: &Scene) -> Result<()> {
        let name = &self.name;
        let shares = [self.metallic, self.roughness, self.occlusion_strength, self.transmission];
        ensure!(
            self.base_color.to_array().iter().chain(&shares).all(|share| (0.0..=1.0).contains(share)),
            "material {name:?} has a colour, metallic, roughness, occlusion strength or transmission outside 0 to 1"
        );
        let cutoff = if let AlphaMode::Mask(cutoff) = self.alpha { cutoff } else { 0.0 };
        let amounts =
            [self.emissive.extend(self.glow), self.absorption.extend(cutoff), self.fresnel.unwrap_or_default().into()];
        ensure!(
            amounts.iter().all(|amounts| amounts.is_finite() && amounts.min_element() >= 0.0),
            "material {name:?} has an emission, glow, absorption, cutoff or Fresnel value that is negative or not finite"
        );
        ensure!(self.normal_scale.is_finite(), "material {name:?} has a normal scale that is not finite");
        let (count, most) = (self.slots().iter().flatten().count(), shaders::MATERIAL_TEXTURES as usize);
        ensure!(count <= most, "material {name:?} has {count} textures; one material can have {most}");
        for slot in self.slots().into_iter().flatten() {
            ensure!(slot.uv_set < 2, "material {name:?} uses texture coordinates {}; there are 0 and 1", slot.uv_set);
            ensure!(slot.transform.is_finite(), "material {name:?} has a texture transform that is not finite");
            ensure!(!scene.textures[slot.texture].is_field(), "material {name:?} uses a distance field as an image");
        }
        if let Some(field) = self.distance_field {
            ensure!(scene.textures[field].is_field(), "material {name:?} uses an image as a distance field");
        }
        Ok(())
    }

    fn references(&self, visit: &mut dyn FnMut(AnyHandle)) {
        let textures = self.slots().into_iter().flatten().map(|slot| slot.texture).chain(self.distance_field);
        textures.map(AnyHandle::Texture).chain(self.mask.map(|mask| AnyHandle::Material(mask.other))).for_each(visit);
    }
}
