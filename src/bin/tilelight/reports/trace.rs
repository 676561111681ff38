//! The timed frames in the Trace Event format, which Perfetto and `chrome://tracing` open.

use serde_json::{Value, json};

use crate::measure::{CpuParts, TimedFrame, TrialResult};

/// Each kind of span has a track of its own, so that rounding cannot make spans overlap without nesting.
#[derive(Clone, Copy)]
enum TraceTrack {
    Frames = 1,
    Cpu,
    RenderPasses,
    Passes,
}

const TRACKS: [(TraceTrack, &str); 4] = [
    (TraceTrack::Frames, "frames"),
    (TraceTrack::Cpu, "CPU"),
    (TraceTrack::RenderPasses, "GPU render passes"),
    (TraceTrack::Passes, "GPU passes"),
];

/// Writes the trace, in which each configuration appears as a process.
pub fn of(results: &[TrialResult]) -> String {
    let origin = results.iter().flat_map(|result| &result.recording.frames).map(|frame| frame.began).min();
    let mut events = Vec::new();
    for (result, process) in results.iter().zip(1..) {
        let name = |kind: &str, track: u32, name: &str| json!({ "ph": "M", "name": kind, "pid": process, "tid": track, "args": { "name": name } });
        events.push(name("process_name", 0, &format!("tilelight {}", result.label)));
        events.extend(TRACKS.map(|(track, title)| name("thread_name", track as u32, title)));
        for frame in &result.recording.frames {
            let began_ms = origin.map_or(0.0, |origin| (frame.began - origin).as_secs_f64() * 1e3);
            events.extend(spans(frame).into_iter().map(|span| span.event(process, began_ms)));
        }
    }
    let note = "The GPU's clock is not the CPU's: its spans are placed to end with their frame.";
    let format = crate::terminal::FORMAT;
    json!({ "format": format, "displayTimeUnit": "ms", "otherData": { "note": note }, "traceEvents": events })
        .to_string()
}

struct TraceSpan<'a> {
    track: TraceTrack,
    name: &'a str,
    start_ms: f64,
    length_ms: f64,
}

impl TraceSpan<'_> {
    fn event(&self, process: u32, frame_ms: f64) -> Value {
        let microseconds = |ms: f64| (ms * 1e6).round() / 1e3;
        let start = microseconds(frame_ms + self.start_ms);
        // A span is made slightly short, so that rounding cannot make it overlap the next.
        let length = microseconds((self.length_ms - 2e-6).max(0.0));
        json!({ "ph": "X", "name": self.name, "pid": process, "tid": self.track as u32, "ts": start, "dur": length })
    }
}

fn spans(frame: &TimedFrame) -> Vec<TraceSpan<'_>> {
    let TimedFrame { update_ms, frame_ms, measured, .. } = frame;
    let cpu =
        [*update_ms, measured.cpu.upload_ms, measured.cpu.cull_ms, measured.cpu.assign_ms, measured.cpu.record_ms];
    let gpu_start = (frame_ms - measured.gpu_ms.unwrap_or(0.0)).max(0.0);
    let on_gpu = |start: Option<f64>, length: Option<f64>| Some((gpu_start + start?, length?));
    let render_passes = measured.render_passes.iter().map(|it| (&it.name[..], on_gpu(it.start_ms, it.gpu_ms)));
    let passes = measured.passes.iter().map(|it| (&it.name[..], on_gpu(it.start_ms, it.gpu_ms)));

    let mut spans = vec![TraceSpan { track: TraceTrack::Frames, name: "frame", start_ms: 0.0, length_ms: *frame_ms }];
    spans.extend(one_after_another(
        TraceTrack::Cpu,
        CpuParts::NAMES.into_iter().zip(cpu.map(|length| Some((0.0, length)))),
    ));
    spans.extend(one_after_another(TraceTrack::RenderPasses, render_passes));
    spans.extend(one_after_another(TraceTrack::Passes, passes));
    spans
}

/// Starts each span no earlier than the end of the one before, since a repeated pass is timed as one.
fn one_after_another<'a>(
    track: TraceTrack,
    all: impl Iterator<Item = (&'a str, Option<(f64, f64)>)>,
) -> impl Iterator<Item = TraceSpan<'a>> {
    all.filter_map(|(name, times)| Some((name, times?))).scan(0.0_f64, move |end, (name, (start, length_ms))| {
        let start_ms = end.max(start);
        *end = start_ms + length_ms;
        Some(TraceSpan { track, name, start_ms, length_ms })
    })
}
