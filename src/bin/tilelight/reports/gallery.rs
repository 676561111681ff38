//! The pictures of a report, encoded and named.

use std::io::Cursor;

use image::{ImageFormat, RgbImage};

use crate::{
    failure::{Failure, Outcome},
    measure::{ReferencePicture, TrialResult},
};

/// A picture under its name in the folder.
pub struct Png {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// Every picture of a report, by the index of its result or reference. `None` stands for one that was not rendered.
pub struct Gallery {
    pub pictures: Vec<Option<Png>>,
    pub error_maps: Vec<Option<Png>>,
    pub references: Vec<Option<Png>>,
}

impl Gallery {
    pub fn of(results: &[TrialResult], references: &[ReferencePicture]) -> Outcome<Self> {
        let stem = |index: usize| match results {
            [_] => "picture".to_owned(),
            results => format!("{:02}-{}", index + 1, as_file_name(&results[index].label)),
        };
        let of_results = |suffix: &str, image: fn(&TrialResult) -> Option<&RgbImage>| -> Outcome<Vec<_>> {
            let named = results.iter().enumerate().map(|(index, result)| (stem(index) + suffix, image(result)));
            named.map(|(name, image)| image.map(|image| png(&name, image)).transpose()).collect()
        };
        let reference = |(index, reference): (usize, &ReferencePicture)| {
            let number = if index == 0 { String::new() } else { format!("-{}", index + 1) };
            png(&format!("reference{number}"), &reference.image).map(Some)
        };
        Ok(Self {
            pictures: of_results("", |result| result.picture.as_ref())?,
            error_maps: of_results("-error", |result| result.error_map.as_ref())?,
            references: references.iter().enumerate().map(reference).collect::<Outcome<_>>()?,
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
