//! Textures as materials use them: which image, sampler and coordinates.

use std::collections::HashMap;

use glam::{Affine2, Vec2};

use super::{
    images::Decoded,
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
}

impl Role {
    pub fn format(self) -> TextureFormat {
        match self {
            Self::BaseColor | Self::SpecularGlossiness | Self::Emissive => TextureFormat::Srgb8,
            Self::MetallicRoughness | Self::Normal | Self::Occlusion => TextureFormat::Linear8,
        }
    }

    /// Together these make a light grey, rough, flat dielectric that does not glow.
    fn stand_in(self) -> Texture {
        let texel = match self {
            Self::BaseColor => [204, 204, 204, 255],
            Self::MetallicRoughness => [255, 255, 0, 255],
            Self::SpecularGlossiness => [0; 4],
            Self::Normal => [128, 128, 255, 255],
            Self::Occlusion => [255; 4],
            Self::Emissive => [0, 0, 0, 255],
        };
        Texture { name: "stand-in".into(), ..Texture::new(1, 1, self.format(), texel.into()) }
    }
}

pub fn image_of(document: &Document, info: &TextureInfo) -> Outcome<Option<Int>> {
    let texture = info.index.of(&document.textures, "texture")?;
    Ok(texture.extensions.basis.source.or(texture.extensions.webp.source).or(texture.source))
}

/// The `n` of the `TEXCOORD_n` that it is read with.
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
    decoded: Decoded,
    added: HashMap<Key, Handle<Texture>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Image(Int, TextureFormat),
    StandIn(Role),
}

impl<'a> Textures<'a> {
    pub fn new(document: &'a Document, decoded: Decoded) -> Self {
        Self { document, decoded, added: HashMap::new() }
    }

    /// The texels, which are shared and not copied.
    pub fn texels(&self, info: &TextureInfo, role: Role) -> Outcome<Texture> {
        Ok(match self.key(info, role)? {
            Key::Image(image, format) => self.decoded[&(image, format)].clone(),
            Key::StandIn(role) => role.stand_in(),
        })
    }

    pub fn handle(&mut self, scene: &mut Scene, info: &TextureInfo, role: Role) -> Outcome<Handle<Texture>> {
        let key = self.key(info, role)?;
        if !self.added.contains_key(&key) {
            self.added.insert(key, scene.add(self.texels(info, role)?).within("a texture")?);
        }
        Ok(self.added[&key])
    }

    /// `texture`, read the way that `info` describes with the mesh's coordinates `uv_set`.
    pub fn slot(&self, texture: Handle<Texture>, info: &TextureInfo, uv_set: usize) -> Outcome<TextureSlot> {
        let described = info.index.of(&self.document.textures, "texture")?.sampler;
        let described = described.map(|index| index.of(&self.document.samplers, "sampler")).transpose()?;
        let sampler = described.map_or_else(Sampler::default, sampler);
        Ok(TextureSlot { texture, sampler, uv_set: uv_set as u32, transform: transform(info) })
    }

    fn key(&self, info: &TextureInfo, role: Role) -> Outcome<Key> {
        let image = image_of(self.document, info)?.filter(|&image| self.decoded.contains_key(&(image, role.format())));
        Ok(image.map_or(Key::StandIn(role), |image| Key::Image(image, role.format())))
    }
}

/// The codes are OpenGL's. One that is absent or unknown means trilinear and repeating.
fn sampler(described: &schema::Sampler) -> Sampler {
    use Filter::{Linear, Nearest};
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
