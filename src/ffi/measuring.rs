//! Reading the GPU's own counters of memory traffic on a host's device.

use std::ffi::c_char;

use super::{
    call::{TlError, TlResult, produce, produce_text, to_json},
    renderer::{TlRenderer, with_guest},
};

/// Has the GPU's counters read around each render pass of the next frame, and takes the device's profiling lock.
/// Afterwards begin a command buffer without ONE_TIME_SUBMIT, and record one frame with TL_MEASURE_NOTHING. Submit it
/// `counter_passes` times, each with its index in a VkPerformanceQuerySubmitInfoKHR, and wait each time. Then reset it.
/// TL_ERROR_UNAVAILABLE without TlHostDevice.memory_counters, or if the driver has no such counters or refuses the lock.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_begin_measuring_traffic(
    renderer: *mut TlRenderer,
    counter_passes: *mut u32,
    error: *mut TlError,
) -> TlResult {
    produce(error, counter_passes, || with_guest(renderer, |it| it.begin_measuring_traffic()))
}

/// Releases the profiling lock, even if it fails. It gives the measured frame's plan, for tl_text_free, in which the
/// "traffic" of the frame and of each render pass has "measured" set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_end_measuring_traffic(
    renderer: *mut TlRenderer,
    json: *mut *mut c_char,
    error: *mut TlError,
) -> TlResult {
    produce_text(error, json, || to_json(&with_guest(renderer, |it| it.end_measuring_traffic())?))
}
