//! From glTF's materials to the scene's.

use std::collections::{BTreeMap, BTreeSet};

use glam::{Vec3, Vec4};

use super::{
    Source,
    converter::{Converter, Recipe},
    glass::Glass,
    hierarchy::choose,
    images::{Decoded, Request},
    schema::{self, Int, TextureInfo},
    specular_glossiness::{DiffuseShare, Factors},
    textures::{self, Role, Textures},
};
use crate::{
    Scene,
    files::{
        failure::{Context, Outcome},
        limits::BRIGHTEST,
    },
    scene::{AlphaMode, Handle, Material, Texture, TextureSlot},
    shaders::MATERIAL_TEXTURES,
};

/// Which of a primitive's texture coordinates its material needs.
#[derive(Clone, Copy)]
pub struct UvUse {
    /// The `n` of the `TEXCOORD_n` that each of a mesh's two sets comes from.
    pub sets: [usize; 2],
    /// The mesh's set that the normal map is read with.
    pub normal_map: Option<usize>,
    /// Whether a texture is read with each of the two sets.
    is_read: [bool; 2],
}

impl UvUse {
    pub fn of(material: &schema::Material) -> Self {
        let used: BTreeSet<_> = textures_of(material).map(|(info, _)| textures::coordinate_set(info)).collect();
        let mut lowest = used.iter().copied();
        let sets = match (lowest.next(), lowest.next()) {
            (Some(only @ 2..), None) => [0, only],
            (Some(first), Some(second)) => [first, second],
            _ => [0, 1],
        };
        let mut uv_use = Self { sets, normal_map: None, is_read: sets.map(|set| used.contains(&set)) };
        uv_use.normal_map = material.normal_texture.as_deref().and_then(|info| uv_use.set_for(info));
        uv_use
    }

    /// The `n` of each `TEXCOORD_n` that a texture is read with, and which of the mesh's two sets holds it.
    pub fn read_sets(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..2).filter(|&index| self.is_read[index]).map(|index| (self.sets[index], index))
    }

    fn set_for(&self, info: &TextureInfo) -> Option<usize> {
        self.sets.iter().position(|&set| set == textures::coordinate_set(info))
    }
}

/// The materials in use by index; `None` is glTF's default material.
pub type Used<'a> = BTreeMap<Option<Int>, &'a schema::Material>;

/// Finds a variant of `KHR_materials_variants` by its index or name.
pub fn choose_variant(document: &schema::Document, asked: &str) -> Outcome<Int> {
    let names: Vec<_> = document.extensions.material_variants.variants.iter().map(|it| it.name.as_deref()).collect();
    choose("variant", asked, &names).map(Int)
}

/// The material that the variant maps a primitive to, or else the primitive's own.
pub fn material_of(primitive: &schema::Primitive, variant: Option<Int>) -> Option<Int> {
    let mut mappings = primitive.extensions.material_variants.mappings.iter();
    let mapping = variant.and_then(|variant| mappings.find(|mapping| mapping.variants.contains(&variant)));
    mapping.map(|mapping| mapping.material).or(primitive.material)
}

fn textures_of(material: &schema::Material) -> impl Iterator<Item = (&TextureInfo, Role)> {
    let core = &material.pbr_metallic_roughness;
    let (color, finish) = match &material.extensions.specular_glossiness {
        Some(old) => (&old.diffuse_texture, (&old.specular_glossiness_texture, Role::SpecularGlossiness)),
        None => (&core.base_color_texture, (&core.metallic_roughness_texture, Role::MetallicRoughness)),
    };
    let glass = Glass::of(material)
        .map(|glass| [(glass.transmission_texture, Role::Transmission), (glass.thickness_texture, Role::Thickness)]);
    [
        (color, Role::BaseColor),
        finish,
        (&material.normal_texture, Role::Normal),
        (&material.occlusion_texture, Role::Occlusion),
        (&material.emissive_texture, Role::Emissive),
    ]
    .into_iter()
    .map(|(info, role)| (info.as_deref(), role))
    .chain(glass.into_iter().flatten())
    .filter_map(|(info, role)| Some((info?, role)))
}

