//! Sections of text that several commands print.

use std::collections::BTreeSet;

use tilelight::Config;

use crate::{
    arguments::as_flags,
    measure::{
        Bottleneck, Conditions, Dropouts, FrameBytes, HIGHEST_PSNR, ReferencePicture, Times, TrialResult,
        merge_sentence,
    },
    terminal::{TextTable, bold, dim, heading, plain, units},
};

/// A line that names the scene and the device, and another for a phone.
pub fn scene_line(Conditions { device, phone, scene, size, .. }: &Conditions) -> String {
    let contents = [units::counted(scene.instances, "object"), units::counted(scene.lights, "light")].join(", ");
    let device = device.as_ref().map_or("a device that can do everything".into(), |device| plain(&device.name));
    let camera =
        if scene.camera.is_empty() { String::new() } else { dim(format!("  camera {}", plain(&scene.camera))) };
    let phone = phone.as_ref().map(|phone| dim(plain(&phone.description())) + "\n").unwrap_or_default();
    format!("{}  {contents}, {} on {device}{camera}\n{phone}", bold(plain(&scene.name)), units::dimensions(*size))
}

/// Two lines that name the scene, the device and the options.
pub fn title(conditions: &Conditions, config: &Config) -> String {
    // Options are left out if they have the value that `auto` gives for this technique.
    let mut usual = Config::default();
    (usual.technique, usual.gbuffer) = (config.technique, config.gbuffer);
    let mut usual = crate::measure::as_reported(&usual).unwrap_or(usual);
    (usual.gbuffer, usual.lights, usual.passes) = (Default::default(), config.lights, config.passes);
    // So are the savings that follow from the preset, which are decided only where effects are on.
    let mut with_effects = usual.clone();
    (with_effects.preset, with_effects.shadows, with_effects.glow) = (config.preset, true, true);
    let decided =
        crate::measure::as_reported(&with_effects).map(|it| it.changes_from(&with_effects)).unwrap_or_default();
    let mut changes = config.changes_from(&usual);
    changes.retain(|change| !decided.contains(change));
    let others = plain(&as_flags(&changes));
    let frame = format!("{}, {} lights, {} passes", config.technique, config.lights, config.passes);
    format!("{}{}\n", scene_line(conditions), dim(format!("{frame}  {others}").trim_end()))
}

/// The bytes of the frame's render targets by kind, beside what other drivers and GPUs would move.
pub fn bandwidth(bytes: &FrameBytes, size: [u32; 2], views: u32, fps: f64) -> String {
    let mut table = TextTable::new(&["", ">a frame", ">B/pixel", &format!(">GB/s at {fps} Hz")]);
    let mut row = |name: &str, bytes: Option<u64>| match bytes {
        Some(bytes) => {
            let rate = format!("{:.2}", bytes as f64 * fps / 1e9);
            table.row([name.into(), units::bytes(bytes), units::per_pixel(bytes, size, views), rate]);
        }
        None => table.row([name.into(), units::UNKNOWN.into()]),
    };
    let (driver, leading) = (bytes.on_this_driver.as_ref(), bytes.on_tiler());
    let is_tiler = driver.is_some_and(|driver| driver.is_tiler);
    row(if is_tiler { "this tiler" } else { "a tiler that merges" }, Some(leading.total()));
    leading.kinds().for_each(|(kind, bytes)| row(&format!("  {}", kind.label()), Some(bytes)));
    let others = [
        ("a tiler that merges", Some(bytes.bandwidth.merged)),
        ("a tiler that does not merge", driver.map(|driver| driver.unmerged_bandwidth)),
    ];
    for (name, other) in others {
        other.filter(|other| *other != leading).inspect(|other| row(name, Some(other.total())));
    }
    if let Some(bytes) = bytes.bandwidth.immediate_mode_bytes {
        row("immediate-mode GPU", bytes);
    }
    let source = driver.filter(|_| is_tiler).map(|driver| note(&format!("Source: {}.", driver.source)));
    let verdict = plain(&merge_sentence(&bytes.on_this_driver));
    format!(
        "{}{table}  {verdict}\n{}",
        heading("Bandwidth of render targets", FrameBytes::MODEL),
        source.unwrap_or_default()
    )
}

