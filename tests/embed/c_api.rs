//! The installed C library, from C and C++.

use std::{collections::BTreeSet, fs, path::Path, process::Command, sync::LazyLock};

use crate::{
    programs::{ROOT, stdout_of},
    support::installed::{assert_validated, prefix, validated},
};

const HEADER: &str = include_str!("../../include/tilelight.h");
const STRICT: [&str; 4] = ["-Wall", "-Wextra", "-pedantic", "-Werror"];
const SOURCES: [&str; 5] = ["main.c", "arguments.c", "items.c", "offscreen.c", "guest.c"];

fn pkg_config(question: &str) -> Vec<String> {
    let mut command = Command::new("pkg-config");
    command.args([question, "tilelight"]).env("PKG_CONFIG_PATH", prefix().join("lib/pkgconfig"));
    stdout_of(&mut command).split_whitespace().map(String::from).collect()
}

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
    let tests =
        SOURCES.map(|name| fs::read_to_string(Path::new(ROOT).join("tests/embed/c").join(name)).unwrap()).concat();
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

/// A folder with the program of tests/embed/c, and the shaders that it loads, compiled from the installed GLSL.
static BUILT: LazyLock<&Path> = LazyLock::new(|| {
    let folder = Path::new(concat!(env!("CARGO_TARGET_TMPDIR"), "/c_api"));
    _ = fs::remove_dir_all(folder);
    fs::create_dir(folder).unwrap();
    let mut cc = Command::new("cc");
    cc.current_dir(Path::new(ROOT).join("tests/embed/c")).args(SOURCES).args(STRICT).args(pkg_config("--cflags"));
    cc.args(["-std=c99", "-I../../../examples/c", "../../../examples/c/host.c", "-lvulkan", "-lm"])
        .args(pkg_config("--libs"));
    stdout_of(cc.arg(format!("-Wl,-rpath,{}/lib", prefix().display())).arg("-o").arg(folder.join("tests")));

    let glsl = pkg_config("--variable=glsldir").remove(0);
    let mut options = shaderc::CompileOptions::new().unwrap();
    options.set_include_callback(|name, _, _, _| {
        let content = fs::read_to_string(Path::new(&glsl).join(name)).map_err(|error| error.to_string())?;
        Ok(shaderc::ResolvedInclude { resolved_name: name.into(), content })
    });
    let source = "#version 450\n#include \"custom.glsl\"\nvec4 shade(Surface surface) { return parameter(2); }";
    let (compiler, kind) = (shaderc::Compiler::new().unwrap(), shaderc::ShaderKind::Fragment);
    let spirv = compiler.compile_into_spirv(source, kind, "tint", "main", Some(&options)).unwrap();
    fs::write(folder.join("tint.spv"), spirv.as_binary_u8()).unwrap();
    folder
});

fn run(part: &str) -> String {
    let output = stdout_of(validated(&BUILT.join("tests")).arg(part).current_dir(*BUILT));
    assert!(output.ends_with(&format!("{part} passed\n")), "{output}");
    output
}

#[test]
fn bad_arguments_are_errors_with_messages() {
    run("arguments");
}

#[test]
fn every_item_is_added_read_changed_and_removed() {
    run("items");
}

#[test]
fn offscreen_pictures_files_and_reports() {
    assert_validated(&run("offscreen"));
}

#[test]
fn a_guest_with_the_hosts_memory_buffers_and_hooks() {
    assert_validated(&run("guest"));
}
