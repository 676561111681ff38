//! Parsing a glTF file's JSON, and saying what is wrong with it in glTF's terms.

use serde::{Deserialize, de::IgnoredAny};

use super::schema::{Asset, Document};
use crate::files::{
    failure::{Context, Outcome, require},
    limits::{self, check_memory},
    text,
};

pub const OLD_GLTF: &str =
    "a glTF 1.0 file; only glTF 2.0 is read, so convert it (gltf-pipeline can) or export it again";

/// About what one JSON object or array takes once it is parsed.
const BYTES_PER_OBJECT: usize = 256;

pub fn parse(bytes: &[u8]) -> Outcome<Document> {
    require!(bytes.len() <= limits::JSON_BYTES, "its JSON is past the limit of {} MiB", limits::JSON_BYTES >> 20);
    // Two bytes of JSON can become hundreds in memory.
    let count = |wanted: u8| bytes.iter().filter(|&&byte| byte == wanted).count();
    let objects = count(b'{') + count(b'[');
    require!(
        objects <= limits::JSON_OBJECTS && count(b',') <= limits::JSON_VALUES,
        "its JSON is past the limit of {} objects and arrays, or {} values",
        limits::JSON_OBJECTS,
        limits::JSON_VALUES
    );
    check_memory(2 * bytes.len() + BYTES_PER_OBJECT * objects).within("its JSON")?;
    let text = text::decode(bytes)?;
    // Some writers pad a GLB's JSON with zeros instead of spaces.
    let text = text.trim_end_matches('\0');
    let document: Document = serde_json::from_str(text).map_err(|error| explain(text, &error))?;
    check_version(&document.asset).map(|()| document)
}

fn check_version(asset: &Asset) -> Outcome<()> {
    // The version should be text, but early exporters wrote a number.
    let version = asset.version.as_ref().ok_or("JSON, but not glTF: it has no asset.version")?;
    let version = version.as_str().map_or_else(|| version.to_string(), str::to_owned);
    match version.split('.').next() {
        Some("2") => Ok(()),
        Some("1") => Err(OLD_GLTF.into()),
        _ => Err(format!("glTF version {version} is not read, only 2.0")),
    }
}

/// Parses the text again in other ways to find out why it was refused. This costs nothing for a good file.
fn explain(text: &str, error: &serde_json::Error) -> String {
    if let Err(syntax) = serde_json::from_str::<IgnoredAny>(text) {
        return explain_syntax(text, &syntax);
    }
    // Another version of glTF has another layout, so its version is the more useful thing to say.
    #[derive(Deserialize)]
    struct Header {
        #[serde(default)]
        asset: Asset,
    }
    if let Ok(Err(cause)) = serde_json::from_str::<Header>(text).map(|header| check_version(&header.asset)) {
        return cause;
    }
    let tracked = serde_path_to_error::deserialize::<_, Document>(&mut serde_json::Deserializer::from_str(text));
    let property = tracked.err().map_or_else(|| "a property".into(), |error| error.path().to_string());
    format!("not valid glTF: {property} {} (line {})", describe_mismatch(error), error.line())
}

fn explain_syntax(text: &str, error: &serde_json::Error) -> String {
    let (line, column) = (error.line(), error.column());
    if error.is_eof() {
        return format!("its JSON is cut off at line {line}");
    }
    let bytes = text.split('\n').nth(line.saturating_sub(1)).unwrap_or_default().as_bytes();
    let around = |before: usize, after: usize| {
        let end = bytes.len().min(column + after);
        String::from_utf8_lossy(&bytes[column.saturating_sub(before).min(end)..end])
    };
    // Python and C print such numbers as words, which JSON does not have.
    let nearby = around(2, 3).to_lowercase();
    let problem = match ["nan", "inf"].map(|word| nearby.contains(word)) {
        [true, _] => "holds NaN, which JSON does not allow,",
        [_, true] => "holds Infinity, which JSON does not allow,",
        _ => "is malformed",
    };
    format!("its JSON {problem} at line {line}, column {column}: {}", around(30, 15).trim())
}

/// Rewords the parser's complaint about a value of the wrong shape. The result follows the property's name.
fn describe_mismatch(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(message.as_str(), |(message, _)| message);
    match message.rsplit_once(", expected ").map(|(_, expected)| expected) {
        Some("f32" | "f64") => "must be a number".into(),
        Some("a sequence") => "must be an array".into(),
        Some("a map") => "must be an object".into(),
        Some("a boolean") => "must be true or false".into(),
        Some(expected) => match expected.strip_prefix("an array of length ") {
            Some(length) => format!("must be an array of {length} numbers"),
            None => format!("must be {expected}"),
        },
        None if message.starts_with("trailing") => "has more numbers than glTF allows".into(),
        None if message.starts_with("number out of range") => "is too large a number".into(),
        None => match message.strip_prefix("duplicate field ") {
            Some(name) => format!("has {name} twice"),
            None => format!("is wrong: {message}"),
        },
    }
}
