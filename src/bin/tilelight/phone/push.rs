//! Copying to the phone the files that it does not have yet.

use std::collections::BTreeMap;

use super::{COPIES, FOLDER, adb::Adb, inputs::InputFile};
use crate::{failure::Outcome, terminal::ProgressLine};

/// adb takes a line of 64 kB at most, and Windows one of 32 kB.
const NAMES_IN_A_LINE: usize = 1000;

pub fn what_is_missing(adb: &Adb, files: &[InputFile]) -> Outcome {
    let folder = format!("{FOLDER}/{COPIES}");
    // In an empty folder the pattern matches nothing, and stat fails.
    let list = format!("mkdir -p {folder} && cd {folder} && {{ stat -c '%n %s' * 2>/dev/null || true; }}");
    let listing = adb.shell("listing its files", &list)?;
    let sizes = BTreeMap::from_iter(listing.lines().filter_map(|line| line.split_once(' ')));
    // A copy that was cut short has the right name, but not the right size.
    let is_there = |file: &InputFile| sizes.get(&*file.name).is_some_and(|size| size.parse() == Ok(file.bytes));
    let missing = Vec::from_iter(files.iter().filter(|file| !is_there(file)));

    // Earlier versions go first, so that a scene which is edited again and again does not fill the phone.
    let replacing = missing.iter().filter(|file| sizes.keys().any(|name| name.starts_with(&file.path_hash)));
    for patterns in Vec::from_iter(replacing.map(|file| format!("{}-*", file.path_hash))).chunks(NAMES_IN_A_LINE) {
        adb.shell("deleting earlier copies", &format!("cd {folder} && rm -f {}", patterns.join(" ")))?;
    }

    let progress = ProgressLine::new("Copying", missing.len());
    for file in missing {
        progress.describe(&file.path.file_name().unwrap_or_default().to_string_lossy());
        adb.push(&file.path, &format!("{folder}/{}", file.name))?;
        progress.step();
    }
    Ok(())
}
