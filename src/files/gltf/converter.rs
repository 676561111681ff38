//! Sharing the textures that are converted from specular-glossiness, and keeping them within a budget.

use std::collections::HashMap;

use super::{
    images::longest_side_that_fits,
    report::Warnings,
    schema::{self, TextureInfo},
    specular_glossiness::{DiffuseShare, Factors},
    textures::{self, Role, TextureKey, Textures},
};
use crate::{
    Scene,
    files::{
        failure::{Context, Outcome},
        image::{Measured, reduced},
        limits::CONVERTED_TEXTURE_BYTES,
    },
    scene::{Handle, Texture},
};

/// All that a conversion's result depends on. Materials that agree in it share their converted textures.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct RecipeKey {
    /// The diffuse texture and the specular-glossiness texture.
    sources: [Option<TextureKey>; 2],
    factors: [[u32; 4]; 2],
    makes_base_color: bool,
}

/// How one material's textures are converted.
pub struct Recipe<'a> {
    key: RecipeKey,
    factors: Factors,
    /// The texture whose coordinates and sampler the converted metallic-roughness texture takes.
    pub layout: &'a TextureInfo,
}

impl<'a> Recipe<'a> {
    /// `None` if converting the factors is enough.
    pub fn new(old: &'a schema::SpecularGlossiness, factors: Factors, textures: &Textures) -> Outcome<Option<Self>> {
        let (diffuse, specular) = (old.diffuse_texture.as_deref(), old.specular_glossiness_texture.as_deref());
        // Without metal the base colour is in proportion to the diffuse colour, so that texture serves as it is.
        let Some(layout) = specular.or(diffuse.filter(|_| factors.may_be_metal())) else { return Ok(None) };
        // Textures that are laid out differently cannot be combined texel by texel.
        let mapping = |info| (textures::coordinate_set(info), textures::transform(info));
        let aligned = diffuse.filter(|&diffuse| mapping(diffuse) == mapping(layout));
        let key_of = |info: Option<&TextureInfo>, role| info.map(|info| textures.key(info, role)).transpose();
        let key = RecipeKey {
            sources: [key_of(aligned, Role::BaseColor)?, key_of(specular, Role::SpecularGlossiness)?],
            factors: factors.to_bits(),
            makes_base_color: aligned.is_some() || diffuse.is_none(),
        };
        Ok(Some(Self { key, factors, layout }))
    }

    fn sources(&self, textures: &Textures) -> [Option<Texture>; 2] {
        self.key.sources.map(|key| key.map(|key| textures.texels(key)))
    }

    fn full_size(&self, textures: &Textures) -> [u32; 2] {
        let sources = self.sources(textures);
        [0, 1].map(|axis| sources.iter().flatten().map(|source| source.size()[axis]).max().unwrap_or(1))
    }
}

#[derive(Clone, Copy)]
pub struct Converted {
    /// `None` if the material must keep its diffuse texture.
    pub base_color: Option<Handle<Texture>>,
    pub metallic_roughness: Handle<Texture>,
    pub diffuse_share: DiffuseShare,
}

pub struct Converter {
    longest_side: u32,
    done: HashMap<RecipeKey, Converted>,
}

impl Converter {
    /// Chooses the largest size at which all conversions of these materials fit in the budget.
    pub fn plan<'a>(
        materials: impl Iterator<Item = &'a schema::Material>,
        textures: &Textures,
        warnings: &Warnings,
    ) -> Outcome<Self> {
        let mut sizes = HashMap::new();
        for old in materials.filter_map(|material| material.extensions.specular_glossiness.as_deref()) {
            let recipe = Recipe::new(old, Factors::read(old, warnings), textures)?;
            sizes.extend(recipe.map(|recipe| (recipe.key, recipe.full_size(textures))));
        }
        let sizes: Vec<_> = sizes.into_values().map(Measured::rgba).collect();
        // Each conversion makes two textures.
        let longest_side = longest_side_that_fits(&sizes, CONVERTED_TEXTURE_BYTES / 2);
        if sizes.iter().any(|image| reduced(image.size, longest_side) != image.size) {
            warnings.add(format!(
                "textures converted from specular-glossiness are reduced to {longest_side} texels a side to fit in {} MiB",
                CONVERTED_TEXTURE_BYTES >> 20
            ));
        }
        Ok(Self { longest_side, done: HashMap::new() })
    }

    /// Adds the recipe's textures to the scene under `name`, unless an earlier material has added the same.
    pub fn convert(
        &mut self,
        recipe: &Recipe,
        name: &str,
        textures: &Textures,
        scene: &mut Scene,
    ) -> Outcome<Converted> {
        if let Some(&converted) = self.done.get(&recipe.key) {
            return Ok(converted);
        }
        let size = reduced(recipe.full_size(textures), self.longest_side);
        let baked = recipe.factors.bake(&recipe.sources(textures), size)?;
        let mut add = |texture| scene.add(Texture { name: name.into(), ..texture }).within("a texture");
        let converted = Converted {
            metallic_roughness: add(baked.metallic_roughness)?,
            base_color: recipe.key.makes_base_color.then(|| add(baked.base_color)).transpose()?,
            diffuse_share: baked.diffuse_share,
        };
        self.done.insert(recipe.key, converted);
        Ok(converted)
    }
}
