//! Decoding a scene's images in parallel, within a bound on memory.
//!
//! An image that cannot be used never refuses the scene. Its texture falls back to its next source, as
//! `KHR_texture_basisu`, `MSFT_texture_dds` and `EXT_texture_webp` provide one, or else to a stand-in, with a warning
//! either way.

use std::{
    borrow::{Borrow, Cow},
    collections::{BTreeMap, BTreeSet, HashMap},
    sync::{Condvar, Mutex, PoisonError},
};

use rayon::prelude::*;

use super::{Source, report::Progress, schema::Int, uri};
use crate::{
    files::{
        failure::{Outcome, require},
        image::{self, Measured},
        limits,
    },
    scene::{Texture, TextureFormat},
};

/// A texture that a material needs.
pub struct Request {
    /// The images that can serve, the best first.
    pub sources: Vec<Int>,
    pub format: TextureFormat,
}

/// Each image that could be decoded, in each format that it is needed in.
pub type Decoded = HashMap<(Int, TextureFormat), Texture>;

/// Why each image that was tried cannot be used.
type Failures = BTreeMap<Int, String>;

/// How many images are decoded if none fails.
pub fn count_first_choices(requests: &[Request]) -> usize {
    requests.iter().filter_map(|request| request.sources.first()).collect::<BTreeSet<_>>().len()
}

pub fn decode_all(source: &Source, requests: &[Request], progress: &Progress) -> Outcome<Decoded> {
    let mut decoder =
        Decoder { source, progress, decoded: Decoded::new(), failures: Failures::new(), texels: 0, stored_bytes: 0 };
    // Each round tries the next source of the requests whose last one failed.
    loop {
        let mut wanted: BTreeMap<Int, Vec<TextureFormat>> = BTreeMap::new();
        for request in requests {
            let Some(image) = decoder.best_source(request) else { continue };
            if !decoder.decoded.contains_key(&(image, request.format)) {
                let formats = wanted.entry(image).or_default();
                formats.extend(Some(request.format).filter(|format| !formats.contains(format)));
            }
        }
        if wanted.is_empty() {
            break;
        }
        decoder.decode(wanted)?;
    }
    for request in requests {
        let instead = match decoder.best_source(request) {
            Some(image) => format!("image {:?}", name(source, image)?),
            None => "a plain stand-in".into(),
        };
        for (image, cause) in request.sources.iter().map_while(|image| decoder.failures.get_key_value(image)) {
            source.warnings.add(format!("image {:?}: {cause}; {instead} is used", name(source, *image)?));
        }
    }
    Ok(decoder.decoded)
}

struct Decoder<'a> {
    source: &'a Source<'a>,
    progress: &'a Progress<'a>,
    decoded: Decoded,
    failures: Failures,
    /// The total of all images measured so far.
    texels: u64,
    /// The memory that the decoded images take.
    stored_bytes: u64,
}

impl Decoder<'_> {
    fn best_source(&self, request: &Request) -> Option<Int> {
        request.sources.iter().copied().find(|image| !self.failures.contains_key(image))
    }

    fn decode(&mut self, wanted: BTreeMap<Int, Vec<TextureFormat>>) -> Outcome<()> {
        let (source, progress) = (self.source, self.progress);
        require!(wanted.len() <= limits::IMAGES, "it uses more than the limit of {} images", limits::IMAGES);
        let mut images = Vec::new();
        for (index, formats) in wanted {
            let name = name(source, index)?;
            match read(source, index).and_then(|bytes| image::measure(&bytes)) {
                Ok(measured) => images.push(MeasuredImage { index, name, formats, measured }),
                Err(cause) => {
                    progress.step();
                    self.note_failure(index, &name, cause)?;
                }
            }
        }
        let longest_side = self.plan_memory(&images)?;
        let limiter = MemoryLimiter::default();
        let decode = |image: &MeasuredImage| {
            // The decoder holds its own samples and their RGBA copy.
            let textures = limiter.run(8 * image.measured.texel_count(), || image.decode(source, longest_side));
            progress.step();
            textures
        };
        let results: Vec<_> = images.par_iter().with_max_len(1).map(decode).collect();
        for (image, result) in images.iter().zip(results) {
            match result {
                Ok(textures) => {
                    self.stored_bytes += image.measured.stored_bytes(longest_side);
                    self.decoded.extend(textures);
                }
                Err(cause) => self.note_failure(image.index, &image.name, cause)?,
            }
        }
        Ok(())
    }

    /// Two causes are not the image's fault and do end the load: the user's own asset root, and a lack of memory.
    fn note_failure(&mut self, index: Int, name: &str, cause: String) -> Outcome<()> {
        let ends_load = cause.contains(uri::OUTSIDE_ASSET_ROOT) || cause.contains(limits::OUT_OF_MEMORY);
        require!(!ends_load, "image {name:?}: {cause}");
        self.failures.insert(index, cause);
        Ok(())
    }

    /// The longest side that the images may keep if all textures are to fit in their budget.
    fn plan_memory(&mut self, images: &[MeasuredImage]) -> Outcome<u32> {
        self.texels += images.iter().map(|image| image.measured.texel_count()).sum::<u64>();
        let (texels, limit) = (self.texels, limits::TOTAL_TEXELS);
        require!(texels <= limit, "its images claim {texels} texels, past the limit of {limit}");
        let uses: Vec<_> = images.iter().flat_map(|image| image.formats.iter().map(|_| &image.measured)).collect();
        let longest_side = longest_side_that_fits(&uses, limits::TEXTURE_BYTES.saturating_sub(self.stored_bytes));
        if uses.iter().any(|image| image.size.iter().any(|&side| side > longest_side)) {
            let mebibytes = limits::TEXTURE_BYTES >> 20;
            let warning = format!("textures are reduced to {longest_side} texels a side to fit in {mebibytes} MiB");
            self.source.warnings.add(warning);
        }
        Ok(longest_side)
    }
}

