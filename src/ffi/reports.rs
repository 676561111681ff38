//! Measurements, memory and the ledger. None of these calls waits for the device.

use std::ffi::c_char;

use ash::vk::Format as VkFormat;

use super::{
    arguments::object,
    call::{TlError, TlResult, produce_text, to_json},
    config::TlConfig,
    growable::{fill, growable},
    renderer::TlRenderer,
    scene::TlScene,
    strings::inline_text,
};
use crate::{
    Error, Result,
    report::{Measurements, PlanReport},
};

growable!(TlMeasurements, TlPassMeasurement, TlMemory, TlBandwidth);

/// The times or counts of one finished frame. What was not measured is -1, never 0.
#[repr(C)]
pub struct TlMeasurements {
    pub struct_size: u32,
    pub render_pass_count: u32,
    pub pass_count: u32,
    /// How many frames the renderer had recorded before this one.
    pub frame: u64,
    /// From the start of the first render pass to the end of the last.
    pub gpu_ms: f64,
    /// On the CPU: planning, and staging what changed in the scene.
    pub upload_ms: f64,
    /// On the CPU: culling, sorting and batching objects, and placing shadow maps.
    pub cull_ms: f64,
    /// On the CPU: culling lights and assigning them to clusters.
    pub assign_ms: f64,
    /// On the CPU: recording commands, and making any pipeline that was missing.
    pub record_ms: f64,
    /// With TL_MEASURE_COUNTS: how many times a surface was lit.
    pub shaded_per_pixel: f64,
    /// With TL_MEASURE_COUNTS: how many lights were evaluated.
    pub lights_evaluated_per_pixel: f64,
    /// With TL_MEASURE_COUNTS: how many of the evaluated lights were in range and cone.
    pub lights_reaching_per_pixel: f64,
    /// With TL_MEASURE_COUNTS: samples passed times bytes read, blended and written; a model of a GPU without tiles.
    pub immediate_mode_bytes: i64,
    /// Scene data copied to the device: meshes, textures, and the instances and materials that changed.
    pub uploaded_bytes: u64,
    /// Data made for this frame's views: visible lights, their lists, and draw lists.
    pub streamed_bytes: u64,
}

/// One pass or render pass of a finished frame. What was not measured is -1, never 0.
#[repr(C)]
pub struct TlPassMeasurement {
    pub struct_size: u32,
    /// Draw calls, without a hook's.
    pub draws: u32,
    /// When it began, counted from the frame's first timestamp.
    pub start_ms: f64,
    pub gpu_ms: f64,
    /// Counted for a pass with TL_MEASURE_COUNTS, and never for a render pass.
    pub samples_passed: i64,
    /// It shares its render pass, so that on a tiler its time means little.
    pub approximate_on_tilers: bool,
    pub name: [c_char; 64],
    pub render_pass: [c_char; 64],
}

/// Device memory in use, as the driver's requirements give it.
#[repr(C)]
pub struct TlMemory {
    pub struct_size: u32,
    /// Attachments that are stored.
    pub attachment_bytes: u64,
    /// Transient attachments in ordinary memory, where the device has no lazily allocated memory.
    pub transient_bytes: u64,
    /// Transient attachments in lazily allocated memory, which a tiler need never back.
    pub lazy_bytes: u64,
    pub mesh_bytes: u64,
    /// Textures and the environment.
    pub texture_bytes: u64,
    /// Tables of instances and materials, and each frame's lights and lists.
    pub buffer_bytes: u64,
    /// Staging buffers, which uploads are copied from.
    pub staging_bytes: u64,
}

/// The ledger: a model of uncompressed memory traffic, in bytes a frame.
#[repr(C)]
pub struct TlBandwidth {
    pub struct_size: u32,
    pub attachment_load_bytes: u64,
    /// Store and resolve operations.
    pub attachment_store_bytes: u64,
    /// Render targets read as textures.
    pub sampled_target_bytes: u64,
}

const NOT_MEASURED: i8 = -1;

fn amount(value: Option<f64>) -> f64 {
    value.unwrap_or(NOT_MEASURED.into())
}

fn count(value: Option<u64>) -> i64 {
    value.map_or(NOT_MEASURED.into(), |count| count as i64)
}

unsafe fn measurements<'a>(renderer: *const TlRenderer) -> Result<&'a Measurements> {
    object(renderer)?.core().measurements().ok_or_else(|| Error::Unavailable("no frame has finished yet".into()))
}

unsafe fn plan<'a>(renderer: *const TlRenderer) -> Result<&'a PlanReport> {
    object(renderer)?.core().plan().ok_or_else(|| Error::Unavailable("no frame has been recorded yet".into()))
}

fn nth<T>(passes: &[T], index: u32) -> Result<&T> {
    passes
        .get(index as usize)
        .ok_or_else(|| Error::InvalidInput(format!("{index} is past the {} passes", passes.len())))
}

