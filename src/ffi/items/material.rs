//! Materials, and the textures as they use them.

use std::{ffi::c_char, mem::MaybeUninit};

use bytemuck::CheckedBitPattern;
use glam::{Affine2, Vec4};

use super::{Described, Lent, add, get, init, set};
use crate::{
    Result,
    ffi::{
        arguments::{given, known, name},
        call::{TlError, TlResult},
        growable::growable,
        handle::{TlHandle, pack, unpack, unpack_optional},
        scene::TlScene,
        zeros::Zeros,
    },
    scene::{AlphaMode, Filter, Material, MaterialMask, Sampler, TextureSlot, Wrap},
};

/// What lies beyond a texture's edge.
#[repr(C)]
#[derive(Clone, Copy, CheckedBitPattern)]
pub enum TlWrap {
    TL_WRAP_REPEAT = 0,
    TL_WRAP_MIRROR = 1,
    TL_WRAP_CLAMP = 2,
}

/// A texture as a material uses it. By default it is trilinear and repeats.
/// A slot of zeros has these defaults whatever its material's `zeros` is.
#[repr(C)]
pub struct TlTextureSlot {
    /// 0 leaves the slot empty.
    pub texture: TlHandle,
    /// Which of the mesh's texture coordinates it takes: 0 or 1.
    pub uv_set: u32,
    /// Transforms the texture coordinates: the U axis, the V axis and the offset. The identity by default.
    pub transform: [f32; 6],
    /// Along U and V.
    pub wrap: [MaybeUninit<TlWrap>; 2],
    pub magnify_nearest: bool,
    pub minify_nearest: bool,
    pub mipmap_nearest: bool,
    /// Reads the largest level only.
    pub no_mipmaps: bool,
}

impl TlTextureSlot {
    unsafe fn to_slot(&self) -> Result<Option<TextureSlot>> {
        let Some(texture) = unpack_optional(self.texture)? else { return Ok(None) };
        let filter = |nearest| if nearest { Filter::Nearest } else { Filter::Linear };
        let wrap = |raw| {
            known(raw).map(|wrap| match wrap {
                TlWrap::TL_WRAP_REPEAT => Wrap::Repeat,
                TlWrap::TL_WRAP_MIRROR => Wrap::Mirror,
                TlWrap::TL_WRAP_CLAMP => Wrap::Clamp,
            })
        };
        let sampler = Sampler {
            magnify: filter(self.magnify_nearest),
            minify: filter(self.minify_nearest),
            mipmaps: (!self.no_mipmaps).then_some(filter(self.mipmap_nearest)),
            wrap: [wrap(self.wrap[0])?, wrap(self.wrap[1])?],
        };
        let transform = given(self.transform).as_ref().map_or(Affine2::IDENTITY, Affine2::from_cols_array);
        Ok(Some(TextureSlot { texture, sampler, uv_set: self.uv_set, transform }))
    }

    fn from_slot(slot: Option<TextureSlot>) -> Self {
        let sampler = slot.map(|slot| slot.sampler).unwrap_or_default();
        let wrap = sampler.wrap.map(|wrap| match wrap {
            Wrap::Repeat => TlWrap::TL_WRAP_REPEAT,
            Wrap::Mirror => TlWrap::TL_WRAP_MIRROR,
            Wrap::Clamp => TlWrap::TL_WRAP_CLAMP,
        });
        Self {
            texture: slot.map_or(0, |slot| pack(slot.texture)),
            uv_set: slot.map_or(0, |slot| slot.uv_set),
            transform: slot.map_or([0.0; 6], |slot| Zeros::AreDefaults.floats_field(slot.transform.to_cols_array())),
            wrap: wrap.map(MaybeUninit::new),
            magnify_nearest: sampler.magnify == Filter::Nearest,
            minify_nearest: sampler.minify == Filter::Nearest,
            mipmap_nearest: sampler.mipmaps == Some(Filter::Nearest),
            no_mipmaps: sampler.mipmaps.is_none(),
        }
    }
}

const DEFAULT_CUTOFF: f32 = 0.5;
/// The `fresnel` of a material with no curve, where 0 means 0.
const NO_FRESNEL_CURVE: [f32; 4] = [-1.0; 4];

/// What a material's alpha means.
#[repr(C)]
#[derive(Clone, Copy, CheckedBitPattern)]
pub enum TlAlphaMode {
    TL_ALPHA_OPAQUE = 0,
    /// The surface is cut away where alpha is below the cutoff.
    TL_ALPHA_MASK = 1,
    TL_ALPHA_BLEND = 2,
}

