//! Recording frames into the host's command buffers.

use std::{ffi::c_void, mem::MaybeUninit};

use ash::vk::{
    AccessFlags as VkAccessFlags, CommandBuffer as VkCommandBuffer, Format as VkFormat, Handle, Image as VkImage,
    ImageLayout as VkImageLayout, PipelineStageFlags as VkPipelineStageFlags,
};
use bytemuck::CheckedBitPattern;

use super::{
    arguments::{given, known, object, object_mut, slice},
    call::{TlError, TlLog, TlResult, call, create, destroy, produce},
    config::TlConfig,
    device::TlHostDevice,
    gpu::TlGpu,
    growable::{growable, read},
    hook::{TlHook, TlHookContext},
    scene::TlScene,
};
use crate::{
    Error, Result,
    embed::{Frame, Hook, ImageState, Measure, Region, Renderer},
    error::ensure,
    headless::Offscreen,
};

/// Renders scenes: as a guest on the host's device, or offscreen on a TlGpu.
pub struct TlRenderer {
    pub(super) role: Role,
    pub(super) log: TlLog,
}

#[allow(clippy::large_enum_variant, reason = "it is always boxed")]
pub(super) enum Role {
    Guest(Renderer),
    Offscreen(Offscreen, TlGpu),
}

impl TlRenderer {
    pub(super) fn core(&self) -> &Renderer {
        match &self.role {
            Role::Guest(renderer) => renderer,
            Role::Offscreen(offscreen, _) => offscreen.renderer(),
        }
    }

    /// Runs `work`, then logs the warnings that it left.
    pub(super) unsafe fn logging<T>(this: *mut Self, work: impl FnOnce(&mut Role) -> Result<T>) -> Result<T> {
        let Self { role, log } = object_mut(this)?;
        let result = work(role);
        log.send(match role {
            Role::Guest(renderer) => renderer.take_warnings(),
            Role::Offscreen(offscreen, TlGpu { gpu, .. }) => [offscreen.take_warnings(), gpu.take_messages()].concat(),
        });
        result
    }
}

unsafe fn as_guest(
    renderer: *mut TlRenderer,
    error: *mut TlError,
    work: impl FnOnce(&mut Renderer) -> Result<()>,
) -> TlResult {
    call(error, || with_guest(renderer, work))
}

pub(super) unsafe fn with_guest<T>(
    renderer: *mut TlRenderer,
    work: impl FnOnce(&mut Renderer) -> Result<T>,
) -> Result<T> {
    TlRenderer::logging(renderer, |role| match role {
        Role::Guest(renderer) => work(renderer),
        Role::Offscreen(..) => Err(Error::InvalidInput("an offscreen renderer records its own frames".into())),
    })
}

/// One use of an image: one side of a barrier.
#[repr(C)]
#[derive(Clone, Copy, Default, PartialEq)]
pub struct TlImageState {
    pub layout: VkImageLayout,
    pub stages: VkPipelineStageFlags,
    pub access: VkAccessFlags,
}

impl TlImageState {
    fn or(self, default: ImageState) -> ImageState {
        given(self).map_or(default, |state| ImageState::new(state.layout, state.stages, state.access))
    }
}

impl From<ImageState> for TlImageState {
    fn from(ImageState { layout, stages, access }: ImageState) -> Self {
        Self { layout, stages, access }
    }
}

/// What a frame measures on the device.
#[repr(C)]
#[derive(Clone, Copy, CheckedBitPattern)]
pub enum TlMeasure {
    /// Timestamps around each pass.
    TL_MEASURE_TIME = 0,
    /// No query is recorded.
    TL_MEASURE_NOTHING = 1,
    /// Samples passed and the lighting counters. Counting slows the frame, so it is not timed.
    TL_MEASURE_COUNTS = 2,
    /// As TL_MEASURE_COUNTS, and all that tl_renderer_traffic needs. Such a frame is slow, so take one on demand.
    TL_MEASURE_TRAFFIC = 3,
}

