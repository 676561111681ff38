//! The buffers of a converted capture: a zip file whose entries are named by number. PKWARE's APPNOTE.TXT has the
//! layout. An archive of 4 GiB or more is not read, and the audit then says that it has not seen the shaders.

use std::{
    collections::HashMap,
    fs::File,
    io::{Read, Seek, SeekFrom},
    path::Path,
};

use flate2::read::DeflateDecoder;

const END_BYTES: usize = 22;
const DIRECTORY_ENTRY_BYTES: usize = 46;
const LOCAL_HEADER_BYTES: usize = 30;

/// Only shaders are read.
const MOST_ENTRY_BYTES: u64 = 64 << 20;

pub struct Archive {
    file: File,
    /// Where the header of each entry is, its stored size, and whether it is deflated.
    entries: HashMap<u64, (u64, usize, bool)>,
}

/// A little-endian number.
fn field(bytes: &[u8], at: usize, width: usize) -> Option<usize> {
    Some(bytes.get(at..at + width)?.iter().rev().fold(0, |number, byte| number << 8 | usize::from(*byte)))
}

fn read_at(mut file: &File, place: SeekFrom, count: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(place).and_then(|_| file.take(count as u64).read_to_end(&mut bytes)).ok().map(|_| bytes)
}

impl Archive {
    pub fn open(path: &Path) -> Option<Self> {
        let file = File::open(path).ok()?;
        let end =
            read_at(&file, SeekFrom::End(-(END_BYTES as i64)), END_BYTES).filter(|it| it.starts_with(b"PK\x05\x06"))?;
        let directory = read_at(&file, SeekFrom::Start(field(&end, 16, 4)? as u64), field(&end, 12, 4)?)?;
        let (mut rest, mut entries) = (directory.as_slice(), HashMap::new());
        while rest.starts_with(b"PK\x01\x02") {
            let name_end = DIRECTORY_ENTRY_BYTES + field(rest, 28, 2)?;
            let number = String::from_utf8_lossy(rest.get(DIRECTORY_ENTRY_BYTES..name_end)?).parse::<u64>();
            let entry = (field(rest, 42, 4)? as u64, field(rest, 20, 4)?, field(rest, 10, 2)? != 0);
            entries.extend(number.map(|number| (number, entry)));
            rest = rest.get(name_end + field(rest, 30, 2)? + field(rest, 32, 2)?..)?;
        }
        Some(Self { file, entries })
    }

    pub fn read(&self, number: u64) -> Option<Vec<u8>> {
        let (at, size, is_deflated) = *self.entries.get(&number)?;
        let header = read_at(&self.file, SeekFrom::Start(at), LOCAL_HEADER_BYTES)?;
        let name_and_extra = field(&header, 26, 2)? + field(&header, 28, 2)?;
        let stored = read_at(&self.file, SeekFrom::Current(name_and_extra as i64), size)?;
        if !is_deflated {
            return Some(stored);
        }
        let mut bytes = Vec::new();
        DeflateDecoder::new(stored.as_slice()).take(MOST_ENTRY_BYTES).read_to_end(&mut bytes).ok().map(|_| bytes)
    }
}
