//! The depth and normals that a frame keeps for the host.

use ash::vk::{Format as VkFormat, Image as VkImage, ImageView as VkImageView};

use super::{
    arguments::object,
    call::{TlError, TlResult},
    growable::{fill, growable},
    renderer::{TlImageState, TlRenderer},
};
use crate::{
    Error,
    embed::{KeptDepth, KeptNormals},
};

/// The depth that the option "keep-depth" stores. It is reversed: 0 is the background.
#[repr(C)]
pub struct TlKeptDepth {
    pub struct_size: u32,
    /// It can be sampled, copied from and tested against. It has a layer for each view.
    pub image: VkImage,
    /// A view of the depth aspect. With two views it is an array.
    pub view: VkImageView,
    /// It may have a stencil aspect.
    pub format: VkFormat,
    /// Larger than the target under "ssaa", unless "resolve-kept" is on.
    pub size: [u32; 2],
    pub samples: u32,
    /// How the frame leaves it, and how it must be when the next one starts.
    pub state: TlImageState,
}

/// The G-buffer's normals, which the option "keep-normals" stores. They are in view space, and mean nothing where depth
/// is 0.
#[repr(C)]
pub struct TlKeptNormals {
    pub struct_size: u32,
    /// It can be sampled and copied from. It has a layer for each view.
    pub image: VkImage,
    /// With two views it is an array.
    pub view: VkImageView,
    pub format: VkFormat,
    /// Larger than the target under "ssaa", unless "resolve-kept" is on.
    pub size: [u32; 2],
    pub samples: u32,
    /// How the frame leaves it, and how it must be when the next one starts.
    pub state: TlImageState,
    /// The value of the specialization constant NORMALS with which unpack_normal in gbuffer.glsl reads a texel.
    pub packing: u32,
}

growable!(TlKeptDepth, TlKeptNormals);

/// The depth of the last recorded frame. TL_ERROR_UNAVAILABLE unless that had "keep-depth" on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_depth(
    renderer: *const TlRenderer,
    depth: *mut TlKeptDepth,
    error: *mut TlError,
) -> TlResult {
    fill(error, depth, || {
        let none = || Error::Unavailable("no frame has been recorded with keep-depth on".into());
        let KeptDepth { image, view, format, size, samples, state } =
            object(renderer)?.core().depth().ok_or_else(none)?;
        Ok(TlKeptDepth { struct_size: 0, image, view, format, size, samples, state: state.into() })
    })
}

/// The normals of the last recorded frame. TL_ERROR_UNAVAILABLE unless that had "keep-normals" on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_normals(
    renderer: *const TlRenderer,
    normals: *mut TlKeptNormals,
    error: *mut TlError,
) -> TlResult {
    fill(error, normals, || {
        let none = || Error::Unavailable("no frame has been recorded with keep-normals on".into());
        let KeptNormals { image, view, format, size, samples, state, packing } =
            object(renderer)?.core().normals().ok_or_else(none)?;
        Ok(TlKeptNormals { struct_size: 0, image, view, format, size, samples, state: state.into(), packing })
    })
}
