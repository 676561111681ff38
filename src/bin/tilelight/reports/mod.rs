//! The files that `profile` and `compare` write.
//!
//! The command's JSON document is the one source. The page embeds it and draws its figures in the browser, the
//! spreadsheet has a row for each result, and the trace has the frames behind the medians.

mod gallery;
mod page;
mod spreadsheet;
mod trace;

use std::path::{Path, PathBuf};

use clap::Args;
use serde::Serialize;

use self::gallery::Gallery;
use crate::{
    arguments::values,
    failure::Outcome,
    measure::{ReferencePicture, TrialResult},
    output, terminal,
};

#[derive(Args)]
pub struct ReportArgs {
    /// Write index.html, the pictures, their error maps, JSON and CSV to this folder.
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    /// Write the timed frames as a trace that Perfetto opens.
    #[arg(long, value_name = "FILE.json")]
    trace: Option<PathBuf>,
    /// The frame rate to quote GB/s at.
    #[arg(long, value_name = "HZ", default_value_t = DEFAULT_FPS, value_parser = values::positive)]
    pub fps: f64,
}

pub const DEFAULT_FPS: f64 = 60.0;

impl ReportArgs {
    /// Finds out before the long work whether the files can be written.
    pub fn check(&self) -> Outcome {
        self.output.as_deref().map(output::check_folder).transpose()?;
        // The trace may be meant for the folder, which is not there yet.
        let folder = self.output.as_deref().filter(|folder| !folder.exists());
        let elsewhere = self.trace.as_deref().filter(|trace| folder.is_none() || trace.parent() != folder);
        elsewhere.map_or(Ok(()), output::check_file)
    }
}

pub struct Report<'a> {
    /// Names the JSON and the CSV.
    pub command: &'static str,
    pub results: &'a [TrialResult],
    pub references: &'a [ReferencePicture],
}

impl Report<'_> {
    /// Writes the files that were asked for. `document` is the command's JSON.
    pub fn write(&self, arguments: &ReportArgs, document: &impl Serialize) -> Outcome {
        if let Some(folder) = &arguments.output {
            let gallery = Gallery::of(self.results, self.references)?;
            let json = terminal::to_json(document)?;
            let table = spreadsheet::of(self.results)?;
            let page = page::of(&json, self.results, &gallery, arguments.fps);
            let pngs = [&gallery.pictures, &gallery.error_maps, &gallery.references].into_iter().flatten().flatten();
            let mut files: Vec<_> = pngs.map(|png| (png.name.clone(), &png.bytes[..])).collect();
            files.push((format!("{}.csv", self.command), &table));
            files.push((format!("{}.json", self.command), json.as_bytes()));
            files.push(("index.html".into(), page.as_bytes()));
            output::write_folder(folder, &files)?;
        }
        arguments.trace.iter().try_for_each(|path| output::write_file(path, trace::of(self.results).as_bytes()))
    }
}

/// Writes an audit's page and its JSON.
pub fn write_audit(folder: &Path, json: &str, fps: f64) -> Outcome {
    let page = page::of_audit(json, fps);
    output::write_folder(folder, &[("audit.json".into(), json.as_bytes()), ("index.html".into(), page.as_bytes())])
}
