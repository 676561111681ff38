//! Finding a file whose name was written on another system.

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

/// The real path of `name` in `folder`, with links followed, or `None` if there is no such file.
///
/// Windows separates folders with backslashes, Windows and macOS ignore letter case, and macOS stores an accented
/// letter as a letter and a combining mark. A name that differs from a file's only in those ways finds the file.
pub(super) fn find_any_spelling(folder: &Path, name: &str) -> Option<PathBuf> {
    let comparable = |name: &str| name.nfd().flat_map(char::to_lowercase).collect::<String>();
    let mut path = folder.to_owned();
    for part in Path::new(&name.replace('\\', "/")).components() {
        let exact = path.join(part);
        path = if exact.symlink_metadata().is_ok() {
            exact
        } else {
            let wanted = comparable(part.as_os_str().to_str()?);
            let entries = path.read_dir().ok()?.flatten();
            let alike = entries.filter(|entry| comparable(&entry.file_name().to_string_lossy()) == wanted);
            alike.map(|entry| entry.path()).min()?
        };
    }
    path.canonicalize().ok()
}