pub fn image_requests(source: &Source, used: &Used) -> Outcome<Vec<Request>> {
    let request = |(info, role): (&TextureInfo, Role)| {
        let sources = textures::sources(source.document, info)?;
        if sources.is_empty() {
            let texture = info.index;
            source.warnings.add(format!("texture {texture} has no image that can be read; a plain stand-in is used"));
        }
        Ok(Request { sources, format: role.format() })
    };
    used.values().flat_map(|material| textures_of(material)).map(request).collect()
}

#[derive(Clone, Copy)]
pub struct AddedMaterial {
    pub handle: Handle<Material>,
    /// `Some` for a material that was converted from specular-glossiness.
    pub diffuse_share: Option<DiffuseShare>,
}

pub fn add_all<'file>(
    source: &'file Source<'file>,
    used: &Used,
    decoded: Decoded,
    scene: &mut Scene,
) -> Outcome<BTreeMap<Option<Int>, AddedMaterial>> {
    let mut textures = Textures::new(source.document, source.warnings, decoded);
    let mut converter = Converter::plan(used.values().copied(), &textures, source.warnings)?;
    let add = |(&index, described): (&Option<Int>, &&schema::Material)| {
        let name = described.name.clone().unwrap_or_else(|| index.map_or("default".into(), |index| index.to_string()));
        let mut builder = MaterialBuilder { source, scene, textures: &mut textures, converter: &mut converter };
        Ok((index, builder.add(described, &name).within(format_args!("material {name:?}"))?))
    };
    used.iter().map(add).collect()
}

/// Adds the material for points and lines that have no normals, which glTF shows without lighting.
pub fn add_unlit_copy(scene: &mut Scene, original: Handle<Material>) -> Outcome<Handle<Material>> {
    let original = scene.get(original).within("a material")?;
    // The renderer adds the emission of such a primitive, but a material that is unlit already has none.
    let emissive = if original.unlit { Vec3::ZERO } else { original.emissive };
    scene.add(Material { unlit: true, emissive, ..original.clone() }).within("a material")
}

struct MaterialBuilder<'a, 'file> {
    source: &'a Source<'file>,
    scene: &'a mut Scene,
    textures: &'a mut Textures<'file>,
    converter: &'a mut Converter,
}