impl From<TlMeasure> for Measure {
    fn from(measure: TlMeasure) -> Self {
        match measure {
            TlMeasure::TL_MEASURE_TIME => Self::Time,
            TlMeasure::TL_MEASURE_NOTHING => Self::Nothing,
            TlMeasure::TL_MEASURE_COUNTS => Self::Counts,
            TlMeasure::TL_MEASURE_TRAFFIC => Self::Traffic,
        }
    }
}

/// One frame to record.
#[repr(C)]
pub struct TlFrame {
    pub struct_size: u32,
    /// Which of the images given to tl_renderer_set_targets gets the picture.
    pub target: u32,
    /// A primary command buffer that is recording, outside any render pass.
    pub command_buffer: VkCommandBuffer,
    /// The target's last use before this frame. By default it is new, or from a swapchain with a semaphore that is
    /// waited for at COLOR_ATTACHMENT_OUTPUT.
    pub arrives: TlImageState,
    /// The target's next use. By default vkQueuePresentKHR.
    pub leaves: TlImageState,
    pub measure: MaybeUninit<TlMeasure>,
    /// This frame does not follow from the last: temporal history and motion are forgotten.
    pub cut: bool,
    /// Assigns lights to clusters even if none has moved, so that a profile of a still scene includes that work.
    pub reassign_lights: bool,
    /// Moves the picture right and down by this many pixels, for accumulating stills.
    pub jitter: [f32; 2],
    /// Makes the target one tile of a picture of this size.
    pub whole_size: [u32; 2],
    /// The pixel of the whole picture at the target's top left.
    pub tile_origin: [i32; 2],
    /// Called at each hook given to tl_renderer_set_hooks. May be NULL.
    pub draw: Option<unsafe extern "C" fn(user: *mut c_void, context: *const TlHookContext)>,
    pub user: *mut c_void,
    /// The target has TRANSFER_SRC usage, so that TL_MEASURE_TRAFFIC can estimate its compression.
    pub target_is_copyable: bool,
}

growable!(TlFrame[target_is_copyable]);

/// A renderer that records into the host's command buffers. It never submits and never waits for the device.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_create(
    host: *const TlHostDevice,
    config: *const TlConfig,
    renderer: *mut *mut TlRenderer,
    error: *mut TlError,
) -> TlResult {
    create(error, renderer, || {
        let host = read(host)?;
        Ok(TlRenderer { role: Role::Guest(Renderer::new(&host.to_rust()?, &object(config)?.0)?), log: host.log })
    })
}

/// A renderer on the same TlHostDevice as `other`, which shares meshes and textures with `other` and with all that it
/// shares with. They must record one at a time, and all that they record be submitted in that order to one queue. Any
/// of them can be destroyed first. tl_renderer_memory gives the memory of them all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_create_sharing(
    other: *const TlRenderer,
    config: *const TlConfig,
    renderer: *mut *mut TlRenderer,
    error: *mut TlError,
) -> TlResult {
    create(error, renderer, || {
        let TlRenderer { role: Role::Guest(other), log } = object(other)? else {
            return Err(Error::InvalidInput("an offscreen renderer submits its own frames, and cannot share".into()));
        };
        Ok(TlRenderer { role: Role::Guest(Renderer::new_sharing(other, &object(config)?.0)?), log: *log })
    })
}

/// Frees a renderer. Every frame that it recorded into the host's command buffers must have finished.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_destroy(renderer: *mut TlRenderer) {
    destroy(renderer);
}

/// Changes the options. Safe while frames are in flight. On an error the old options stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_set_config(
    renderer: *mut TlRenderer,
    config: *const TlConfig,
    error: *mut TlError,
) -> TlResult {
    call(error, || {
        TlRenderer::logging(renderer, |role| match role {
            Role::Guest(renderer) => renderer.set_config(&object(config)?.0),
            Role::Offscreen(offscreen, _) => offscreen.set_config(&object(config)?.0),
        })
    })
}

