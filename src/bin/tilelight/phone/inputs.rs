//! The files that a command needs on the phone, and the job that refers to their copies.

use std::{
    collections::BTreeMap,
    env,
    ffi::OsString,
    fs::File,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    io::{self, BufRead, BufReader},
    path::{Path, PathBuf},
};

use clap::{ArgMatches, FromArgMatches};
use tilelight::unstable::files::{self, Links};

use super::COPIES;
use crate::{
    arguments::{Axis, RunArgs, cache_folder},
    failure::{Failure, Outcome},
    relay::Job,
    workload,
};

pub struct Inputs {
    /// The path of the Android build, from the phone's folder.
    pub program: String,
    pub files: Vec<InputFile>,
    pub job: Job,
}

/// A file of the computer's. Its copy is named after hashes of its path and of its contents, so that the name is safe
/// in a shell, tells whether the copy is current, and leads to the copies that it replaces.
pub struct InputFile {
    pub path: PathBuf,
    pub bytes: u64,
    pub path_hash: String,
    pub name: String,
}

impl Inputs {
    pub fn gather(words: &[OsString], flags: &ArgMatches) -> Outcome<Self> {
        let mut files = FileList::default();
        let program = files.add(&android_build()?)?;
        let words = words.iter().map(|word| word.to_string_lossy().into()).collect();
        let mut job =
            Job { words, copies: BTreeMap::new(), links: Links::new(), has_colors: console::colors_enabled() };
        // `info` has no scene and no options.
        if flags.try_contains_id("size").unwrap_or(false) {
            let run = RunArgs::from_arg_matches(flags).map_err(|error| Failure::Usage(error.to_string()))?;
            add_options(&run, flags, &mut files, &mut job)?;
            add_scene(&run, &mut files, &mut job)?;
        }
        Ok(Self { program, files: files.0.into_values().collect(), job })
    }
}

fn add_options(run: &RunArgs, flags: &ArgMatches, files: &mut FileList, job: &mut Job) -> Outcome {
    let environment = run.options.config(&[])?.environment;
    // A later flag overrides an earlier one. A panorama that the file names gets a flag too, since its path starts from
    // the file's folder on the computer.
    let mut overrides = Vec::from_iter(environment.iter().map(|path| format!("--environment={}", path.display())));
    if let Some(file) = run.options.file() {
        overrides.push(format!("--config={}", files.add(file)?));
    }
    let end = job.words.iter().position(|word| word == "--").unwrap_or(job.words.len());
    job.words.splice(end..end, overrides);

    let axes = flags.try_get_many::<Axis>("vary").into_iter().flatten().flatten();
    let varied = axes.filter(|axis| axis.option.key == "environment").flat_map(|axis| &axis.values);
    for path in varied.filter(|value| !value.is_empty()).map(PathBuf::from).chain(environment) {
        job.copies.insert(path.to_string_lossy().into(), files.add(&files::respelled(&path))?);
    }
    Ok(())
}

fn add_scene(run: &RunArgs, files: &mut FileList, job: &mut Job) -> Outcome {
    let path = &run.scene.path;
    if workload::builtin_name(&path.to_string_lossy()).is_some() {
        return Ok(());
    }
    job.links = files::find_links(path, run.scene.asset_root.as_deref())?;
    job.copies.insert(path.to_string_lossy().into(), files.add(path)?);
    for file in job.links.values_mut().flat_map(|link| &mut link.file) {
        *file = files.add(file)?.into();
    }
    Ok(())
}

/// tools/android leaves the build in the cache, where an installed `tilelight` finds it too.
fn android_build() -> Outcome<PathBuf> {
    if let Some(path) = env::var_os("TILELIGHT_ANDROID").filter(|path| !path.is_empty()) {
        return Ok(path.into());
    }
    let missing = "there is no Android build of tilelight: run tools/android, or name one in TILELIGHT_ANDROID";
    let cached = cache_folder().map(|folder| folder.join("android").join("tilelight"));
    cached.filter(|path| path.is_file()).ok_or_else(|| Failure::Failed(missing.into()))
}

/// Files by their real paths, so that each is read and copied once.
#[derive(Default)]
struct FileList(BTreeMap<PathBuf, InputFile>);

impl FileList {
    /// Returns the path that the copy will have, from the phone's folder.
    fn add(&mut self, path: &Path) -> Outcome<String> {
        let failed = |error: io::Error| Failure::Failed(format!("{}: {error}", path.display()));
        let real = without_verbatim_prefix(path.canonicalize().map_err(failed)?);
        if !self.0.contains_key(&real) {
            self.0.insert(real.clone(), InputFile::read(real.clone()).map_err(failed)?);
        }
        Ok(format!("{COPIES}/{}", self.0[&real].name))
    }
}

impl InputFile {
    fn read(path: PathBuf) -> io::Result<Self> {
        // Opening a pipe would wait for a writer.
        if !path.is_file() {
            return Err(io::Error::other("not a regular file"));
        }
        let mut reader = BufReader::with_capacity(1 << 20, File::open(&path)?);
        let (mut checksum, mut bytes) = (crc32fast::Hasher::new(), 0);
        while let chunk @ [_, ..] = reader.fill_buf()? {
            checksum.update(chunk);
            let length = chunk.len();
            bytes += length as u64;
            reader.consume(length);
        }
        let path_hash = format!("{:016x}", BuildHasherDefault::<DefaultHasher>::new().hash_one(&path));
        Ok(Self { name: format!("{path_hash}-{:08x}", checksum.finalize()), path, bytes, path_hash })
    }
}

/// On Windows a real path starts with `\\?\`, which the C library's `stat` in adb takes for a wildcard.
fn without_verbatim_prefix(path: PathBuf) -> PathBuf {
    match path.to_str().and_then(|text| text.strip_prefix(r"\\?\")) {
        Some(rest) => rest.strip_prefix(r"UNC\").map_or(rest.into(), |share| format!(r"\\{share}").into()),
        None => path,
    }
}
