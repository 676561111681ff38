//! Results as CSV, a row each.

use tilelight::{
    Config,
    report::{BandwidthKind, Traffic, TrafficKind},
};

use crate::{
    failure::{Failure, Outcome},
    measure::TrialResult,
};

/// The figures of each result, then every option, then its traffic. A cell is empty where nothing was measured.
pub fn of(results: &[TrialResult]) -> Outcome<Vec<u8>> {
    let write = || -> csv::Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for (index, result) in results.iter().enumerate() {
            let (titles, cells): (Vec<_>, Vec<_>) = columns(result).into_iter().unzip();
            if index == 0 {
                writer.write_record(titles)?;
            }
            writer.write_record(cells)?;
        }
        Ok(writer.into_inner().map_err(|failure| failure.into_error())?)
    };
    write().map_err(|error| Failure::Failed(format!("writing CSV: {error}")))
}

/// The title and the cell of each column.
fn columns(TrialResult { label, profile, error, .. }: &TrialResult) -> Vec<(String, String)> {
    let (bandwidth, driver) = (&profile.bytes.bandwidth, profile.bytes.on_this_driver.as_ref());
    let mut figures = vec![
        ("frame_ms", Some(profile.frame_ms.median)),
        ("frame_ms_min", Some(profile.frame_ms.min)),
        ("frame_ms_p95", Some(profile.frame_ms.p95)),
        ("frame_ms_max", Some(profile.frame_ms.max)),
        ("cpu_ms", Some(profile.cpu_ms.median)),
        ("gpu_ms", profile.gpu_ms.map(|times| times.median)),
    ];
    figures.extend(BandwidthKind::ALL.iter().map(|&kind| (kind.key(), Some(bandwidth.merged.get(kind) as f64))));
    figures.extend([
        ("immediate_mode_bytes", bandwidth.immediate_mode_bytes.flatten().map(|bytes| bytes as f64)),
        ("shaded_per_pixel", profile.lighting.map(|counts| counts.shaded_per_pixel)),
        ("psnr", error.map(|error| error.psnr)),
        ("flip", error.map(|error| error.flip)),
        ("edge_psnr", error.and_then(|error| error.edge_psnr)),
    ]);
    let options = Config::OPTIONS.iter().map(|option| (option.key, profile.config.get(option.key).unwrap_or_default()));
    let label = label.trim_start_matches("--").replace(" --", ", ");
    let ranking = [
        ("pipelined_ms", Some(profile.pipelined_ms.median)),
        ("tiler_bytes", Some(profile.bytes.on_tiler().total() as f64)),
        ("unmerged_bytes", driver.map(|driver| driver.unmerged_bandwidth.total() as f64)),
    ];
    let verdict = [
        ("driver_merges", driver.map(|driver| driver.merges.to_string())),
        ("driver_reason", driver.map(|driver| driver.reason.clone())),
    ];

    let mut columns = vec![("label", as_text(label))];
    let figures = figures.into_iter().chain(ranking);
    columns.extend(figures.map(|(title, figure)| (title, figure.map(|it| it.to_string()).unwrap_or_default())));
    let texts = verdict.into_iter().map(|(title, text)| (title, text.unwrap_or_default())).chain(options);
    columns.extend(texts.map(|(title, text)| (title, as_text(text))));
    let columns = columns.into_iter().map(|(title, cell)| (title.to_owned(), cell));
    columns.chain(traffic_columns(&profile.bytes.traffic)).collect()
}

/// The reads and writes of the whole traffic, of each kind, with compression, and by the GPU's counters.
fn traffic_columns(traffic: &Traffic) -> Vec<(String, String)> {
    let mut parts = vec![("traffic", Some([traffic.read_bytes, traffic.write_bytes]))];
    let of_kind = |kind| traffic.kind(kind).map(|part| [part.bytes.read_bytes, part.bytes.write_bytes]);
    parts.extend(TrafficKind::ALL.iter().map(|&kind| (kind.name(), of_kind(kind))));
    parts.push(("compressed", traffic.compressed.map(|bytes| [bytes.read_bytes, bytes.write_bytes])));
    parts.push(("measured", traffic.measured.as_ref().map(|bytes| [bytes.read_bytes, bytes.write_bytes])));
    let mut columns = vec![("traffic_gpu_model".into(), traffic.gpu_model.to_string())];
    for (name, bytes) in parts {
        for (side, direction) in ["read", "write"].into_iter().enumerate() {
            let cell = bytes.map(|bytes| bytes[side].to_string()).unwrap_or_default();
            columns.push((format!("{name}_{direction}_bytes"), cell));
        }
    }
    columns
}

/// Quotes a cell that starts like a formula, which a spreadsheet would otherwise run.
fn as_text(cell: String) -> String {
    if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{cell}") } else { cell }
}
