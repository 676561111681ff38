//! All of a frame's memory traffic, from a frame that counted it.

use std::ffi::c_char;

use super::{
    arguments::object,
    call::{TlError, TlResult, call, produce_text, to_json},
    growable::{fill, growable},
    headless::as_offscreen,
    renderer::TlRenderer,
    scene::TlScene,
};
use crate::{
    Error, Result,
    report::{Bytes, PlanReport, TrafficKind},
};

/// The bytes that a frame reads from memory and writes to it. Both are -1 where they are not known.
#[repr(C)]
pub struct TlBytes {
    pub read_bytes: i64,
    pub write_bytes: i64,
}

impl TlBytes {
    fn of(bytes: Option<Bytes>) -> Self {
        let [read_bytes, write_bytes] = bytes.map_or([-1; 2], |it| [it.read_bytes as i64, it.write_bytes as i64]);
        Self { read_bytes, write_bytes }
    }
}

/// A frame's memory traffic by kind, priced for the option "gpu-model". The JSON says which kinds are modelled.
#[repr(C)]
pub struct TlTraffic {
    pub struct_size: u32,
    /// The sum of the kinds, without framebuffer compression.
    pub total: TlBytes,
    /// The total with framebuffer compression estimated.
    pub compressed: TlBytes,
    /// Loads and stores of attachments, or all of their reads and writes on a GPU without tiles.
    pub attachments: TlBytes,
    /// Render targets read as textures.
    pub targets: TlBytes,
    /// Materials' textures and the environment.
    pub textures: TlBytes,
    /// Indices, vertices and instances.
    pub geometry: TlBytes,
    /// A tiler's transformed positions, varyings and polygon lists.
    pub binning: TlBytes,
    /// Lights and their lists.
    pub lights: TlBytes,
    /// Copies, clears and resolves outside render passes.
    pub transfers: TlBytes,
}

growable!(TlTraffic);

impl From<PlanReport> for TlTraffic {
    fn from(PlanReport { traffic, .. }: PlanReport) -> Self {
        let of_kind = |kind| TlBytes::of(traffic.kind(kind).map(|it| it.bytes));
        Self {
            struct_size: 0,
            total: TlBytes::of(Some(Bytes { read_bytes: traffic.read_bytes, write_bytes: traffic.write_bytes })),
            compressed: TlBytes::of(traffic.compressed),
            attachments: of_kind(TrafficKind::Attachments),
            targets: of_kind(TrafficKind::Targets),
            textures: of_kind(TrafficKind::Textures),
            geometry: of_kind(TrafficKind::Geometry),
            binning: of_kind(TrafficKind::Binning),
            lights: of_kind(TrafficKind::Lights),
            transfers: of_kind(TrafficKind::Transfers),
        }
    }
}

unsafe fn counted_plan(renderer: *const TlRenderer) -> Result<PlanReport> {
    let none = || Error::Unavailable("no frame with these passes has finished with TL_MEASURE_TRAFFIC".into());
    object(renderer)?.core().traffic()?.ok_or_else(none)
}

/// The traffic of the latest finished frame that had TL_MEASURE_TRAFFIC. TL_ERROR_UNAVAILABLE if there is none, or if
/// the options or targets have since changed the passes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_traffic(
    renderer: *const TlRenderer,
    traffic: *mut TlTraffic,
    error: *mut TlError,
) -> TlResult {
    fill(error, traffic, || counted_plan(renderer).map(TlTraffic::from))
}

/// The plan of the frame that tl_renderer_traffic describes, with the "traffic" of each render pass and the
/// "traffic_details", for tl_text_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_renderer_traffic_json(
    renderer: *const TlRenderer,
    json: *mut *mut c_char,
    error: *mut TlError,
) -> TlResult {
    produce_text(error, json, || to_json(&counted_plan(renderer)?))
}

/// Renders an untimed frame that counts its traffic, and waits. It leaves no picture. `traffic` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_offscreen_traffic(
    renderer: *mut TlRenderer,
    scene: *const TlScene,
    traffic: *mut TlTraffic,
    error: *mut TlError,
) -> TlResult {
    let count = || as_offscreen(renderer, |it| it.traffic(&object(scene)?.scene)).map(TlTraffic::from);
    if traffic.is_null() { call(error, || count().map(drop)) } else { fill(error, traffic, count) }
}
