//! Results as CSV, a row each.

use tilelight::Config;

use crate::{
    failure::{Failure, Outcome},
    measure::TrialResult,
};

type Column = (&'static str, fn(&TrialResult) -> Option<f64>);

const FIGURES: &[Column] = &[
    ("frame_ms", |it| Some(it.profile.frame_ms.median)),
    ("frame_ms_min", |it| Some(it.profile.frame_ms.min)),
    ("frame_ms_p95", |it| Some(it.profile.frame_ms.p95)),
    ("frame_ms_max", |it| Some(it.profile.frame_ms.max)),
    ("cpu_ms", |it| Some(it.profile.cpu_ms.median)),
    ("gpu_ms", |it| Some(it.profile.gpu_ms?.median)),
    ("attachment_load_bytes", |it| Some(it.profile.bandwidth.ledger.attachment_load_bytes as f64)),
    ("attachment_store_bytes", |it| Some(it.profile.bandwidth.ledger.attachment_store_bytes as f64)),
    ("sampled_target_bytes", |it| Some(it.profile.bandwidth.ledger.sampled_target_bytes as f64)),
    ("immediate_mode_bytes", |it| Some(it.profile.bandwidth.immediate_mode_bytes?? as f64)),
    ("shaded_per_pixel", |it| Some(it.profile.lighting?.shaded_per_pixel)),
    ("psnr", |it| Some(it.error?.psnr)),
    ("flip", |it| Some(it.error?.flip)),
    ("edge_psnr", |it| it.error?.edge_psnr),
    ("pipelined_ms", |it| Some(it.profile.pipelined_ms.median)),
];

/// The figures, then every option. What was not measured is empty.
pub fn of(results: &[TrialResult]) -> Outcome<Vec<u8>> {
    let keys = || Config::OPTIONS.iter().map(|option| option.key);
    let write = || -> csv::Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(["label"].into_iter().chain(FIGURES.iter().map(|(name, _)| *name)).chain(keys()))?;
        for result in results {
            let figures = FIGURES.iter().map(|(_, read)| read(result).map(|it| it.to_string()).unwrap_or_default());
            let options = keys().map(|key| as_text(result.profile.config.get(key).unwrap_or_default()));
            let label = as_text(result.label.trim_start_matches("--").replace(" --", ", "));
            writer.write_record([label].into_iter().chain(figures).chain(options))?;
        }
        Ok(writer.into_inner().map_err(|failure| failure.into_error())?)
    };
    write().map_err(|error| Failure::Failed(format!("writing CSV: {error}")))
}

/// A spreadsheet would run a cell that starts like a formula.
fn as_text(cell: String) -> String {
    if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{cell}") } else { cell }
}
