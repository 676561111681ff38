//! Making pipelines ahead of the frames that need them.

use super::{
    arguments::object,
    call::{TlError, TlProgress, TlResult, call, create, destroy, produce},
    config::TlConfig,
    growable::{growable, read},
    renderer::{TlRenderer, with_guest},
    scene::TlScene,
};
use crate::embed::{SceneKind, WarmUp};

/// Pipelines to be made for a renderer. Any number of threads can make them at once, while the renderer goes on
/// recording. Each pipeline is the renderer's as soon as it is made.
pub struct TlWarmUp(WarmUp);

/// The scenes that a warm-up prepares for, declared by example.
#[repr(C)]
pub struct TlSceneKind {
    pub struct_size: u32,
    /// Frames are recorded with TL_MEASURE_COUNTS or TL_MEASURE_TRAFFIC, which have pipelines of their own.
    pub is_counted: bool,
    /// Has one of each sort of thing that the scenes may have: of mesh, material and light, and an environment,
    /// particles, a probe, a custom pass and a mirrored instance if they may have those. The scenes may have any
    /// number of each or none, and draw any of the meshes with any of the materials. A whole level will do.
    pub sample: *const TlScene,
    /// Has the lights, environment, blended materials, particles and probes that the scenes are never without. Each
    /// can halve the number of pipelines. It may be the sample itself, or NULL for an empty scene.
    pub least: *const TlScene,
}

growable!(TlSceneKind);

/// Lists every pipeline that `config` can need for this kind of scene, with the hooks and the format of target that are
/// set now, for tl_warm_up_destroy. It compiles nothing. Once the list has been run, recording such frames makes no
/// pipeline. `config` need not be the one in force, and the renderer keeps the pipelines of all its warm-ups. A frame
/// never waits for a warm-up: it makes what it lacks, and logs a warning.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_warm_up(
    renderer: *mut TlRenderer,
    config: *const TlConfig,
    kind: *const TlSceneKind,
    warm_up: *mut *mut TlWarmUp,
    error: *mut TlError,
) -> TlResult {
    create(error, warm_up, || {
        let TlSceneKind { is_counted, sample, least, .. } = read(kind)?;
        let kind = SceneKind { sample: &object(sample)?.scene, least: least.as_ref().map(|it| &it.scene), is_counted };
        with_guest(renderer, |renderer| renderer.warm_up(&object(config)?.0, &kind)).map(TlWarmUp)
    })
}

/// Makes pipelines until none is left to begin. `progress` may be NULL, and is called on this thread after each. After
/// an error the call can be tried again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_warm_up_run(
    warm_up: *const TlWarmUp,
    progress: *const TlProgress,
    error: *mut TlError,
) -> TlResult {
    let progress = progress.as_ref();
    call(error, || object(warm_up)?.0.run(|done, total| progress.iter().for_each(|it| it.send(done, total))))
}

/// Makes one pipeline. `made` is false if none was left to begin, though other threads may still be at work.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_warm_up_step(warm_up: *const TlWarmUp, made: *mut bool, error: *mut TlError) -> TlResult {
    produce(error, made, || object(warm_up)?.0.step())
}

/// How many pipelines have been made, of how many. The renderer is warm once they are equal. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_warm_up_progress(
    warm_up: *const TlWarmUp,
    done: *mut usize,
    total: *mut usize,
    error: *mut TlError,
) -> TlResult {
    call(error, || {
        let TlWarmUp(warm_up) = object(warm_up)?;
        for (out, count) in [(done, warm_up.done()), (total, warm_up.total())] {
            if !out.is_null() {
                out.write(count);
            }
        }
        Ok(())
    })
}

/// Frees a warm-up, finished or not. It may outlive its renderer, but not the device.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_warm_up_destroy(warm_up: *mut TlWarmUp) {
    destroy(warm_up);
}
