//! Textures: copied or borrowed.

use std::{
    ffi::{c_char, c_void},
    mem::MaybeUninit,
};

use ash::vk::{Format as VkFormat, Handle, ImageView as VkImageView};
use bytemuck::CheckedBitPattern;
use glam::Vec3;

use super::{Described, Lent, add, first_of, get, set};
use crate::{
    Result,
    ffi::{
        arguments::{copied, given, known, name, slice, texel_count},
        call::{TlError, TlResult},
        growable::{Growable, growable},
        handle::TlHandle,
        scene::TlScene,
    },
    scene::{HostImage, Texels, Texture, TextureFormat},
};

/// How a texture's texels are read.
#[repr(C)]
#[derive(Clone, Copy, CheckedBitPattern)]
pub enum TlTextureFormat {
    /// RGBA bytes with sRGB colour: for base colour and emission.
    TL_TEXTURE_SRGB8 = 0,
    /// Linear RGBA bytes: for everything else.
    TL_TEXTURE_LINEAR8 = 1,
    /// Four floats: a colour, then a signed distance. The texels fill the cube from -1 to 1, in its units.
    TL_TEXTURE_DISTANCE_FIELD = 2,
}

/// An image. Renderers make its mipmaps, and reduce it with a warning if it is larger than their device allows.
#[repr(C)]
pub struct TlTexture {
    pub struct_size: u32,
    pub name: *const c_char,
    pub format: MaybeUninit<TlTextureFormat>,
    pub width: u32,
    pub height: u32,
    /// The number of slices in a distance field. 1 by default.
    pub depth: u32,
    /// Row by row from the top, then slice by slice.
    pub texels: *const c_void,
    /// In place of all the above but the name: a filterable 2D colour view of the host's, sampled with no copy. It
    /// lives until the last frame that used it has finished. During each frame it is in SHADER_READ_ONLY_OPTIMAL,
    /// with writes visible to FRAGMENT_SHADER. As a normal map it may have two UNORM channels, as BC5 has.
    pub host_view: VkImageView,
    /// The format of `host_view`, or VK_FORMAT_UNDEFINED. With it, `width` and `height` are the view's too. They let
    /// the texture's traffic be priced, and a normal map be SNORM.
    pub host_format: VkFormat,
    /// The mip levels of `host_view`, if its format is given. 1 by default.
    pub host_levels: u32,
}

growable!(TlTexture[host_format]);

impl TlTexture {
    unsafe fn image(&self, format: TextureFormat) -> Result<Texture> {
        let bytes = copied(self.texels.cast(), texel_count(&[self.width, self.height, 4]), "texels", |byte: u8| byte)?;
        Ok(Texture::new(self.width, self.height, format, bytes))
    }

    unsafe fn borrowed(&self) -> Texture {
        let (size, levels) = ([self.width, self.height], given(self.host_levels).unwrap_or(1));
        match self.host_format {
            VkFormat::UNDEFINED => Texture::from_host(self.host_view),
            format => Texture::from_host_image(self.host_view, format, size, levels),
        }
    }

    unsafe fn field(&self) -> Result<Texture> {
        let size = [self.width, self.height, given(self.depth).unwrap_or(1)];
        let texels = slice::<[f32; 4]>(self.texels.cast(), texel_count(&size), "texels")?;
        Ok(Texture::distance_field(size, texels.iter().map(|texel| (texel[3], Vec3::from_slice(texel)))))
    }
}

impl Described for TlTexture {
    type Item = Texture;

    unsafe fn to_item(&self) -> Result<Texture> {
        let texture = match known(self.format)? {
            _ if !self.host_view.is_null() => self.borrowed(),
            TlTextureFormat::TL_TEXTURE_SRGB8 => self.image(TextureFormat::Srgb8)?,
            TlTextureFormat::TL_TEXTURE_LINEAR8 => self.image(TextureFormat::Linear8)?,
            TlTextureFormat::TL_TEXTURE_DISTANCE_FIELD => self.field()?,
        };
        Ok(Texture { name: name(self.name)?, ..texture })
    }

    fn from_item(texture: &Texture, lent: &mut Lent) -> Self {
        let named = Self { name: lent.text(&texture.name), ..Self::zeroed() };
        let [width, height, depth] = texture.size();
        let (format, texels) = match &texture.texels {
            Texels::Borrowed(view, None) => return Self { host_view: VkImageView::from_raw(*view), ..named },
            &Texels::Borrowed(view, Some(HostImage { format: host_format, levels: host_levels })) => {
                return Self {
                    host_view: VkImageView::from_raw(view),
                    host_format,
                    host_levels,
                    width,
                    height,
                    ..named
                };
            }
            Texels::Bytes(..) | Texels::Shipped(_) => match texture.rgba().unwrap_or((TextureFormat::Linear8, &[])) {
                (TextureFormat::Srgb8, bytes) => (TlTextureFormat::TL_TEXTURE_SRGB8, first_of(bytes)),
                (TextureFormat::Linear8, bytes) => (TlTextureFormat::TL_TEXTURE_LINEAR8, first_of(bytes)),
            },
            Texels::Field(halves) => {
                let floats = halves.iter().map(|texel| texel.map(f32::from)).collect();
                (TlTextureFormat::TL_TEXTURE_DISTANCE_FIELD, lent.array(floats).cast())
            }
        };
        Self { format: MaybeUninit::new(format), width, height, depth, texels, ..named }
    }
}

/// Adds a texture.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_add_texture(
    scene: *mut TlScene,
    texture: *const TlTexture,
    handle: *mut TlHandle,
    error: *mut TlError,
) -> TlResult {
    add(scene, texture, handle, error)
}

/// Replaces an image with an image, or a distance field with a distance field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_set_texture(
    scene: *mut TlScene,
    handle: TlHandle,
    texture: *const TlTexture,
    error: *mut TlError,
) -> TlResult {
    set(scene, handle, texture, error)
}

/// Reads a texture. One that was loaded compressed is given as the RGBA bytes of its first level.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_get_texture(
    scene: *mut TlScene,
    handle: TlHandle,
    texture: *mut TlTexture,
    error: *mut TlError,
) -> TlResult {
    get(scene, handle, texture, error)
}