/// glTF's metallic-roughness material. Each factor multiplies its texture.
#[repr(C)]
pub struct TlMaterial {
    pub struct_size: u32,
    pub name: *const c_char,
    /// Colour and alpha. Opaque white by default, which is when all four are 0.
    pub base_color: [f32; 4],
    pub metallic: f32,
    /// 0 is as smooth as can be.
    pub roughness: f32,
    /// Emitted radiance.
    pub emissive: [f32; 3],
    /// Scales the normal map's X and Y. 1 by default; see TL_ZERO.
    pub normal_scale: f32,
    /// How much of the occlusion texture applies to ambient light. 1 by default; see TL_ZERO.
    pub occlusion_strength: f32,
    /// How strongly its bright parts glow when glow is on. 1 by default; see TL_ZERO.
    pub glow: f32,
    pub alpha_mode: MaybeUninit<TlAlphaMode>,
    /// 0.5 by default; see TL_ZERO.
    pub alpha_cutoff: f32,
    /// A cubic Bezier curve's control values, from facing to grazing, in place of the Fresnel term of reflections.
    /// There is no curve if all four are -1, or by default.
    pub fresnel: [f32; 4],
    pub double_sided: bool,
    /// Shows the base colour as it is, with no light.
    pub unlit: bool,
    pub base_color_texture: TlTextureSlot,
    /// Roughness in green, metallic in blue.
    pub metallic_roughness_texture: TlTextureSlot,
    pub normal_texture: TlTextureSlot,
    pub occlusion_texture: TlTextureSlot,
    pub emissive_texture: TlTextureSlot,
    /// Where its red is above one half, the factors of `mask_material` apply.
    pub mask_texture: TlTextureSlot,
    pub mask_material: TlHandle,
    /// Makes the surface the zero level of a TL_TEXTURE_DISTANCE_FIELD. Draw it with TL_SHAPE_CUBE.
    pub distance_field: TlHandle,
    /// From 0 to 1: the share of diffuse light that passes through instead, tinted by the base colour. Above 0 the
    /// surface is thin glass, which keeps its reflections and does not refract.
    pub transmission: f32,
    /// The optical depth of glass: what passes through is multiplied by exp(-absorption * the instance's scale).
    pub absorption: [f32; 3],
    /// Multiplies the transmission by its red.
    pub transmission_texture: TlTextureSlot,
    /// Multiplies the absorption by its green. A material can have six textures at once.
    pub thickness_texture: TlTextureSlot,
    /// TL_ZERO_IS_DEFAULT or TL_ZERO_IS_ZERO. A call that fills the struct keeps this, and writes accordingly.
    pub zeros: u64,
}

growable!(TlMaterial[transmission, zeros]);

impl Described for TlMaterial {
    type Item = Material;
    const ZEROS_OFFSET: Option<usize> = Some(std::mem::offset_of!(Self, zeros));

    unsafe fn to_item(&self) -> Result<Material> {
        let (default, zeros) = (Material::default(), Zeros::given(self.zeros)?);
        let mask = |texture| unpack(self.mask_material).map(|other| MaterialMask::new(texture, other));
        Ok(Material {
            name: name(self.name)?,
            base_color: zeros.value(Vec4::from(self.base_color), default.base_color),
            metallic: self.metallic,
            roughness: self.roughness,
            emissive: self.emissive.into(),
            normal_scale: zeros.float(self.normal_scale, default.normal_scale),
            occlusion_strength: zeros.float(self.occlusion_strength, default.occlusion_strength),
            glow: zeros.float(self.glow, default.glow),
            alpha: match known(self.alpha_mode)? {
                TlAlphaMode::TL_ALPHA_OPAQUE => AlphaMode::Opaque,
                TlAlphaMode::TL_ALPHA_MASK => AlphaMode::Mask(zeros.float(self.alpha_cutoff, DEFAULT_CUTOFF)),
                TlAlphaMode::TL_ALPHA_BLEND => AlphaMode::Blend,
            },
            fresnel: Some(zeros.value(self.fresnel, NO_FRESNEL_CURVE)).filter(|curve| *curve != NO_FRESNEL_CURVE),
            double_sided: self.double_sided,
            unlit: self.unlit,
            base_color_texture: self.base_color_texture.to_slot()?,
            metallic_roughness_texture: self.metallic_roughness_texture.to_slot()?,
            normal_texture: self.normal_texture.to_slot()?,
            occlusion_texture: self.occlusion_texture.to_slot()?,
            emissive_texture: self.emissive_texture.to_slot()?,
            mask: self.mask_texture.to_slot()?.map(mask).transpose()?,
            distance_field: unpack_optional(self.distance_field)?,
            transmission: self.transmission,
            absorption: self.absorption.into(),
            transmission_texture: self.transmission_texture.to_slot()?,
            thickness_texture: self.thickness_texture.to_slot()?,
        })
    }

