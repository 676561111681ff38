//! A device that tilelight opens itself.

use std::{
    ffi::{CString, c_char},
    sync::Arc,
    time::Duration,
};

use super::{
    arguments::{given, object, optional_path, optional_text},
    call::{TlError, TlLog, TlResult, call, create, produce_text, to_json},
    device::{PFN_vkGetInstanceProcAddr, TlHostDevice},
    growable::{Growable, fill, growable, read_or_default},
};
use crate::headless::{Gpu, GpuOptions};

growable!(TlGpuOptions[shader_statistics]);

/// An instance, device and queue.
#[derive(Clone)]
pub struct TlGpu {
    pub(super) gpu: Gpu,
    pub(super) log: TlLog,
    /// The names that `extensions` points to.
    _names: Arc<[CString]>,
    extensions: Vec<*const c_char>,
}

/// How a device is opened.
#[repr(C)]
pub struct TlGpuOptions {
    pub struct_size: u32,
    /// An index in tl_gpu_list_json, or part of a name in any case. By default the most capable.
    pub device: *const c_char,
    /// A file that pipelines are cached in. It may be missing, stale or damaged.
    pub pipeline_cache: *const c_char,
    /// By default the system's loader is used.
    pub get_instance_proc_addr: PFN_vkGetInstanceProcAddr,
    /// How long a frame may take. By default a minute, or an hour on a software driver.
    pub timeout_ms: u32,
    /// The validation layer with synchronization checks; TL_ERROR_UNAVAILABLE if it is missing.
    pub validate: bool,
    /// As `validate`, with the layer's best-practice checks too.
    pub best_practices: bool,
    /// Gets the layer's messages and the renderers' warnings.
    pub log: TlLog,
    /// Makes pipelines keep their compiler's statistics for tl_renderer_shaders_json, on a device that has any.
    pub shader_statistics: bool,
}

/// The devices that can render and what each supports, as a JSON array, for tl_text_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_gpu_list_json(json: *mut *mut c_char, error: *mut TlError) -> TlResult {
    produce_text(error, json, || to_json(&Gpu::list()?))
}

/// Opens a device, with all that any configuration would use of it. `options` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_gpu_create(
    options: *const TlGpuOptions,
    gpu: *mut *mut TlGpu,
    error: *mut TlError,
) -> TlResult {
    create(error, gpu, || {
        let asked = read_or_default(options)?;
        let options = GpuOptions {
            device: optional_text(asked.device, "device")?.map(Into::into),
            validate: asked.validate,
            best_practices: asked.best_practices,
            pipeline_cache: optional_path(asked.pipeline_cache)?,
            timeout: given(asked.timeout_ms.into()).map(Duration::from_millis),
            shader_statistics: asked.shader_statistics,
        };
        let gpu = match asked.get_instance_proc_addr {
            Some(loader) => Gpu::open_through(loader, &options)?,
            None => Gpu::open(&options)?,
        };
        let names: Arc<[_]> = gpu.host_device().extensions.into();
        Ok(TlGpu { extensions: names.iter().map(|name| name.as_ptr()).collect(), _names: names, gpu, log: asked.log })
    })
}

/// Frees a TlGpu. Its offscreen renderers keep the device open; if none is left, any object that leaked is logged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_gpu_destroy(gpu: *mut TlGpu) {
    if !gpu.is_null() {
        call(std::ptr::null_mut(), || {
            let TlGpu { gpu, log, .. } = *Box::from_raw(gpu);
            log.send(gpu.close());
            Ok(())
        });
    }
}

/// What the device is and can do, as one object of tl_gpu_list_json, for tl_text_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_gpu_info_json(gpu: *const TlGpu, json: *mut *mut c_char, error: *mut TlError) -> TlResult {
    produce_text(error, json, || to_json(object(gpu)?.gpu.info()))
}

/// The device, for tl_renderer_create. Valid while `gpu` lives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_gpu_host_device(
    gpu: *const TlGpu,
    host: *mut TlHostDevice,
    error: *mut TlError,
) -> TlResult {
    fill(error, host, || {
        let TlGpu { gpu, log, extensions, .. } = object(gpu)?;
        let host = gpu.host_device();
        Ok(TlHostDevice {
            get_instance_proc_addr: Some(host.get_instance_proc_addr),
            instance: host.instance,
            physical_device: host.physical_device,
            device: host.device,
            queue_family: host.queue_family,
            features: host.features,
            extensions: extensions.as_ptr(),
            extension_count: extensions.len() as u32,
            pipeline_cache: host.pipeline_cache,
            no_lazy_memory: !host.lazy_memory,
            guards_loader: host.guards_loader,
            log: *log,
            local_read: host.local_read,
            memory_counters: host.memory_counters,
            multiview: host.multiview,
            shader_statistics: host.shader_statistics,
            ..TlHostDevice::zeroed()
        })
    })
}
