//! The installed C library, from C and C++. tests/release/c calls what was released, and tests/embed/c the rest.

use std::{collections::BTreeSet, fs, path::Path, process::Command};

use crate::{
    common::{self, Driver},
    installed::{STRICT, assert_validated, pkg_config, prefix, validated},
    programs::{ROOT, stdout_of},
};

const HEADER: &str = include_str!("../../include/tilelight.h");

/// The functions that C code declares or calls.
fn functions_in(code: &str) -> BTreeSet<&str> {
    let names = code.match_indices("tl_").filter_map(|(at, _)| Some(code[at..].split_once('(')?.0));
    names.filter(|name| name.chars().all(|letter| letter.is_ascii_lowercase() || letter == '_')).collect()
}

#[test]
fn the_library_exports_the_headers_functions_and_the_tests_call_them_all() {
    let symbols =
        stdout_of(Command::new("nm").args(["-D", "--defined-only", "-j"]).arg(prefix().join("lib/libtilelight.so")));
    assert_eq!(symbols.lines().collect::<BTreeSet<_>>(), functions_in(HEADER));
    let folders =
        ["tests/release/c", "tests/embed/c"].map(|folder| fs::read_dir(Path::new(ROOT).join(folder)).unwrap());
    let files = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    let sources = files.filter(|path| path.extension().is_some_and(|extension| extension == "c"));
    let tests: String = sources.map(|path| fs::read_to_string(path).unwrap()).collect();
    let untested = &functions_in(HEADER) - &functions_in(&tests);
    assert!(untested.is_empty(), "{untested:?}");
}

#[test]
fn the_header_links_from_cpp_and_the_guides_c_compiles() {
    let folder = tempfile::tempdir().unwrap();
    let compile = |compiler: &str, standard: &str, file: &str, code: &str, last: Vec<String>| {
        fs::write(folder.path().join(file), code).unwrap();
        let mut command = Command::new(compiler);
        stdout_of(
            command.args([standard, file]).args(STRICT).args(pkg_config("--cflags")).args(last).current_dir(&folder),
        );
    };
    let cpp = "#include <tilelight.h>\nint main() { TlFrame frame{}; return int(tl_handle_index(frame.target)); }\n";
    for standard in ["-std=c++11", "-std=c++20"] {
        compile("c++", standard, "user.cpp", cpp, pkg_config("--libs"));
    }
    let guide = include_str!("../../docs/embedding.md").split("```c\n").skip(1);
    let code: String = guide.map(|block| block.split_once("```").unwrap().0).collect();
    assert!(functions_in(&code).contains("tl_renderer_record"));
    compile("cc", "-std=c99", "guide.c", &code, vec!["-c".into()]);
}

#[test]
fn what_was_added_since_the_release_works_from_c() {
    assert_passes("additions");
}

#[test]
fn guests_warm_up_share_and_cancel_from_c() {
    assert_passes("guests");
}

/// Builds the program of this name in tests/embed/c, and runs it on SwiftShader under validation.
fn assert_passes(name: &str) {
    let folder = tempfile::tempdir().unwrap();
    let (source, program) = (Path::new(ROOT).join(format!("tests/embed/c/{name}.c")), folder.path().join(name));
    let mut cc = Command::new("cc");
    cc.arg("-std=c99").args(STRICT).arg(source).args(pkg_config("--cflags"));
    cc.current_dir(ROOT).args(["-Iexamples/c", "examples/c/host.c", "-lvulkan", "-pthread"]).args(pkg_config("--libs"));
    stdout_of(cc.arg(format!("-Wl,-rpath,{}/lib", prefix().display())).arg("-o").arg(&program));
    let output = stdout_of(validated(&program).envs(common::environment(Driver::SwiftShader)));
    assert_validated(&output);
    assert!(output.ends_with("passed\n"), "{output}");
}

#[test]
fn items_work_from_c_with_the_library_that_pkg_config_is_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    for (linking, is_shared) in [("--libs", true), ("--static --libs", false)] {
        let (mut cc, program) = (Command::new("cc"), folder.path().join("items"));
        cc.current_dir(ROOT).args(["-std=c99", "tests/embed/c/items.c"]).args(STRICT).args(pkg_config("--cflags"));
        stdout_of(cc.args(pkg_config(linking)).arg("-o").arg(&program));
        assert_eq!(stdout_of(Command::new("readelf").arg("-d").arg(&program)).contains("libtilelight.so"), is_shared);
        let output = stdout_of(Command::new(&program).env("LD_LIBRARY_PATH", prefix().join("lib")));
        assert_eq!(output, format!("{} passed\n", pkg_config("--modversion")[0]));
    }
}
