//! What a listing has lost since the release. Each side is reduced to a set of facts that users may rely on, and every
//! released fact must still hold.

use std::collections::BTreeSet;

pub const HEADER: &str = include_str!("../release/c/tilelight.h");
pub const RUST: &str = include_str!("../release/rust/listing.txt");

/// The released facts of the C header that `header` lacks.
pub fn lost_from_header(header: &str) -> Vec<String> {
    Vec::from_iter(&c_facts(HEADER) - &c_facts(header))
}

/// The released facts of the Rust surface that `listing` lacks.
pub fn lost_from_rust(listing: &str) -> Vec<String> {
    Vec::from_iter(&rust_facts(RUST) - &rust_facts(listing))
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Each function, macro and enumerator; each field with its place in its struct; and the number of fields in each
/// struct that cannot grow.
fn c_facts(header: &str) -> BTreeSet<String> {
    let mut facts = BTreeSet::new();
    for paragraph in header.split("\n\n") {
        let code = Vec::from_iter(paragraph.lines().filter(|line| !line.trim_start().starts_with("//"))).join("\n");
        let Some((body, name)) = code.strip_prefix("typedef").and_then(|rest| rest.split_once('{')?.1.split_once('}'))
        else {
            facts.insert(one_line(&code));
            continue;
        };
        let name = name.trim_matches([' ', ';']);
        if code.starts_with("typedef enum") {
            facts.extend(body.split_terminator(',').map(|enumerator| format!("{name}: {}", one_line(enumerator))));
            continue;
        }
        let fields: Vec<_> = body.trim().split_terminator(';').map(one_line).collect();
        facts.extend(fields.iter().enumerate().map(|(place, field)| format!("{name}: field {place} is {field}")));
        if !body.contains("struct_size") && !one_line(&paragraph.replace("//", "")).contains("may add fields") {
            facts.insert(format!("{name} has {} fields", fields.len()));
        }
    }
    facts
}

/// Each declaration, field, variant, function and trait of each item. A trait's required methods are one fact, and so
/// are a variant's fields, since one more of either breaks users.
fn rust_facts(listing: &str) -> BTreeSet<String> {
    let mut facts = BTreeSet::new();
    for item in listing.split("\n\n").skip(1) {
        let (path, description) = item.split_once('\n').unwrap();
        let required = description.split("// Provided method").next().unwrap().trim_end_matches([' ', '\n', '}']);
        let is_trait = description.contains(" trait ");
        for entry in if is_trait { vec![one_line(required)] } else { entries(description) } {
            let parts = entry.strip_prefix("impl ").map_or(vec![entry.as_str()], |traits| traits.split(", ").collect());
            facts.extend(parts.into_iter().map(|part| format!("{path}: {}", without_parameter_names(part))));
        }
    }
    facts
}

/// The lines of a description, with each variant or signature that spans several joined into one.
fn entries(description: &str) -> Vec<String> {
    let mut entries: Vec<String> = Vec::new();
    let mut indent_of_open_entry = None;
    for line in description.lines() {
        let (text, indent) = (line.trim(), line.len() - line.trim_start().len());
        if let Some(open) = indent_of_open_entry {
            *entries.last_mut().unwrap() += text;
            indent_of_open_entry = (indent > open).then_some(open);
        } else if text.starts_with("pub struct ") || text.starts_with("pub enum ") {
            entries.push(text.split(['{', '(']).next().unwrap().trim().into());
        } else if !["}", "/* private fields */"].contains(&text) {
            indent_of_open_entry = text.ends_with(['{', '(']).then_some(indent);
            entries.push(text.into());
        }
    }
    entries
}

/// Callers do not see a parameter's name, nor where a signature's lines break.
fn without_parameter_names(entry: &str) -> String {
    let Some((start, parameters)) = entry.split_once('(').filter(|_| entry.contains("fn ")) else {
        return entry.into();
    };
    let types = parameters.split(": ").enumerate().map(|(index, piece)| {
        let is_last = index == parameters.matches(": ").count();
        if is_last { piece } else { piece.trim_end_matches(|letter: char| letter.is_alphanumeric() || letter == '_') }
    });
    format!("{start}({}", types.collect::<String>().replace(' ', "").replace(",)", ")"))
}

fn edited(text: &str, (old, new): (&str, &str)) -> String {
    assert!(text.contains(old), "{old}");
    text.replacen(old, new, 1)
}

#[test]
fn what_breaks_a_c_program_is_found_and_what_only_adds_is_not() {
    for breaking in [
        ("void tl_text_free(char *text);", ""),
        ("uint32_t tl_handle_index", "uint64_t tl_handle_index"),
        ("TL_WRAP_CLAMP = 2", "TL_WRAP_CLAMP = 3"),
        ("    float metallic;", "    float sheen;\n    float metallic;"),
        ("} TlTextureSlot;", "    bool flipped;\n} TlTextureSlot;"),
        ("char message[1024]", "char message[2048]"),
    ] {
        assert!(!lost_from_header(&edited(HEADER, breaking)).is_empty(), "{breaking:?}");
    }
    for adding in [
        ("// Frees a picture and its pixels.", "void tl_new(void);\n\n// Another comment."),
        ("} TlWrap;", "    TL_WRAP_BORDER = 3,\n} TlWrap;"),
        ("} TlMaterial;", "    float sheen;\n} TlMaterial;"),
        ("} TlHookContext;", "    uint32_t views;\n} TlHookContext;"),
    ] {
        assert_eq!(lost_from_header(&edited(HEADER, adding)), [""; 0], "{adding:?}");
    }
}

#[test]
fn what_breaks_a_rust_program_is_found_and_what_only_adds_is_not() {
    for breaking in [
        ("scene::builtin::cube\n", "scene::builtin::block\n"),
        ("        MsaaRerender,\n", ""),
        ("pub samples: u32", "pub samples: u8"),
        ("pub fn factor(self)", "pub unsafe fn factor(self)"),
        ("key: &str, value: &str", "key: &str, value: String"),
        ("impl Clone, Debug, Display, Error", "impl Debug, Display, Error"),
        ("            outer: f32,\n", "            outer: f32,\n            blur: f32,\n"),
        ("        fn free(&self", "        fn flush(&self);\n        fn free(&self"),
    ] {
        assert!(!lost_from_rust(&edited(RUST, breaking)).is_empty(), "{breaking:?}");
    }
    for adding in [
        ("        MsaaRerender,\n", "        MsaaRerender,\n        Smaa,\n"),
        ("        pub ssao: bool,\n", "        pub ssao: bool,\n        pub fog: bool,\n"),
        ("impl Clone, Debug, Display, Error", "impl Clone, Debug, Display, Eq, Error"),
        ("key: &str, value: &str", "name: &str, text: &str"),
        (
            "block: MemoryBlock);\n",
            "block: MemoryBlock);\n        // Provided method\n        fn flush(&self) { ... }\n",
        ),
    ] {
        assert_eq!(lost_from_rust(&edited(RUST, adding)), [""; 0], "{adding:?}");
    }
}
