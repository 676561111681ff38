//! Reads the layer's recording line by line.

use std::{
    fmt::Display,
    fs::{self, File},
    io::{BufRead, BufReader, Read},
    path::{Path, PathBuf},
};

use tilelight::unstable::{
    FrameDescription,
    audit::Recorded,
    recording::{SIGNATURE, Tracker},
};

use crate::{
    failure::{Failure, Outcome},
    terminal,
};

/// It is given each frame, in order.
pub type Sink<'a> = &'a mut dyn FnMut(FrameDescription) -> tilelight::Result<()>;

/// The longest records are shaders, and the command buffers of a frame.
const MOST_LINE_BYTES: u64 = 256 << 20;

pub fn failed_on<E: Display>(path: &Path) -> impl Fn(E) -> Failure {
    move |cause| Failure::Failed(format!("{}: {cause}", path.display()))
}

pub struct Recording {
    pub path: PathBuf,
    pub tracker: Tracker,
    reader: BufReader<File>,
    /// As much of the next line as has been written.
    line: Vec<u8>,
    lines_read: u64,
    bytes_read: u64,
}

impl Recording {
    /// `process` tells apart the recordings of one run.
    pub fn open(path: &Path, process: u32) -> Outcome<Self> {
        let reader = BufReader::new(File::open(path).map_err(failed_on(path))?);
        let tracker = Tracker::new(process);
        Ok(Self { path: path.into(), tracker, reader, line: Vec::new(), lines_read: 0, bytes_read: 0 })
    }

    /// The frames that the next record completes, or `None` if no whole line is there yet. A crash may cut the last
    /// line short for good.
    pub fn advance(&mut self) -> Outcome<Option<Vec<FrameDescription>>> {
        let room = MOST_LINE_BYTES - self.line.len() as u64;
        let count = self.reader.by_ref().take(room).read_until(b'\n', &mut self.line).map_err(failed_on(&self.path))?;
        self.bytes_read += count as u64;
        let at_line = |cause: &dyn Display| failed_on(&self.path)(format!("line {}: {cause}", self.lines_read + 1));
        if self.line.last() != Some(&b'\n') {
            return if count as u64 == room { Err(at_line(&"the line is longer than 256 MiB")) } else { Ok(None) };
        }
        let record = serde_json::from_slice(&self.line).map_err(|_| at_line(&"the record is damaged"))?;
        let frames = self.tracker.feed(record).map_err(|error| at_line(&error))?;
        self.line.clear();
        self.lines_read += 1;
        Ok(Some(frames))
    }

    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
    }
}

pub fn read(path: &Path, sink: Sink) -> Outcome<Recorded> {
    let mut recording = Recording::open(path, 0)?;
    let start = recording.reader.fill_buf().map_err(failed_on(path))?;
    if !start.starts_with(format!("{{\"{SIGNATURE}\"").as_bytes()) {
        return Err(failed_on(path)("it is neither a RenderDoc capture nor a recording of tilelight's layer"));
    }
    if let Some(other) = newest_beside(path) {
        terminal::warn(format!("{} holds a later run or another process", other.display()));
    }
    while let Some(frames) = recording.advance()? {
        frames.into_iter().try_for_each(&mut *sink)?;
    }
    recording.tracker.finish().into_iter().try_for_each(sink)?;
    let ending = (!recording.line.is_empty()).then(|| "the recording is cut short".into());
    Ok(Recorded { ending, ..recording.tracker.recorded().1 })
}

/// The layer never overwrites `NAME.tlrec`: it writes `NAME-PID.tlrec`, which may be the file that the user wants.
fn newest_beside(path: &Path) -> Option<PathBuf> {
    let start = format!("{}-", path.file_stem()?.to_str()?);
    let is_beside = |name: &str| {
        name.strip_prefix(&start).and_then(|it| it.strip_suffix(".tlrec")).is_some_and(|it| it.parse::<u32>().is_ok())
    };
    let entries = fs::read_dir(std::path::absolute(path).ok()?.parent()?).ok()?.flatten();
    let others = entries.filter(|entry| entry.file_name().to_str().is_some_and(is_beside));
    let newest = others.max_by_key(|entry| entry.metadata().and_then(|it| it.modified()).ok())?;
    Some(path.with_file_name(newest.file_name()))
}