fn name(source: &Source, index: Int) -> Outcome<String> {
    let image = index.of(&source.document.images, "image")?;
    let file = image.uri.as_deref().filter(|&uri| uri::label(uri) == uri);
    Ok(file.or(image.name.as_deref()).map_or_else(|| index.to_string(), str::to_owned))
}

/// Images are read once to be measured and again to be decoded, so that their files are never all in memory.
fn read<'a>(source: &'a Source, index: Int) -> Outcome<Cow<'a, [u8]>> {
    let image = &source.document.images[index.0];
    match (image.buffer_view, &image.uri) {
        (Some(view), _) => Ok(source.buffers.view(view)?.0.into()),
        (None, Some(uri)) => Ok(source.resolver.read(uri, usize::MAX)?.into()),
        (None, None) => Err("it has neither a uri nor a bufferView".into()),
    }
}

struct MeasuredImage {
    index: Int,
    name: String,
    formats: Vec<TextureFormat>,
    measured: Measured,
}

impl MeasuredImage {
    fn decode(&self, source: &Source, longest_side: u32) -> Outcome<Decoded> {
        let image::ReadImage { textures, warnings } =
            image::read(&read(source, self.index)?, &self.formats, longest_side)?;
        warnings.iter().for_each(|warning| source.warnings.add(format!("image {:?} {warning}", self.name)));
        let named = textures.into_iter().map(|texture| Texture { name: self.name.clone(), ..texture });
        Ok(self.formats.iter().map(|&format| (self.index, format)).zip(named).collect())
    }
}

/// The largest power of two to which these images can be reduced and fit in `bytes` together.
pub fn longest_side_that_fits(images: &[impl Borrow<Measured>], bytes: u64) -> u32 {
    let stored = |side| images.iter().map(|image| image.borrow().stored_bytes(side)).sum();
    (0..=limits::IMAGE_SIDE.ilog2()).rev().map(|power| 1 << power).find(|&side| bytes >= stored(side)).unwrap_or(1)
}

/// A counting semaphore of bytes. Work waits until its bytes fit in the limit, or until nothing else is running.
#[derive(Default)]
struct MemoryLimiter {
    bytes_in_use: Mutex<u64>,
    freed: Condvar,
}

impl MemoryLimiter {
    fn run<T>(&self, bytes: u64, work: impl FnOnce() -> T) -> T {
        let lock = || self.bytes_in_use.lock().unwrap_or_else(PoisonError::into_inner);
        let is_full = |in_use: &mut u64| *in_use > 0 && *in_use + bytes > limits::DECODING_BYTES;
        *self.freed.wait_while(lock(), is_full).unwrap_or_else(PoisonError::into_inner) += bytes;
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
        let sizes = [[4096, 2048], [512, 512]];
        assert_eq!(longest_side_that_fits(&sizes.map(Measured::rgba), 33 << 20), limits::IMAGE_SIDE);
        assert_eq!(longest_side_that_fits(&sizes.map(Measured::rgba), 8 << 20), 1024);
        assert_eq!(sizes.map(|size| image::reduced(size, 1024)), [[1024, 512], [512, 512]]);
    }
}
