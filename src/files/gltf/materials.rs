//! From glTF's materials to the scene's.

use std::collections::{BTreeMap, BTreeSet};

use glam::{Vec3, Vec4};

use super::{
    Source,
    images::{Decoded, Wanted},
    schema::{self, Int, TextureInfo},
    specular_glossiness::Factors,
    textures::{self, Role, Textures},
};
use crate::{
    Scene,
    files::{
        failure::{Context, Outcome},
        limits::{self, BRIGHTEST, Budget},
    },
    scene::{AlphaMode, Handle, Material, Texture, TextureSlot},
};

/// Which of a primitive's texture coordinates its material needs.
#[derive(Clone, Copy)]
pub struct UvUse {
    /// The `n` of the `TEXCOORD_n` that each of a mesh's two sets comes from.
    pub sets: [usize; 2],
    /// The mesh's set that the normal map is read with.
    pub normal_map: Option<usize>,
}

impl UvUse {
    pub fn of(material: &schema::Material) -> Self {
        let used: BTreeSet<_> = uses(material).map(|(info, _)| textures::coordinate_set(info)).collect();
        let mut lowest = used.iter().copied();
        let sets = match (lowest.next(), lowest.next()) {
            (Some(only @ 2..), None) => [0, only],
            (Some(first), Some(second)) => [first, second],
            _ => [0, 1],
        };
        let mut uv_use = Self { sets, normal_map: None };
        uv_use.normal_map = material.normal_texture.as_deref().and_then(|info| uv_use.set_for(info));
        uv_use
    }

    fn set_for(&self, info: &TextureInfo) -> Option<usize> {
        self.sets.iter().position(|&set| set == textures::coordinate_set(info))
    }
}

/// The materials in use by index; `None` is glTF's default material.
pub type Used<'a> = BTreeMap<Option<Int>, &'a schema::Material>;

fn uses(material: &schema::Material) -> impl Iterator<Item = (&TextureInfo, Role)> {
    let core = &material.pbr_metallic_roughness;
    let (color, finish) = match &material.extensions.specular_glossiness {
        Some(old) => (&old.diffuse_texture, (&old.specular_glossiness_texture, Role::SpecularGlossiness)),
        None => (&core.base_color_texture, (&core.metallic_roughness_texture, Role::MetallicRoughness)),
    };
    [
        (color, Role::BaseColor),
        finish,
        (&material.normal_texture, Role::Normal),
        (&material.occlusion_texture, Role::Occlusion),
        (&material.emissive_texture, Role::Emissive),
    ]
    .into_iter()
    .filter_map(|(info, role)| Some((info.as_deref()?, role)))
}

pub fn wanted_images(source: &Source, used: &Used) -> Outcome<Wanted> {
    let mut wanted = Wanted::new();
    for (info, role) in used.values().flat_map(|material| uses(material)) {
        let Some(image) = textures::image_of(source.document, info)? else {
            source
                .warnings
                .add(format!("texture {} has no image that can be read; a plain stand-in is used", info.index));
            continue;
        };
        let formats = wanted.entry(image).or_default();
        if !formats.contains(&role.format()) {
            formats.push(role.format());
        }
    }
    Ok(wanted)
}

pub fn add_all(
    source: &Source,
    used: &Used,
    decoded: Decoded,
    scene: &mut Scene,
) -> Outcome<BTreeMap<Option<Int>, Handle<Material>>> {
    let textures = Textures::new(source.document, decoded);
    let converted = Budget::new("textures converted from specular-glossiness", limits::CONVERTED_TEXTURE_BYTES);
    let mut builder = Builder { source, scene, textures, converted };
    let add = |(&index, described): (&Option<Int>, &&schema::Material)| {
        let name = described.name.clone().unwrap_or_else(|| index.map_or("default".into(), |index| index.to_string()));
        Ok((index, builder.add(described, &name).within(format_args!("material {name:?}"))?))
    };
    used.iter().map(add).collect()
}

struct Builder<'a> {
    source: &'a Source<'a>,
    scene: &'a mut Scene,
    textures: Textures<'a>,
    converted: Budget,
}

impl Builder<'_> {
    fn add(&mut self, described: &schema::Material, name: &str) -> Outcome<Handle<Material>> {
        let warnings = &self.source.warnings;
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
        if let Some(old) = &described.extensions.specular_glossiness {
            let factors = Factors {
                diffuse: color(old.diffuse_factor),
                specular: old.specular_factor.map_or(Vec3::ONE, Vec3::from).map(|value| within(value, 1.0)),
                glossiness: share(old.glossiness_factor),
            };
            self.convert(old, factors, uv_use, &mut material)?;
        } else {
            material.base_color_texture = self.slot(core.base_color_texture.as_deref(), Role::BaseColor, uv_use)?;
            material.metallic_roughness_texture =
                self.slot(core.metallic_roughness_texture.as_deref(), Role::MetallicRoughness, uv_use)?;
        }
        self.scene.add(material).map_err(|error| error.to_string())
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

    fn convert(
        &mut self,
        old: &schema::SpecularGlossiness,
        factors: Factors,
        uv_use: UvUse,
        material: &mut Material,
    ) -> Outcome<()> {
        let (diffuse, finish) = (old.diffuse_texture.as_deref(), old.specular_glossiness_texture.as_deref());
        // Without metal the base colour is in proportion to the diffuse one, so its texture serves as it is.
        let Some(layout) = finish.or(diffuse.filter(|_| factors.may_be_metal())) else {
            (material.base_color, material.metallic, material.roughness) = factors.to_metallic_roughness();
            material.base_color_texture = self.slot(diffuse, Role::BaseColor, uv_use)?;
            return Ok(());
        };
        let mapping = |info| (textures::coordinate_set(info), textures::transform(info));
        let aligned = diffuse.filter(|&diffuse| mapping(diffuse) == mapping(layout));
        let texels = |info: Option<&TextureInfo>, role| info.map(|info| self.textures.texels(info, role)).transpose();
        let sources = [texels(aligned, Role::BaseColor)?, texels(finish, Role::SpecularGlossiness)?];
        let [base_color, metallic_roughness] = factors.bake(&sources, &self.converted)?;
        let mut add = |texture: Texture, info| {
            let handle = self.scene.add(Texture { name: material.name.clone(), ..texture }).within("a texture")?;
            self.slot_for(handle, info, uv_use).map(Some)
        };
        material.metallic_roughness_texture = add(metallic_roughness, layout)?;
        (material.metallic, material.roughness) = (1.0, 1.0);
        // Textures that are laid out differently cannot be combined texel by texel.
        (material.base_color, material.base_color_texture) = match (diffuse, aligned) {
            (Some(_), None) => (factors.diffuse, self.slot(diffuse, Role::BaseColor, uv_use)?),
            _ => (Vec4::ONE, add(base_color, aligned.unwrap_or(layout))?),
        };
        Ok(())
    }
}
