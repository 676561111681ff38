//! Textures as materials use them: which image, sampler and coordinates.

use std::collections::HashMap;

use glam::{Affine2, Vec2};

use super::{
    images::Decoded,
    report::Warnings,
    schema::{self, Document, Int, TextureInfo},
};
use crate::{
    Scene,
    files::failure::{Context, Outcome},
    scene::{Filter, Handle, Sampler, Texture, TextureFormat, TextureSlot, Wrap},
};

/// What a material uses a texture for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    BaseColor,
    MetallicRoughness,
    SpecularGlossiness,
    Normal,
    Occlusion,
    Emissive,
    Transmission,
    Thickness,
}

impl Role {
    pub fn format(self) -> TextureFormat {
        match self {
            Self::BaseColor | Self::SpecularGlossiness | Self::Emissive => TextureFormat::Srgb8,
            Self::MetallicRoughness | Self::Normal | Self::Occlusion | Self::Transmission | Self::Thickness => {
                TextureFormat::Linear8
            }
        }
    }

    /// Together the stand-ins make a light grey, rough, flat dielectric that does not glow.
    fn stand_in(self) -> Texture {
        let texel = match self {
            Self::BaseColor => [204, 204, 204, 255],
            Self::MetallicRoughness => [255, 255, 0, 255],
            Self::SpecularGlossiness => [0; 4],
            Self::Normal => [128, 128, 255, 255],
            Self::Occlusion | Self::Transmission | Self::Thickness => [255; 4],
            Self::Emissive => [0, 0, 0, 255],
        };
        Texture { name: "stand-in".into(), ..Texture::new(1, 1, self.format(), texel.into()) }
    }
}

/// The images that a texture can be read from: those of its extensions first, and its fallback last.
pub fn sources(document: &Document, info: &TextureInfo) -> Outcome<Vec<Int>> {
    let texture = info.index.of(&document.textures, "texture")?;
    let extensions = &texture.extensions;
    Ok([extensions.basis.source, extensions.dds.source, extensions.webp.source, texture.source]
        .into_iter()
        .flatten()
        .collect())
}

/// The `n` of the `TEXCOORD_n` that a texture is read with.
pub fn coordinate_set(info: &TextureInfo) -> usize {
    info.extensions.transform.tex_coord.unwrap_or(info.tex_coord).0
}

pub fn transform(info: &TextureInfo) -> Affine2 {
    let transform = &info.extensions.transform;
    // The angle is counter-clockwise as seen in the image, whose V runs down.
    let scale = transform.scale.map_or(Vec2::ONE, Vec2::from);
    Affine2::from_scale_angle_translation(scale, -transform.rotation, transform.offset.into())
}

/// Adds each texture to the scene when it is first used.
pub struct Textures<'a> {
    document: &'a Document,
    warnings: &'a Warnings,
    decoded: Decoded,
    added: HashMap<TextureKey, Handle<Texture>>,
}

/// Identifies the texels that a material gets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum TextureKey {
    Image(Int, TextureFormat),
    StandIn(Role),
}

impl<'a> Textures<'a> {
    pub fn new(document: &'a Document, warnings: &'a Warnings, decoded: Decoded) -> Self {
        Self { document, warnings, decoded, added: HashMap::new() }
    }

    /// The texels, which are shared and not copied.
    pub fn texels(&self, key: TextureKey) -> Texture {
        match key {
            TextureKey::Image(image, format) => self.decoded[&(image, format)].clone(),
            TextureKey::StandIn(role) => role.stand_in(),
        }
    }

    pub fn handle(&mut self, scene: &mut Scene, info: &TextureInfo, role: Role) -> Outcome<Handle<Texture>> {
        let key = self.key(info, role)?;
        if !self.added.contains_key(&key) {
            self.added.insert(key, scene.add(self.texels(key)).within("a texture")?);
        }
        Ok(self.added[&key])
    }

    /// `texture`, read the way that `info` describes with the mesh's coordinates `uv_set`.
    pub fn slot(&self, texture: Handle<Texture>, info: &TextureInfo, uv_set: usize) -> Outcome<TextureSlot> {
        let described = info.index.of(&self.document.textures, "texture")?.sampler;
        let described = described.map(|index| index.of(&self.document.samplers, "sampler")).transpose()?;
        let sampler = described.map_or_else(Sampler::default, |described| sampler(described, self.warnings));
        Ok(TextureSlot { texture, sampler, uv_set: uv_set as u32, transform: transform(info) })
    }

    pub fn key(&self, info: &TextureInfo, role: Role) -> Outcome<TextureKey> {
        let image =
            sources(self.document, info)?.into_iter().find(|&image| self.decoded.contains_key(&(image, role.format())));
        Ok(image.map_or(TextureKey::StandIn(role), |image| TextureKey::Image(image, role.format())))
    }
}

/// The codes are OpenGL's. One that is absent or unknown means trilinear and repeating.
fn sampler(described: &schema::Sampler, warnings: &Warnings) -> Sampler {
    use Filter::{Linear, Nearest};
    const WRAP_CODES: &[usize] = &[10497, 33071, 33648];
    for (property, code, known) in [
        ("magFilter", described.mag_filter, &[9728, 9729][..]),
        ("minFilter", described.min_filter, &[9728, 9729, 9984, 9985, 9986, 9987]),
        ("wrapS", described.wrap_s, WRAP_CODES),
        ("wrapT", described.wrap_t, WRAP_CODES),
    ] {
        if code.0 != 0 && !known.contains(&code.0) {
            warnings.add(format!("a sampler has the unknown {property} {code}; the default is used"));
        }
    }
    let (minify, mipmaps) = match described.min_filter.0 {
        9728 => (Nearest, None),
        9729 => (Linear, None),
        9984 => (Nearest, Some(Nearest)),
        9985 => (Linear, Some(Nearest)),
        9986 => (Nearest, Some(Linear)),
        _ => (Linear, Some(Linear)),
    };
    let wrap = [described.wrap_s, described.wrap_t].map(|code| match code.0 {
        33071 => Wrap::Clamp,
        33648 => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    Sampler { magnify: if described.mag_filter.0 == 9728 { Nearest } else { Linear }, minify, mipmaps, wrap }
}
