//! Finding what a URI refers to: embedded data or a local file, never the network.

use std::path::{Component, Path, PathBuf};

use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};

use crate::files::{
    failure::{Context, Outcome, require},
    input::read_start,
};

pub struct Resolver {
    folder: PathBuf,
    root: Option<PathBuf>,
}

impl Resolver {
    pub fn new(scene: &Path, asset_root: Option<&Path>) -> Outcome<Self> {
        let folder = scene.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let root = asset_root.map(|root| root.canonicalize().within(format_args!("asset root {}", root.display())));
        Ok(Self { folder: folder.canonicalize().within("its folder")?, root: root.transpose()? })
    }

    /// The data, of which a file gives at most `wanted` bytes; `None` if there is no such file.
    pub fn read(&self, uri: &str, wanted: usize) -> Outcome<Option<Vec<u8>>> {
        match strip_scheme(uri, "data:") {
            Some(data) => decode_data(data).map(Some),
            None => self.locate(uri)?.map(|path| read_start(&path, wanted)).transpose(),
        }
    }

    fn locate(&self, uri: &str) -> Outcome<Option<PathBuf>> {
        let uri = uri.replace('\\', "/");
        let local = strip_scheme(&uri, "file:///").map_or(uri.as_str(), |rest| &uri[uri.len() - rest.len() - 1..]);
        let unescaped = String::from_utf8_lossy(&unescape(local)).replace('\\', "/");
        require!(
            !local.contains("://") && !unescaped.starts_with("//"),
            "network URIs are refused; download the file and refer to it by a relative path"
        );
        // Writers that do not escape leave names such as "100%25.png" and "100%.png" ambiguous.
        let found = [unescaped.as_str(), local].into_iter().find_map(|name| find_ignoring_case(&self.folder, name));
        if let Some(root) = &self.root {
            // A missing file outside is refused too, so that a scene cannot learn what exists there.
            let place = found.clone().unwrap_or_else(|| without_dots(&self.folder.join(&unescaped)));
            require!(place.starts_with(root), "it is outside the asset root {}", root.display());
        }
        Ok(found)
    }
}

/// A URI as messages show it.
pub fn label(uri: &str) -> &str {
    if strip_scheme(uri, "data:").is_some() { "data URI" } else { uri }
}

fn strip_scheme<'a>(uri: &'a str, scheme: &str) -> Option<&'a str> {
    uri.split_at_checked(scheme.len()).filter(|(start, _)| start.eq_ignore_ascii_case(scheme)).map(|(_, rest)| rest)
}

fn decode_data(data: &str) -> Outcome<Vec<u8>> {
    let (header, payload) = data.split_once(',').ok_or("it has no comma before its data")?;
    let mut bytes = unescape(payload);
    if !header.to_ascii_lowercase().ends_with("base64") {
        return Ok(bytes);
    }
    bytes.retain(|&byte| !byte.is_ascii_whitespace() && byte != b'=');
    STANDARD_NO_PAD.decode(bytes).within("damaged base64")
}

/// Undoes percent-escapes, and keeps any percent sign that does not begin one.
fn unescape(text: &str) -> Vec<u8> {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let digits = piece.get(..2).filter(|digits| !digits.starts_with('+'));
        let (byte, rest) = match digits.and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => (byte, &piece[2..]),
            None => (b'%', piece),
        };
        bytes.push(byte);
        bytes.extend(rest.as_bytes());
    }
    bytes
}

/// The real path, with links followed. Scenes made on Windows and macOS often have the wrong letter case.
fn find_ignoring_case(folder: &Path, relative: &str) -> Option<PathBuf> {
    let mut path = folder.to_owned();
    for part in Path::new(relative).components() {
        let exact = path.join(part);
        path = if exact.symlink_metadata().is_ok() {
            exact
        } else {
            let wanted = part.as_os_str().to_str()?.to_lowercase();
            let entries = path.read_dir().ok()?.flatten();
            let alike = entries.filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == wanted);
            alike.map(|entry| entry.path()).min()?
        };
    }
    path.canonicalize().ok()
}

fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(part);
        }
    }
    plain
}
