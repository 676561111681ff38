//! The installed C library, from C and C++. The program that calls each of its functions is in tests/release/c.

use std::{collections::BTreeSet, fs, path::Path, process::Command};

use crate::{
    installed::{STRICT, pkg_config, prefix},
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
    let files = fs::read_dir(Path::new(ROOT).join("tests/release/c")).unwrap().map(|entry| entry.unwrap().path());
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
