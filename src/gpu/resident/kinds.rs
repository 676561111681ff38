//! What pipelines must know of a mesh and of a material. It follows from the scene alone, so a warm-up can work it out
//! with nothing uploaded.

use crate::{
    Scene,
    format::is_snorm,
    gpu::objects::pipeline::VertexLayout,
    scene::{Filter, Material, Texels, TextureSlot},
    shaders::{PrimitiveKind, SurfaceKind, TEXTURE_ELEMENT_BITS},
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MeshKind {
    pub layout: VertexLayout,
    pub primitive: PrimitiveKind,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MaterialKind {
    pub surface: SurfaceKind,
    /// A bit for each `TEXTURE_` that it has.
    pub textures: u32,
    pub transforms_uvs: bool,
    /// A bit for each `TEXTURE_` kind that is sampled with no mipmaps or magnified without filtering.
    pub unfiltered_textures: u32,
    pub double_sided: bool,
    pub is_glass: bool,
    /// Whether its normal map is sampled as -1 to 1. Only a host's view can be: files are made unsigned as they load.
    pub has_signed_normals: bool,
}

/// A bit for each kind of texture that the material has and that passes `test`.
pub fn kinds_where(material: &Material, test: impl Fn(TextureSlot) -> bool) -> u32 {
    (0..).zip(material.slots()).map(|(kind, slot)| u32::from(slot.is_some_and(&test)) << kind).sum()
}

impl MaterialKind {
    pub fn of(material: &Material, scene: &Scene) -> Self {
        let is_signed = |slot: TextureSlot| matches!(scene.textures[slot.texture].texels, Texels::Borrowed(_, Some(image)) if is_snorm(image.format));
        Self {
            surface: material.surface(),
            textures: kinds_where(material, |_| material.distance_field.is_none()),
            unfiltered_textures: kinds_where(material, |slot| {
                slot.sampler.mipmaps.is_none() || slot.sampler.magnify == Filter::Nearest
            }),
            transforms_uvs: kinds_where(material, |slot| slot.uv_set != 0 || slot.transform != Default::default()) != 0,
            double_sided: material.double_sided,
            is_glass: material.is_glass(),
            has_signed_normals: material.normal_texture.is_some_and(is_signed),
        }
    }

    /// The shader's `TEXTURE_ELEMENTS`, for the kinds of texture that have a bit in `kinds`.
    pub fn texture_elements(&self, kinds: u32) -> u32 {
        let element = |kind: u32| (self.textures & ((1 << kind) - 1)).count_ones();
        let read = (0..u32::BITS - kinds.leading_zeros()).filter(|kind| kinds >> kind & 1 != 0);
        read.map(|kind| element(kind) << (TEXTURE_ELEMENT_BITS * kind)).sum()
    }
}
