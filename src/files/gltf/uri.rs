//! Finding what a URI refers to: embedded data or a local file, never the network.

use std::path::{Component, Path, PathBuf};

use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};

use super::report::Warnings;
use crate::files::{
    failure::{Context, Outcome, require},
    input::read_start,
    limits::check_memory,
    spelling::find_any_spelling,
};

pub const OUTSIDE_ASSET_ROOT: &str = "it is outside the asset root";

pub struct Resolver<'a> {
    /// The folder that the scene's file is in.
    folder: PathBuf,
    asset_root: Option<PathBuf>,
    warnings: &'a Warnings,
    /// Answers in place of a search, if the files were looked for on another machine.
    pub locator: Option<Locator<'a>>,
}

/// Gives the file that a URI refers to.
pub type Locator<'a> = &'a (dyn Fn(&str, &Warnings) -> Outcome<PathBuf> + Sync);

impl<'a> Resolver<'a> {
    pub fn new(scene: &Path, asset_root: Option<&Path>, warnings: &'a Warnings) -> Outcome<Self> {
        let folder = scene.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let root = asset_root.map(|root| root.canonicalize().within(format_args!("asset root {}", root.display())));
        let folder = folder.canonicalize().within("its folder")?;
        Ok(Self { folder, asset_root: root.transpose()?, warnings, locator: None })
    }

    /// The data that `uri` refers to. Of a file, at most `wanted` bytes are read.
    pub fn read(&self, uri: &str, wanted: usize) -> Outcome<Vec<u8>> {
        match strip_scheme(uri, "data:") {
            Some(data) => decode_data(data),
            None => read_start(&self.locate(uri)?, wanted),
        }
    }

    pub fn locate(&self, uri: &str) -> Outcome<PathBuf> {
        if let Some(locator) = self.locator {
            return locator(uri, self.warnings);
        }
        let slashed = uri.replace('\\', "/");
        let local = match strip_scheme(&slashed, "file://") {
            // The standard form has a slash before the drive letter: file:///C:/art/wall.png.
            Some(path) if cfg!(windows) && path.starts_with('/') && path.get(2..3) == Some(":") => &path[1..],
            Some(path) if path.starts_with('/') || path.get(1..2) == Some(":") => path,
            _ => &slashed,
        };
        let unescaped = unescape_path(local);
        require!(
            !local.contains("://") && !unescaped.starts_with("//"),
            "network URIs are refused, so download the file and refer to it by a relative path"
        );
        // Writers that do not escape leave names such as "100%25.png" ambiguous, and web tools append a query.
        let without_query = unescape_path(local.split(['?', '#']).next().unwrap_or_default());
        let with_spaces = unescaped.replace('+', " ");
        let mut names = vec![unescaped.as_str(), local, &without_query, &with_spaces];
        names.dedup();
        let found = names.into_iter().find_map(|name| find_any_spelling(&self.folder, name));
        // A missing file outside the root is refused too, so that a scene cannot learn what exists there.
        self.check_asset_root(&found.clone().unwrap_or_else(|| without_dots(&self.folder.join(&unescaped))))?;
        if let Some(path) = found {
            return Ok(path);
        }
        let (name, path) = self.find_near_scene(&unescaped).ok_or("the file is missing")?;
        self.check_asset_root(&path)?;
        self.warnings.add(format!("{uri:?} is missing; {name:?} in the scene's folder is used"));
        Ok(path)
    }

    /// Exporters often leave the path that a file had on the artist's machine. This tries ever shorter ends of such a
    /// path in the scene's folder, and then the file's name in a `textures` folder there.
    fn find_near_scene(&self, path: &str) -> Option<(String, PathBuf)> {
        const MOST_FOLDERS: usize = 3;
        let parts: Vec<_> = path.split('/').filter(|part| !["", ".", ".."].contains(part)).collect();
        let ends = (parts.len().saturating_sub(MOST_FOLDERS + 1)..parts.len()).map(|first| parts[first..].join("/"));
        ends.chain([format!("textures/{}", parts.last()?)])
            .find_map(|name| find_any_spelling(&self.folder, &name).map(|path| (name, path)))
    }

    fn check_asset_root(&self, path: &Path) -> Outcome<()> {
        if let Some(root) = &self.asset_root {
            require!(path.starts_with(root), "{OUTSIDE_ASSET_ROOT} {}", root.display());
        }
        Ok(())
    }
}

/// A URI as messages show it.
pub fn label(uri: &str) -> &str {
    if is_data(uri) { "data URI" } else { uri }
}

pub fn is_data(uri: &str) -> bool {
    strip_scheme(uri, "data:").is_some()
}

fn strip_scheme<'a>(uri: &'a str, scheme: &str) -> Option<&'a str> {
    uri.split_at_checked(scheme.len()).filter(|(start, _)| start.eq_ignore_ascii_case(scheme)).map(|(_, rest)| rest)
}

fn decode_data(data: &str) -> Outcome<Vec<u8>> {
    let (header, payload) = data.split_once(',').ok_or("it has no comma before its data")?;
    check_memory(2 * payload.len())?;
    let mut bytes = unescape(payload);
    if !header.to_ascii_lowercase().ends_with("base64") {
        return Ok(bytes);
    }
    bytes.retain(|&byte| !byte.is_ascii_whitespace() && byte != b'=');
    STANDARD_NO_PAD.decode(bytes).within("damaged base64")
}

/// Escapes should spell UTF-8, but older Windows tools escape Latin-1.
fn unescape_path(text: &str) -> String {
    let latin_1 = |error: std::string::FromUtf8Error| error.as_bytes().iter().copied().map(char::from).collect();
    String::from_utf8(unescape(text)).unwrap_or_else(latin_1).replace('\\', "/")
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
