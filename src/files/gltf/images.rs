//! Decoding a scene's images in parallel, within a bound on memory.

use std::{
    borrow::Cow,
    collections::{BTreeMap, HashMap},
    sync::{Condvar, Mutex, PoisonError},
};

use rayon::prelude::*;

use super::{Source, report::Progress, schema::Int, uri};
use crate::{
    files::{
        failure::{Context, Outcome, require},
        limits, picture,
    },
    scene::{Texture, TextureFormat},
};

/// The formats in which each image is wanted.
pub type Wanted = BTreeMap<Int, Vec<TextureFormat>>;
/// Images that are missing or of an unknown format are left out, with a warning.
pub type Decoded = HashMap<(Int, TextureFormat), Texture>;

pub fn decode_all(source: &Source, wanted: &Wanted, progress: &Progress) -> Outcome<Decoded> {
    require!(wanted.len() <= limits::IMAGES, "it uses more than the limit of {} images", limits::IMAGES);
    let mut jobs = Vec::new();
    for (&index, formats) in wanted {
        let name = name(source, index)?;
        match measure(source, index, &name).within(format_args!("image {name:?}"))? {
            Some(size) => jobs.push(Job { index, name, formats, size }),
            None => progress.step(),
        }
    }
    let texels: u64 = jobs.iter().map(|job| texel_count(job.size)).sum();
    require!(
        texels <= limits::TOTAL_TEXELS,
        "its images claim {texels} texels, past the limit of {}",
        limits::TOTAL_TEXELS
    );
    let longest_side = longest_side_that_fits(&jobs, limits::TEXTURE_BYTES);
    if jobs.iter().any(|job| reduced(job.size, longest_side) != job.size) {
        let mebibytes = limits::TEXTURE_BYTES >> 20;
        source.warnings.add(format!("textures are reduced to {longest_side} texels a side to fit in {mebibytes} MiB"));
    }
    let gate = Gate::default();
    let decode = |job: &Job| {
        // The decoder's own samples, and their RGBA copy.
        let textures = gate.hold(8 * texel_count(job.size), || job.decode(source, longest_side));
        progress.step();
        textures.within(format_args!("image {:?}", job.name))
    };
    let decoded: Vec<_> = jobs.par_iter().with_max_len(1).map(decode).collect();
    Ok(decoded.into_iter().collect::<Outcome<Vec<_>>>()?.into_iter().flatten().collect())
}

fn name(source: &Source, index: Int) -> Outcome<String> {
    let image = index.of(&source.document.images, "image")?;
    let file = image.uri.as_deref().filter(|&uri| uri::label(uri) == uri);
    Ok(file.or(image.name.as_deref()).map_or_else(|| index.to_string(), str::to_owned))
}

/// Images are read once to be measured and again to be decoded, so that their files are never all in memory.
fn read<'a>(source: &'a Source, index: Int) -> Outcome<Option<Cow<'a, [u8]>>> {
    let image = &source.document.images[index.0];
    match (image.buffer_view, &image.uri) {
        (Some(view), _) => Ok(Some(source.buffers.view(view)?.0.into())),
        (None, Some(uri)) => Ok(source.resolver.read(uri, usize::MAX)?.map(Cow::Owned)),
        (None, None) => Ok(None),
    }
}

fn measure(source: &Source, index: Int, name: &str) -> Outcome<Option<[u32; 2]>> {
    let Some(bytes) = read(source, index)? else {
        source.warnings.add(format!("image {name:?} is missing; a plain stand-in is used"));
        return Ok(None);
    };
    let size = picture::measure(&bytes)?;
    if size.is_none() {
        source.warnings.add(format!("image {name:?} is not PNG, JPEG, WebP or KTX2; a plain stand-in is used"));
    }
    Ok(size)
}

struct Job<'a> {
    index: Int,
    name: String,
    formats: &'a [TextureFormat],
    size: [u32; 2],
}

impl Job<'_> {
    fn decode(&self, source: &Source, longest_side: u32) -> Outcome<Decoded> {
        let mut image = picture::decode(&read(source, self.index)?.ok_or("the file has gone")?)?;
        let [width, height] = reduced(image.dimensions().into(), longest_side);
        if image.dimensions() != (width, height) {
            image = image::imageops::thumbnail(&image, width, height);
        }
        let copies = std::iter::repeat_n(image.into_raw(), self.formats.len());
        let texture = |(&format, rgba)| {
            ((self.index, format), Texture { name: self.name.clone(), ..Texture::new(width, height, format, rgba) })
        };
        Ok(self.formats.iter().zip(copies).map(texture).collect())
    }
}

fn texel_count([width, height]: [u32; 2]) -> u64 {
    u64::from(width) * u64::from(height)
}

fn reduced(mut size: [u32; 2], longest_side: u32) -> [u32; 2] {
    while size[0].max(size[1]) > longest_side {
        size = size.map(|side| side.div_ceil(2));
    }
    size
}

fn longest_side_that_fits(jobs: &[Job], bytes: u64) -> u32 {
    let stored =
        |side| jobs.iter().map(|job| 4 * job.formats.len() as u64 * texel_count(reduced(job.size, side))).sum();
    (0..=limits::IMAGE_SIDE.ilog2()).rev().map(|power| 1 << power).find(|&side| bytes >= stored(side)).unwrap_or(1)
}

/// Lets work begin while the bytes that are in use allow it, or when nothing else is running.
#[derive(Default)]
struct Gate {
    in_use: Mutex<u64>,
    freed: Condvar,
}

impl Gate {
    fn hold<T>(&self, bytes: u64, work: impl FnOnce() -> T) -> T {
        let lock = || self.in_use.lock().unwrap_or_else(PoisonError::into_inner);
        let full = |in_use: &mut u64| *in_use > 0 && *in_use + bytes > limits::DECODING_BYTES;
        *self.freed.wait_while(lock(), full).unwrap_or_else(PoisonError::into_inner) += bytes;
        let result = work();
        *lock() -= bytes;
        self.freed.notify_all();
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_largest_images_are_reduced_to_fit() {
        let job = |size| Job { index: Int(0), name: String::new(), formats: &[TextureFormat::Srgb8], size };
        let jobs = [job([4096, 2048]), job([512, 512])];
        assert_eq!(longest_side_that_fits(&jobs, 33 << 20), limits::IMAGE_SIDE);
        assert_eq!(longest_side_that_fits(&jobs, 8 << 20), 1024);
        assert_eq!(jobs.map(|job| reduced(job.size, 1024)), [[1024, 512], [512, 512]]);
    }
}
