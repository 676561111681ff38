//! What was written against version 0.1.0 keeps working with every later build.
//!
//! | Path | Holds, as released |
//! |---|---|
//! | `c/` | the header, and a C program that calls every function with every struct |
//! | `rust/` | the listing of the public surface, and an engine with hooks and a custom pass |
//! | `glsl/` | shaders that use the includes |
//! | `commands.json` | the flags, option values and JSON keys of the command line |
//!
//! Those files stand for users' own, which cannot be edited: when a test here fails, mend the library. tests/api holds
//! the current header and listing against the two released ones.
#![cfg(all(feature = "viewer", target_os = "linux"))]

mod commands;
#[path = "../common/mod.rs"]
mod common;
#[path = "../common/installed.rs"]
mod installed;
#[path = "../common/programs.rs"]
mod programs;

use std::{fs, path::Path, process::Command};

use tempfile::TempDir;

use self::{
    common::Driver,
    installed::{STRICT, assert_validated, pkg_config, prefix, validated},
    programs::{ROOT, built_example, stdout_of},
};

/// A folder to run programs in, with a small animated scene.
fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("card.gltf"), include_str!("card.gltf")).unwrap();
    folder
}

/// A custom pass for the C program, compiled from the installed GLSL.
fn tint_shader() -> Vec<u8> {
    let glsl = pkg_config("--variable=glsldir").remove(0);
    let mut options = shaderc::CompileOptions::new().unwrap();
    options.set_include_callback(|name, _, _, _| {
        let content = fs::read_to_string(Path::new(&glsl).join(name)).map_err(|error| error.to_string())?;
        Ok(shaderc::ResolvedInclude { resolved_name: name.into(), content })
    });
    let source = "#version 450\n#include \"custom.glsl\"\nvec4 shade(Surface surface) { return parameter(2); }";
    let (compiler, kind) = (shaderc::Compiler::new().unwrap(), shaderc::ShaderKind::Fragment);
    compiler.compile_into_spirv(source, kind, "tint", "main", Some(&options)).unwrap().as_binary_u8().into()
}

/// Builds the C program with the header that `include` leads to, links it to today's library, and runs each part.
fn run_c_program(include: &[String]) {
    let (folder, sources) = (folder(), ["main.c", "arguments.c", "items.c", "offscreen.c", "guest.c"]);
    let program = folder.path().join("program");
    let mut cc = Command::new("cc");
    cc.current_dir(Path::new(ROOT).join("tests/release/c")).args(sources).args(STRICT).args(include);
    cc.args(["-std=c99", "-I../../../examples/c", "../../../examples/c/host.c", "-lvulkan", "-lm"]);
    stdout_of(
        cc.args(pkg_config("--libs")).arg(format!("-Wl,-rpath,{}/lib", prefix().display())).arg("-o").arg(&program),
    );
    fs::write(folder.path().join("tint.spv"), tint_shader()).unwrap();

    for (part, uses_vulkan) in [("arguments", false), ("items", false), ("offscreen", true), ("guest", true)] {
        let output = stdout_of(validated(&program).arg(part).current_dir(&folder));
        assert!(output.ends_with(&format!("{part} passed\n")), "{output}");
        if uses_vulkan {
            assert_validated(&output);
        }
    }
}

#[test]
fn a_c_program_built_with_the_released_header_runs_with_todays_library() {
    run_c_program(&["-I.".into()]);
}

#[test]
fn the_same_c_program_builds_and_runs_with_todays_header() {
    run_c_program(&pkg_config("--cflags"));
}

/// SwiftShader has dynamic rendering with local read, which this engine knows nothing of.
#[test]
fn a_rust_engine_and_its_glsl_build_and_run() {
    let (program, folder) = (built_example("released_engine"), folder());
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let output = stdout_of(validated(&program).envs(common::environment(driver)).current_dir(&folder));
        assert_validated(&output);
        assert!(output.ends_with("passed\n"), "{driver:?}: {output}");
    }
}
