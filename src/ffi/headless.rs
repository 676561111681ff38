//! Rendering without a window, on a device that tilelight opens itself.

use std::{ffi::c_void, mem::MaybeUninit};

use bytemuck::CheckedBitPattern;

use super::{
    arguments::{given, known, object},
    call::{TlError, TlProgress, TlResult, call, create, destroy, produce},
    config::TlConfig,
    gpu::TlGpu,
    growable::{fill, growable, read},
    renderer::{Role, TlMeasure, TlRenderer},
    scene::TlScene,
};
use crate::{
    Error, Result,
    headless::{Offscreen, Picture, PixelFormat, Still},
};

growable!(TlStill, TlWallTimes, TlPixels);

/// A rendered picture.
pub struct TlPicture(pub(super) Picture);

/// What the pixels of a picture hold.
#[repr(C)]
#[derive(Clone, Copy, CheckedBitPattern)]
pub enum TlPixelFormat {
    /// Four bytes: tone-mapped sRGB, and alpha.
    TL_PIXELS_SRGB8 = 0,
    /// Three floats: linear radiance, with the exposure divided out.
    TL_PIXELS_RADIANCE = 1,
}

unsafe fn pixel_format(format: MaybeUninit<TlPixelFormat>) -> Result<PixelFormat> {
    Ok(match known(format)? {
        TlPixelFormat::TL_PIXELS_SRGB8 => PixelFormat::Srgb8,
        TlPixelFormat::TL_PIXELS_RADIANCE => PixelFormat::Radiance,
    })
}

/// One whole picture to make.
#[repr(C)]
pub struct TlStill {
    pub struct_size: u32,
    /// It may be larger than the device's limit.
    pub width: u32,
    pub height: u32,
    pub format: MaybeUninit<TlPixelFormat>,
    /// Frames rendered before the last is read, for "temporal". 1 by default.
    pub frames: u32,
    /// Jittered pictures averaged. 1 by default.
    pub accumulate: u32,
    /// Tiles are at most this wide and high. By default the device's limit.
    pub max_tile: u32,
    pub progress: TlProgress,
}

/// The wall clock of one frame.
#[repr(C)]
pub struct TlWallTimes {
    pub struct_size: u32,
    /// Record, submit and wait.
    pub frame_ms: f64,
    /// Record and submit.
    pub cpu_ms: f64,
}

/// A picture's pixels, row after row from the top left. They last as long as it does.
#[repr(C)]
pub struct TlPixels {
    pub struct_size: u32,
    pub width: u32,
    pub height: u32,
    pub format: TlPixelFormat,
    pub data: *const c_void,
}

/// A renderer with a target of its own, which submits and waits by itself. It takes the tl_offscreen_* calls, and
/// those of tl_renderer_* that set options or read results.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_offscreen_create(
    gpu: *const TlGpu,
    config: *const TlConfig,
    width: u32,
    height: u32,
    format: MaybeUninit<TlPixelFormat>,
    renderer: *mut *mut TlRenderer,
    error: *mut TlError,
) -> TlResult {
    create(error, renderer, || {
        let gpu = object(gpu)?;
        let offscreen = Offscreen::new(&gpu.gpu, &object(config)?.0, [width, height], pixel_format(format)?)?;
        Ok(TlRenderer { role: Role::Offscreen(offscreen, gpu.clone()), log: gpu.log })
    })
}

pub(super) unsafe fn as_offscreen<T>(
    renderer: *mut TlRenderer,
    work: impl FnOnce(&mut Offscreen) -> Result<T>,
) -> Result<T> {
    TlRenderer::logging(renderer, |role| match role {
        Role::Offscreen(offscreen, _) => work(offscreen),
        Role::Guest(_) => Err(Error::InvalidInput("the renderer is not from tl_offscreen_create".into())),
    })
}

/// Changes the target. On an error the old one stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_offscreen_resize(
    renderer: *mut TlRenderer,
    width: u32,
    height: u32,
    format: MaybeUninit<TlPixelFormat>,
    error: *mut TlError,
) -> TlResult {
    call(error, || as_offscreen(renderer, |offscreen| offscreen.resize([width, height], pixel_format(format)?)))
}

/// Renders one frame and waits. An exposure of "auto" is taken as 1. `times` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_offscreen_frame(
    renderer: *mut TlRenderer,
    scene: *const TlScene,
    measure: MaybeUninit<TlMeasure>,
    times: *mut TlWallTimes,
    error: *mut TlError,
) -> TlResult {
    let frame = || {
        let times = as_offscreen(renderer, |it| it.frame(&object(scene)?.scene, known(measure)?.into()))?;
        Ok(TlWallTimes { struct_size: 0, frame_ms: times.frame_ms, cpu_ms: times.cpu_ms })
    };
    if times.is_null() { call(error, || frame().map(drop)) } else { fill(error, times, frame) }
}

/// Reads back the last frame, for tl_picture_destroy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_offscreen_picture(
    renderer: *mut TlRenderer,
    picture: *mut *mut TlPicture,
    error: *mut TlError,
) -> TlResult {
    create(error, picture, || as_offscreen(renderer, Offscreen::picture).map(TlPicture))
}

/// The exposure that suits the scene.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_offscreen_meter(
    renderer: *mut TlRenderer,
    scene: *const TlScene,
    exposure: *mut f32,
    error: *mut TlError,
) -> TlResult {
    produce(error, exposure, || as_offscreen(renderer, |offscreen| offscreen.meter(&object(scene)?.scene)))
}

/// A whole picture, for tl_picture_destroy: meters if the exposure is "auto", converges, accumulates, and tiles
/// what is too large.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_offscreen_still(
    renderer: *mut TlRenderer,
    scene: *const TlScene,
    still: *const TlStill,
    picture: *mut *mut TlPicture,
    error: *mut TlError,
) -> TlResult {
    create(error, picture, || {
        let asked = read(still)?;
        let still = Still {
            frames: asked.frames.max(1),
            accumulate: asked.accumulate.max(1),
            max_tile: given(asked.max_tile),
            progress: Some(&|done, total| asked.progress.send(done, total)),
            ..Still::new([asked.width, asked.height], pixel_format(asked.format)?)
        };
        as_offscreen(renderer, |offscreen| offscreen.still(&object(scene)?.scene, &still)).map(TlPicture)
    })
}

/// Points at a picture's pixels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_picture_pixels(
    picture: *const TlPicture,
    pixels: *mut TlPixels,
    error: *mut TlError,
) -> TlResult {
    fill(error, pixels, || {
        let picture = &object(picture)?.0;
        let [width, height] = picture.size();
        let (format, data) = match picture.srgb8() {
            Some(bytes) => (TlPixelFormat::TL_PIXELS_SRGB8, bytes.as_ptr().cast()),
            None => (TlPixelFormat::TL_PIXELS_RADIANCE, picture.radiance().unwrap_or_default().as_ptr().cast()),
        };
        Ok(TlPixels { struct_size: 0, width, height, format, data })
    })
}

/// Frees a picture and its pixels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_picture_destroy(picture: *mut TlPicture) {
    destroy(picture);
}