impl MaterialBuilder<'_, '_> {
    fn add(&mut self, described: &schema::Material, name: &str) -> Outcome<AddedMaterial> {
        let warnings = self.source.warnings;
        let within = |value, high| warnings.clamp(value, 0.0, high, format_args!("a factor of material {name:?}"));
        let share = |value: Option<f32>| within(value.unwrap_or(1.0), 1.0);
        let color = |value: Option<[f32; 4]>| value.map_or(Vec4::ONE, Vec4::from).map(|value| within(value, 1.0));
        let (core, uv_use) = (&described.pbr_metallic_roughness, UvUse::of(described));
        let strength = described.extensions.emission.emissive_strength.unwrap_or(1.0);
        let mut material = Material {
            name: name.into(),
            base_color: color(core.base_color_factor),
            metallic: share(core.metallic_factor),
            roughness: share(core.roughness_factor),
            emissive: (Vec3::from(described.emissive_factor) * strength).map(|value| within(value, BRIGHTEST)),
            normal_scale: described.normal_texture.as_ref().and_then(|info| info.scale).unwrap_or(1.0),
            occlusion_strength: share(described.occlusion_texture.as_ref().and_then(|info| info.strength)),
            alpha: match described.alpha_mode.as_deref().map(str::to_ascii_uppercase).as_deref() {
                None | Some("OPAQUE") => AlphaMode::Opaque,
                Some("MASK") => AlphaMode::Mask(within(described.alpha_cutoff.unwrap_or(0.5), f32::MAX)),
                Some("BLEND") => AlphaMode::Blend,
                Some(other) => return Err(format!("unknown alphaMode {other:?}")),
            },
            double_sided: described.double_sided,
            unlit: described.extensions.unlit.is_some(),
            normal_texture: self.slot(described.normal_texture.as_deref(), Role::Normal, uv_use)?,
            occlusion_texture: self.slot(described.occlusion_texture.as_deref(), Role::Occlusion, uv_use)?,
            emissive_texture: self.slot(described.emissive_texture.as_deref(), Role::Emissive, uv_use)?,
            ..Material::default()
        };
        let mut diffuse_share = None;
        if let Some(old) = &described.extensions.specular_glossiness {
            diffuse_share = Some(self.convert(old, uv_use, &mut material)?);
        } else {
            material.base_color_texture = self.slot(core.base_color_texture.as_deref(), Role::BaseColor, uv_use)?;
            material.metallic_roughness_texture =
                self.slot(core.metallic_roughness_texture.as_deref(), Role::MetallicRoughness, uv_use)?;
        }
        if let Some(glass) = Glass::of(described) {
            (material.transmission, material.absorption) = (share(Some(glass.transmission)), glass.absorption);
            // Light is absorbed once on its way through a volume, so only the near side is drawn.
            material.double_sided &= !glass.is_volume;
            material.transmission_texture = self.slot(glass.transmission_texture, Role::Transmission, uv_use)?;
            if material.slots().iter().flatten().count() < MATERIAL_TEXTURES as usize {
                material.thickness_texture = self.slot(glass.thickness_texture, Role::Thickness, uv_use)?;
            } else if glass.thickness_texture.is_some() {
                warnings.add(format!("material {name:?} has too many textures; its thickness texture is ignored"));
            }
        }
        Ok(AddedMaterial { handle: self.scene.add(material).map_err(|error| error.to_string())?, diffuse_share })
    }

    fn slot(&mut self, info: Option<&TextureInfo>, role: Role, uv_use: UvUse) -> Outcome<Option<TextureSlot>> {
        let Some(info) = info else { return Ok(None) };
        let texture = self.textures.handle(self.scene, info, role)?;
        self.slot_for(texture, info, uv_use).map(Some)
    }

    fn slot_for(&self, texture: Handle<Texture>, info: &TextureInfo, uv_use: UvUse) -> Outcome<TextureSlot> {
        let set = uv_use.set_for(info).unwrap_or_else(|| {
            self.source.warnings.add("a material uses more than two sets of texture coordinates; the first stands in");
            0
        });
        self.textures.slot(texture, info, set)
    }

    /// Sets the colour, metallic and roughness of `material` from a specular-glossiness description.
    fn convert(
        &mut self,
        old: &schema::SpecularGlossiness,
        uv_use: UvUse,
        material: &mut Material,
    ) -> Outcome<DiffuseShare> {
        let (factors, diffuse) = (Factors::read(old, self.source.warnings), old.diffuse_texture.as_deref());
        let Some(recipe) = Recipe::new(old, factors, self.textures)? else {
            (material.base_color, material.metallic, material.roughness) = factors.to_metallic_roughness();
            material.base_color_texture = self.slot(diffuse, Role::BaseColor, uv_use)?;
            return Ok(DiffuseShare { mean: factors.diffuse_share(), varies: false });
        };
        let converted = self.converter.convert(&recipe, &material.name, self.textures, self.scene)?;
        (material.metallic, material.roughness) = (1.0, 1.0);
        material.metallic_roughness_texture =
            Some(self.slot_for(converted.metallic_roughness, recipe.layout, uv_use)?);
        (material.base_color, material.base_color_texture) = match converted.base_color {
            Some(texture) => (Vec4::ONE, Some(self.slot_for(texture, diffuse.unwrap_or(recipe.layout), uv_use)?)),
            None => (factors.diffuse, self.slot(diffuse, Role::BaseColor, uv_use)?),
        };
        Ok(converted.diffuse_share)
    }
}
