//! The files that `profile` and `compare` write.

mod page;
mod spreadsheet;
mod trace;

use std::{io::Cursor, path::PathBuf};

use clap::Args;
use image::{ImageFormat, RgbImage};
use serde::Serialize;

use crate::{
    arguments::values,
    failure::{Failure, Outcome},
    measure::{Measured, Reference},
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
    pub results: &'a [Measured],
    pub references: &'a [Reference],
}

/// A picture under its name in the folder.
struct Png {
    name: String,
    bytes: Vec<u8>,
}

/// Every picture of a report: one of each for each result or reference, where it was taken.
struct Gallery {
    pictures: Vec<Option<Png>>,
    error_maps: Vec<Option<Png>>,
    references: Vec<Option<Png>>,
}

impl Report<'_> {
    /// Writes the files that were asked for. `document` is the command's JSON.
    pub fn write(&self, arguments: &ReportArgs, document: &impl Serialize) -> Outcome {
        if let Some(folder) = &arguments.output {
            let gallery = self.gallery()?;
            let json = terminal::to_json(document)?;
            let table = spreadsheet::of(self.results)?;
            let page = page::of(&json, &gallery, arguments.fps);
            let pngs = [&gallery.pictures, &gallery.error_maps, &gallery.references].into_iter().flatten().flatten();
            let mut files: Vec<_> = pngs.map(|png| (png.name.clone(), &png.bytes[..])).collect();
            files.push((format!("{}.csv", self.command), &table));
            files.push((format!("{}.json", self.command), json.as_bytes()));
            files.push(("index.html".into(), page.as_bytes()));
            output::write_folder(folder, &files)?;
        }
        arguments.trace.iter().try_for_each(|path| output::write_file(path, trace::of(self.results).as_bytes()))
    }

    fn gallery(&self) -> Outcome<Gallery> {
        let stem = |index: usize| match self.results {
            [_] => "picture".to_owned(),
            results => format!("{:02}-{}", index + 1, as_file_name(&results[index].label)),
        };
        let of_results = |suffix: &str, image: fn(&Measured) -> Option<&RgbImage>| -> Outcome<Vec<_>> {
            let named = self.results.iter().enumerate().map(|(index, result)| (stem(index) + suffix, image(result)));
            named.map(|(name, image)| image.map(|image| png(&name, image)).transpose()).collect()
        };
        let reference = |(index, reference): (usize, &Reference)| {
            let number = if index == 0 { String::new() } else { format!("-{}", index + 1) };
            png(&format!("reference{number}"), &reference.image).map(Some)
        };
        Ok(Gallery {
            pictures: of_results("", |result| result.picture.as_ref())?,
            error_maps: of_results("-error", |result| result.error_map.as_ref())?,
            references: self.references.iter().enumerate().map(reference).collect::<Outcome<_>>()?,
        })
    }
}

/// The words of a label, which may hold a path, as a name that any file system takes.
fn as_file_name(label: &str) -> String {
    const LONGEST: usize = 120;
    let words: Vec<_> = label.split(|it: char| !it.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    words.join("-").chars().take(LONGEST).collect()
}

fn png(stem: &str, image: &RgbImage) -> Outcome<Png> {
    let (name, mut bytes) = (format!("{stem}.png"), Cursor::new(Vec::new()));
    image.write_to(&mut bytes, ImageFormat::Png).map_err(|error| Failure::Failed(format!("{name}: {error}")))?;
    Ok(Png { name, bytes: bytes.into_inner() })
}
