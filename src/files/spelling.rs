//! Finding a file whose name was written on another system.

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

/// The real path of `name` in `folder`, with links followed, or `None` if there is no such file.
///
/// Windows separates folders with backslashes, Windows and macOS ignore letter case, and macOS stores an accented
/// letter as a letter and a combining mark. A name that differs from a file's only in those ways finds the file.
pub(super) fn find_any_spelling(folder: &Path, name: &str) -> Option<PathBuf> {
    let mut path = folder.to_owned();
    for part in Path::new(&name.replace('\\', "/")).components() {
        let exact = path.join(part);
        path = if exact.symlink_metadata().is_ok() {
            exact
        } else {
            let wanted = part.as_os_str().to_str()?;
            let entries = path.read_dir().ok()?.flatten();
            let alike = entries.filter(|entry| letters(&entry.file_name().to_string_lossy()).eq(letters(wanted)));
            alike.map(|entry| entry.path()).min()?
        };
    }
    path.canonicalize().ok()
}

/// `path` if it exists, or else the file that it names in another spelling, if there is one.
pub fn respelled(path: &Path) -> PathBuf {
    let name = path.to_str().filter(|_| !path.exists());
    name.and_then(|name| find_any_spelling(Path::new("."), name)).unwrap_or_else(|| path.into())
}

/// A name in decomposed lower case. It is lazy, because most names in a large folder differ at their first letters.
fn letters(name: &str) -> impl Iterator<Item = char> {
    name.nfd().flat_map(char::to_lowercase)
}
