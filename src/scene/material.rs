//! Metallic-roughness materials.

use glam::{Affine2, Vec3, Vec4};

use super::{
    Handle, Scene, Texture,
    sealed::{Checked, Reference},
};
use crate::{Result, error::ensure, shaders};

/// glTF's metallic-roughness material. Colours are linear, and each factor multiplies its texture.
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
}

/// What a material's alpha means.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum AlphaMode {
    /// Nothing.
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
    /// Gives its factors and its index, but not its textures or modes.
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
    /// Applied to those coordinates.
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
    /// Where a texel is larger than a pixel.
    pub magnify: Filter,
    /// Where it is smaller.
    pub minify: Filter,
    /// Between mipmaps; `None` reads the largest only.
    pub mipmaps: Option<Filter>,
    /// Along U and V.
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
    /// The nearest is taken.
    Nearest,
    /// They are blended.
    Linear,
}

/// What lies beyond a texture's edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// The texture again.
    Repeat,
    /// Its mirror image.
    Mirror,
    /// Its edge.
    Clamp,
}

/// A white dielectric of roughness one half.
impl Default for Material {
    fn default() -> Self {
        Self::new(Vec3::ONE, 0.0, 0.5)
    }
}

impl Material {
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
        }
    }

    /// The variant of the shaders that draw it.
    pub(crate) fn surface(&self) -> shaders::SurfaceKind {
        match self.alpha {
            _ if self.distance_field.is_some() => shaders::SurfaceKind::Field,
            AlphaMode::Mask(_) => shaders::SurfaceKind::Cutout,
            AlphaMode::Opaque | AlphaMode::Blend => shaders::SurfaceKind::Opaque,
        }
    }

    /// The 2D textures, in the order of the shaders' `TEXTURE_` kinds.
    pub(crate) fn slots(&self) -> [Option<TextureSlot>; 6] {
        [
            self.base_color_texture,
            self.metallic_roughness_texture,
            self.normal_texture,
            self.occlusion_texture,
            self.emissive_texture,
            self.mask.map(|mask| mask.texture),
        ]
    }
}

impl Checked for Material {
    fn check(&self, scene: &Scene) -> Result<()> {
        let name = &self.name;
        let mut shares =
            self.base_color.to_array().into_iter().chain([self.metallic, self.roughness, self.occlusion_strength]);
        ensure!(
            shares.all(|share| (0.0..=1.0).contains(&share)),
            "material {name:?} has a colour, metallic, roughness or occlusion strength outside 0 to 1"
        );
        let cutoff = if let AlphaMode::Mask(cutoff) = self.alpha { cutoff } else { 0.0 };
        let mut amounts =
            self.emissive.to_array().into_iter().chain([self.glow, cutoff]).chain(self.fresnel.unwrap_or_default());
        ensure!(
            amounts.all(|amount| amount.is_finite() && amount >= 0.0),
            "material {name:?} has an emission, glow, cutoff or Fresnel value that is negative or not finite"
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

    fn references(&self, visit: &mut dyn FnMut(Reference)) {
        let textures = self.slots().into_iter().flatten().map(|slot| slot.texture).chain(self.distance_field);
        textures.map(Reference::Texture).chain(self.mask.map(|mask| Reference::Material(mask.other))).for_each(visit);
    }
}