    fn from_item(material: &Material, lent: &mut Lent) -> Self {
        let (alpha_mode, alpha_cutoff) = match material.alpha {
            AlphaMode::Opaque => (TlAlphaMode::TL_ALPHA_OPAQUE, DEFAULT_CUTOFF),
            AlphaMode::Mask(cutoff) => (TlAlphaMode::TL_ALPHA_MASK, cutoff),
            AlphaMode::Blend => (TlAlphaMode::TL_ALPHA_BLEND, DEFAULT_CUTOFF),
        };
        Self {
            struct_size: 0,
            name: lent.text(&material.name),
            base_color: material.base_color.into(),
            metallic: material.metallic,
            roughness: material.roughness,
            emissive: material.emissive.into(),
            normal_scale: material.normal_scale,
            occlusion_strength: material.occlusion_strength,
            glow: material.glow,
            alpha_mode: MaybeUninit::new(alpha_mode),
            alpha_cutoff,
            fresnel: material.fresnel.unwrap_or(NO_FRESNEL_CURVE),
            double_sided: material.double_sided,
            unlit: material.unlit,
            base_color_texture: TlTextureSlot::from_slot(material.base_color_texture),
            metallic_roughness_texture: TlTextureSlot::from_slot(material.metallic_roughness_texture),
            normal_texture: TlTextureSlot::from_slot(material.normal_texture),
            occlusion_texture: TlTextureSlot::from_slot(material.occlusion_texture),
            emissive_texture: TlTextureSlot::from_slot(material.emissive_texture),
            mask_texture: TlTextureSlot::from_slot(material.mask.map(|mask| mask.texture)),
            mask_material: material.mask.map_or(0, |mask| pack(mask.other)),
            distance_field: material.distance_field.map_or(0, pack),
            transmission: material.transmission,
            absorption: material.absorption.into(),
            transmission_texture: TlTextureSlot::from_slot(material.transmission_texture),
            thickness_texture: TlTextureSlot::from_slot(material.thickness_texture),
            zeros: 0,
        }
    }

    fn with_zeros(self, zeros: Zeros) -> Self {
        // SAFETY: `from_item` wrote it.
        let is_masked = matches!(unsafe { self.alpha_mode.assume_init() }, TlAlphaMode::TL_ALPHA_MASK);
        let has_no_curve = zeros == Zeros::AreDefaults && self.fresnel == NO_FRESNEL_CURVE;
        Self {
            base_color: zeros.floats_field(self.base_color),
            normal_scale: zeros.float_field(self.normal_scale),
            occlusion_strength: zeros.float_field(self.occlusion_strength),
            glow: zeros.float_field(self.glow),
            alpha_cutoff: zeros.field_if_used(self.alpha_cutoff, is_masked),
            fresnel: if has_no_curve { [0.0; 4] } else { zeros.floats_field(self.fresnel) },
            zeros: zeros.field(),
            ..self
        }
    }
}

/// Writes the defaults: an opaque white dielectric of roughness one half, with no textures.
/// `size` is sizeof(TlMaterial). It sets `struct_size`, and `zeros` to TL_ZERO_IS_ZERO.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_material_init(material: *mut TlMaterial, size: usize, error: *mut TlError) -> TlResult {
    let defaults =
        TlMaterial { name: std::ptr::null(), ..TlMaterial::from_item(&Material::default(), &mut Lent::default()) };
    init(material, size, defaults, error)
}

/// Adds a material.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_add_material(
    scene: *mut TlScene,
    material: *const TlMaterial,
    handle: *mut TlHandle,
    error: *mut TlError,
) -> TlResult {
    add(scene, material, handle, error)
}

/// Changes a material.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_set_material(
    scene: *mut TlScene,
    handle: TlHandle,
    material: *const TlMaterial,
    error: *mut TlError,
) -> TlResult {
    set(scene, handle, material, error)
}

/// Reads a material.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_get_material(
    scene: *mut TlScene,
    handle: TlHandle,
    material: *mut TlMaterial,
    error: *mut TlError,
) -> TlResult {
    get(scene, handle, material, error)
}
