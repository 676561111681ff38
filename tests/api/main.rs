//! The public surface is promised for good, so every change to it must show in a listing. tools/update-api writes
//! them, unless something of the release would be lost.

#[path = "../common/programs.rs"]
mod programs;
mod released;
mod rustdoc;

use std::{collections::BTreeSet, fs, path::Path};

use programs::{ROOT, in_checkout, stdout_of, target};

#[track_caller]
fn assert_current(listing: &str, now: &str, lost: fn(&str) -> Vec<String>) {
    assert!(lost(now).is_empty(), "programs written against the release would break:\n{}", lost(now).join("\n"));
    let path = Path::new(ROOT).join(listing);
    if std::env::var_os("TILELIGHT_UPDATE_API").is_some() {
        fs::write(&path, now).unwrap();
    }
    let listed = fs::read_to_string(path).unwrap();
    let [old, new] = [&listed, now].map(|text| text.lines().collect::<BTreeSet<_>>());
    let removed = old.difference(&new).map(|line| format!("- {line}\n"));
    let changes: String = removed.chain(new.difference(&old).map(|line| format!("+ {line}\n"))).collect();
    assert!(listed == now, "{listing} is not current; if this is meant, run tools/update-api:\n{changes}");
}

#[test]
fn the_header_is_what_the_source_generates() {
    let source = Path::new(ROOT).join("src/ffi");
    let config = cbindgen::Config::from_file(source.join("cbindgen.toml")).unwrap();
    let mut header = Vec::new();
    cbindgen::Builder::new().with_config(config).with_src(source.join("mod.rs")).generate().unwrap().write(&mut header);
    assert_current("include/tilelight.h", &String::from_utf8(header).unwrap(), released::lost_from_header);
}

#[test]
fn the_rust_surface_is_what_is_listed() {
    // As tools/test runs it, so that the pages are made once.
    let arguments = ["doc", "--no-deps", "--features", "capi"];
    stdout_of(in_checkout(env!("CARGO")).args(arguments).env("RUSTDOCFLAGS", "-D warnings"));
    assert_current("tests/api/rust.txt", &rustdoc::listing(&target().join("doc/tilelight")), released::lost_from_rust);
}