/// The options in force, for tl_config_destroy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_get_config(
    renderer: *const TlRenderer,
    config: *mut *mut TlConfig,
    error: *mut TlError,
) -> TlResult {
    create(error, config, || Ok(TlConfig(object(renderer)?.core().config().clone())))
}

/// The images that frames are drawn into, with COLOR_ATTACHMENT usage and one sample. A float format gets exposed
/// radiance, with no tone curve. Safe while frames are in flight; keep earlier images until their frames end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_set_targets(
    renderer: *mut TlRenderer,
    format: VkFormat,
    width: u32,
    height: u32,
    images: *const VkImage,
    image_count: u32,
    error: *mut TlError,
) -> TlResult {
    as_guest(renderer, error, |it| {
        it.set_targets(format, [width, height], slice(images, image_count as usize, "images")?)
    })
}

/// Makes room in the frame for these hooks, and no others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_set_hooks(
    renderer: *mut TlRenderer,
    hooks: *const MaybeUninit<TlHook>,
    hook_count: u32,
    error: *mut TlError,
) -> TlResult {
    as_guest(renderer, error, |renderer| {
        let hooks = slice(hooks, hook_count as usize, "hooks")?.iter().map(|&hook| known(hook).map(Hook::from));
        renderer.set_hooks(&hooks.collect::<Result<Vec<_>>>()?)
    })
}

/// Records about 16 MiB of a large scene's uploads ahead of its next frame, which keeps staging memory small. While
/// `recorded` comes back true, submit the command buffer, wait for it and call this again. When it is false nothing was
/// recorded, and the frame does the rest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_record_uploads(
    renderer: *mut TlRenderer,
    scene: *const TlScene,
    command_buffer: VkCommandBuffer,
    recorded: *mut bool,
    error: *mut TlError,
) -> TlResult {
    produce(error, recorded, || with_guest(renderer, |it| it.record_uploads(&object(scene)?.scene, command_buffer)))
}

/// Records one frame, uploads included. Submit every recorded frame once, in order, to one queue, or cancel it; the one
/// frames_in_flight before this must have finished. On an error nothing was recorded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_record(
    renderer: *mut TlRenderer,
    scene: *const TlScene,
    frame: *const TlFrame,
    error: *mut TlError,
) -> TlResult {
    as_guest(renderer, error, |renderer| {
        let asked = read(frame)?;
        ensure!(!asked.command_buffer.is_null(), "the command buffer is NULL");
        let frame = Frame {
            command_buffer: asked.command_buffer,
            target: asked.target as usize,
            arrives: asked.arrives.or(ImageState::ACQUIRED),
            leaves: asked.leaves.or(ImageState::PRESENT),
            measure: known(asked.measure)?.into(),
            cut: asked.cut,
            jitter: asked.jitter,
            region: given(asked.whole_size).map(|whole| Region::new(asked.tile_origin, whole)),
            reassign_lights: asked.reassign_lights,
            target_is_copyable: asked.target_is_copyable,
        };
        renderer.record_with_hooks(&object(scene)?.scene, &frame, &mut |context| {
            if let Some(draw) = asked.draw {
                TlHookContext::lend(context, |context| draw(asked.user, context));
            }
        })
    })
}

/// Takes back the latest recorded frame or portion of uploads, whose command buffer must never be submitted. The next
/// frame is what it would have been without that one, uploads, history and motion included; give a `cut` again. Call it
/// before the renderer records again or is told that all has finished, and after cancelling any later recording of a
/// renderer that shares with it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_cancel(renderer: *mut TlRenderer, error: *mut TlError) -> TlResult {
    as_guest(renderer, error, |renderer| renderer.cancel())
}

/// Says that every recorded frame has finished: their measurements are read and what they held is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_all_finished(renderer: *mut TlRenderer, error: *mut TlError) -> TlResult {
    as_guest(renderer, error, |renderer| renderer.all_finished())
}