/// The measurements of the latest frame known to have finished. TL_ERROR_UNAVAILABLE until there is such a frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_measurements(
    renderer: *const TlRenderer,
    measured: *mut TlMeasurements,
    error: *mut TlError,
) -> TlResult {
    fill(error, measured, || {
        let frame = measurements(renderer)?;
        Ok(TlMeasurements {
            struct_size: 0,
            render_pass_count: frame.render_passes.len() as u32,
            pass_count: frame.passes.len() as u32,
            frame: frame.frame,
            gpu_ms: amount(frame.gpu_ms),
            upload_ms: frame.cpu.upload_ms,
            cull_ms: frame.cpu.cull_ms,
            assign_ms: frame.cpu.assign_ms,
            record_ms: frame.cpu.record_ms,
            shaded_per_pixel: amount(frame.lighting.map(|counts| counts.shaded_per_pixel)),
            lights_evaluated_per_pixel: amount(frame.lighting.map(|counts| counts.lights_evaluated_per_pixel)),
            lights_reaching_per_pixel: amount(frame.lighting.map(|counts| counts.lights_reaching_per_pixel)),
            immediate_mode_bytes: count(frame.immediate_mode_bytes),
            uploaded_bytes: frame.uploaded_bytes,
            streamed_bytes: frame.streamed_bytes,
        })
    })
}

/// One pass of the latest finished frame, in the order of the plan.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_pass(
    renderer: *const TlRenderer,
    index: u32,
    measured: *mut TlPassMeasurement,
    error: *mut TlError,
) -> TlResult {
    fill(error, measured, || {
        let pass = nth(&measurements(renderer)?.passes, index)?;
        Ok(TlPassMeasurement {
            struct_size: 0,
            draws: pass.draws,
            start_ms: amount(pass.start_ms),
            gpu_ms: amount(pass.gpu_ms),
            samples_passed: count(pass.samples_passed),
            approximate_on_tilers: pass.approximate_on_tilers,
            name: inline_text(&pass.name),
            render_pass: inline_text(&pass.render_pass),
        })
    })
}

/// One render pass of the latest finished frame, with its load and store operations.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_render_pass(
    renderer: *const TlRenderer,
    index: u32,
    measured: *mut TlPassMeasurement,
    error: *mut TlError,
) -> TlResult {
    fill(error, measured, || {
        let frame = measurements(renderer)?;
        let whole = nth(&frame.render_passes, index)?;
        Ok(TlPassMeasurement {
            struct_size: 0,
            draws: frame.passes.iter().filter(|pass| pass.render_pass == whole.name).map(|pass| pass.draws).sum(),
            start_ms: amount(whole.start_ms),
            gpu_ms: amount(whole.gpu_ms),
            samples_passed: count(None),
            approximate_on_tilers: false,
            name: inline_text(&whole.name),
            render_pass: inline_text(&whole.name),
        })
    })
}

/// Device memory in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_memory(
    renderer: *const TlRenderer,
    memory: *mut TlMemory,
    error: *mut TlError,
) -> TlResult {
    fill(error, memory, || {
        let used = object(renderer)?.core().memory();
        Ok(TlMemory {
            struct_size: 0,
            attachment_bytes: used.attachment_bytes,
            transient_bytes: used.transient_bytes,
            lazy_bytes: used.lazy_bytes,
            mesh_bytes: used.mesh_bytes,
            texture_bytes: used.texture_bytes,
            buffer_bytes: used.buffer_bytes,
            staging_bytes: used.staging_bytes,
        })
    })
}

/// The ledger of the last recorded frame. TL_ERROR_UNAVAILABLE until there is one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_bandwidth(
    renderer: *const TlRenderer,
    bandwidth: *mut TlBandwidth,
    error: *mut TlError,
) -> TlResult {
    fill(error, bandwidth, || {
        let ledger = plan(renderer)?.bandwidth;
        Ok(TlBandwidth {
            struct_size: 0,
            attachment_load_bytes: ledger.attachment_load_bytes,
            attachment_store_bytes: ledger.attachment_store_bytes,
            sampled_target_bytes: ledger.sampled_target_bytes,
        })
    })
}

/// The last recorded frame's plan, as `tilelight plan --json` gives it. Free it with tl_text_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_plan_json(
    renderer: *const TlRenderer,
    json: *mut *mut c_char,
    error: *mut TlError,
) -> TlResult {
    produce_text(error, json, || to_json(plan(renderer)?))
}

/// The driver's statistics of the shaders that the last recorded frame draws with, as a JSON array, for tl_text_free.
/// TL_ERROR_UNAVAILABLE unless the device was opened with `shader_statistics`, and its driver has any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_shaders_json(
    renderer: *const TlRenderer,
    json: *mut *mut c_char,
    error: *mut TlError,
) -> TlResult {
    produce_text(error, json, || to_json(&object(renderer)?.core().compiled_shaders()?))
}

/// The plan that a frame would have on this renderer's device, for tl_text_free. Nothing is kept.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_preview_json(
    renderer: *const TlRenderer,
    config: *const TlConfig,
    scene: *const TlScene,
    format: VkFormat,
    width: u32,
    height: u32,
    json: *mut *mut c_char,
    error: *mut TlError,
) -> TlResult {
    produce_text(error, json, || {
        to_json(&object(renderer)?.core().preview(
            &object(config)?.0,
            &object(scene)?.scene,
            format,
            [width, height],
        )?)
    })
}

/// The plan for an 8-bit sRGB target on a device that can do everything, for tl_text_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_plan_json(
    config: *const TlConfig,
    scene: *const TlScene,
    width: u32,
    height: u32,
    json: *mut *mut c_char,
    error: *mut TlError,
) -> TlResult {
    produce_text(error, json, || {
        to_json(&PlanReport::without_device(&object(config)?.0, &object(scene)?.scene, [width, height])?)
    })
}
