//! Stereo and pre-rotation.

use ash::vk::{Format as VkFormat, Image as VkImage, SurfaceTransformFlagsKHR as VkSurfaceTransformFlagsKHR};

use super::{
    arguments::{given, object, object_mut, slice},
    call::{TlError, TlResult, call, produce},
    growable::{growable, read_or_default},
    handle::{TlHandle, pack, unpack},
    renderer::{TlRenderer, with_guest},
    scene::TlScene,
};
use crate::embed::TargetOptions;

/// What the host says of its targets, besides their format and size.
#[repr(C)]
pub struct TlTargetOptions {
    pub struct_size: u32,
    /// The array layers of each image; 1 by default. A frame draws each of its "views" into a layer, from the first on,
    /// and leaves any others alone.
    pub layers: u32,
    /// The swapchain's preTransform: the identity, which is the default, or a rotation. The picture is drawn turned
    /// clockwise by it. The targets' size stays that of their images, whose sides a quarter turn does not swap.
    pub pre_transform: VkSurfaceTransformFlagsKHR,
}

growable!(TlTargetOptions);

/// The cameras of a frame whose option "views" is 2. If both are 0, the eyes lie to either side of the active camera,
/// "eye-separation" apart.
#[repr(C)]
pub struct TlEyes {
    pub left: TlHandle,
    pub right: TlHandle,
}

/// As tl_renderer_set_targets, for images that have layers or are pre-rotated. `options` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_set_targets_with(
    renderer: *mut TlRenderer,
    format: VkFormat,
    width: u32,
    height: u32,
    images: *const VkImage,
    image_count: u32,
    options: *const TlTargetOptions,
    error: *mut TlError,
) -> TlResult {
    call(error, || {
        let (asked, default) = (read_or_default(options)?, TargetOptions::default());
        let options = TargetOptions {
            layers: given(asked.layers).unwrap_or(default.layers),
            pre_transform: given(asked.pre_transform).unwrap_or(default.pre_transform),
        };
        let images = slice(images, image_count as usize, "images")?;
        with_guest(renderer, |it| it.set_targets_with(format, [width, height], images, &options))
    })
}

/// Chooses the cameras of the two eyes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_use_eyes(scene: *mut TlScene, eyes: TlEyes, error: *mut TlError) -> TlResult {
    call(error, || {
        let cameras = match given([eyes.left, eyes.right]) {
            Some([left, right]) => Some([unpack(left)?, unpack(right)?]),
            None => None,
        };
        object_mut(scene)?.scene.use_eyes(cameras)
    })
}

/// The cameras of the two eyes. Both are 0 unless they were chosen and neither has been removed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_eyes(scene: *const TlScene, eyes: *mut TlEyes, error: *mut TlError) -> TlResult {
    produce(error, eyes, || {
        let [left, right] = object(scene)?.scene.eyes().map_or([0; 2], |cameras| cameras.map(pack));
        Ok(TlEyes { left, right })
    })
}