/// A line of small print under a table.
pub fn note(text: &str) -> String {
    format!("  {}\n", dim(plain(text)))
}

/// A row for each result, which ends with its `remark`.
pub fn results(
    title: &str,
    results: &[TrialResult],
    references: &[ReferencePicture],
    size: [u32; 2],
    remark: impl Fn(usize) -> String,
) -> String {
    let fastest = results.iter().map(|result| result.profile.pipelined_ms.median).fold(f64::INFINITY, f64::min);
    let unknown = || units::UNKNOWN.to_owned();
    let decibels = |psnr: f64| if psnr < HIGHEST_PSNR { format!("{psnr:.1}") } else { "exact".into() };
    let mut table = TextTable::new(&[
        "",
        ">pipelined ms",
        ">CPU",
        ">GPU",
        ">tiler B/px",
        "merges",
        ">immediate B/px",
        ">all traffic",
        ">PSNR",
        ">on edges",
        ">FLIP",
        "",
    ]);
    for (index, TrialResult { label, profile, error, .. }) in results.iter().enumerate() {
        let time_of = |processor, times: Option<Times>| {
            let figure = times.map_or_else(unknown, |times| units::milliseconds(times.median, fastest));
            if profile.bottleneck == Some(processor) { figure } else { dim(figure) }
        };
        table.row([
            plain(label),
            units::milliseconds(profile.pipelined_ms.median, fastest),
            time_of(Bottleneck::Cpu, Some(profile.cpu_ms)),
            time_of(Bottleneck::Gpu, profile.gpu_ms),
            units::per_pixel(profile.bytes.on_tiler().total(), size, profile.config.views),
            profile.bytes.on_this_driver.iter().filter(|it| it.is_tiler).map(|it| it.merges.to_string()).collect(),
            profile
                .bytes
                .bandwidth
                .immediate_mode_bytes
                .flatten()
                .map_or_else(unknown, |bytes| units::per_pixel(bytes, size, profile.config.views)),
            units::bytes(profile.bytes.traffic.total()),
            error.map_or_else(unknown, |error| decibels(error.psnr)),
            error.and_then(|error| error.edge_psnr).map_or_else(unknown, decibels),
            error.map_or_else(unknown, |error| format!("{:.4}", error.flip)),
            remark(index),
        ]);
    }
    let frames = units::counted(results.first().map_or(0, |result| result.profile.frames), "frame");
    let source = format!("times are measured medians of {frames} each; bytes are {}", FrameBytes::MODEL);
    let ranking = match results.iter().any(|result| result.profile.bottleneck.is_some()) {
        true => "Results are ranked by the slower of CPU and GPU time, which is what a pipelined engine pays.",
        false => "This device has no timestamps, so results are ranked by the wall clock of CPU and GPU together.",
    };
    let verdicts: BTreeSet<_> = results.iter().map(|it| merge_sentence(&it.profile.bytes.on_this_driver)).collect();
    let notes = [ranking.to_owned()].into_iter().chain(verdicts).chain(error_note(results, references));
    let notes: String = notes.map(|text| note(&text)).collect();
    format!("{}{table}{notes}", heading(title, &source))
}

/// Says what the results' errors were measured against, if any was.
fn error_note(results: &[TrialResult], references: &[ReferencePicture]) -> Option<String> {
    let used: BTreeSet<_> = results.iter().filter_map(|result| result.reference).collect();
    let first = references[*used.first()?].describe();
    Some(match used.len() {
        1 => format!("Error is against {first}."),
        count => format!("Error is against {count} references, each of its own BRDF and effects, such as {first}."),
    })
}

pub fn dropouts(dropouts: &Dropouts) -> String {
    let lists = [("Refused", &dropouts.refused), ("Failed", &dropouts.failed)];
    let sections = lists.into_iter().filter(|(_, list)| !list.is_empty()).map(|(title, list)| {
        let mut table = TextTable::new(&["", ""]);
        list.iter().for_each(|dropout| table.row([plain(&dropout.label), dim(plain(&dropout.explanation()))]));
        format!("\n{}\n{table}", bold(title))
    });
    sections.collect()
}
