//! Compiles shaders_glsl/ to SPIR-V, and generates the Rust side of what the shaders declare.
//!
//! [`sources`] finds the shaders and what they include. [`layout`] reads the constants, enums and structs that GLSL
//! shares with Rust, and [`options`] the switches that choose a shader's variant. [`texels`] writes the GLSL that
//! unpacks those structs. [`compile`] runs the compiler on the shaders that changed, and [`delta`] and [`pack`]
//! compress its output. [`layer`] compiles the Vulkan layer that the command carries.

#[path = "build/compile.rs"]
mod compile;
#[allow(dead_code, reason = "the library decodes")]
#[path = "src/shaders/delta.rs"]
mod delta;
#[path = "build/layer.rs"]
mod layer;
#[path = "build/layout.rs"]
mod layout;
#[path = "build/options.rs"]
mod options;
#[path = "build/pack.rs"]
mod pack;
#[path = "build/sources.rs"]
mod sources;
#[path = "build/texels.rs"]
mod texels;

use std::{env, error::Error, fs, path::PathBuf, process::ExitCode};

use crate::{compile::Program, layout::Layout, options::OptionTable, sources::Source};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

fn generate() -> Result<()> {
    let (root, out) = (PathBuf::from("shaders_glsl"), PathBuf::from(env::var("OUT_DIR")?));
    println!("cargo::rerun-if-changed={}", root.display());

    if env::var_os("CARGO_FEATURE_CLI").is_some() {
        layer::compile_if_changed(&out)?;
    }

    let shared = Source::read(&root.join("include/layout.glsl"))?;
    let layout = Layout::read(&shared)?;
    texels::check_unpackers(&layout, &root.join("include"), &out)?;

    let mut options = OptionTable::new(&layout, &shared)?;
    let (mut rust, mut programs) = (layout.to_rust(), Vec::new());
    for shader in sources::find_shaders(&root)? {
        let parameters = layout::parameters_of(&shader.main)?;
        rust.extend(parameters.iter().map(layout::Struct::to_rust));
        let switches = options.add_switches_of(&shader)?;
        programs.push(Program { shader, switches, parameters: parameters.as_ref().map(texels::from_push_data) });
    }
    compile::compile_changed(&programs, &out, env::var_os("CARGO_FEATURE_SHADER_SOURCE").is_some())?;

    rust += &options.to_rust();
    rust.extend(programs.iter().map(Program::to_rust));
    rust += &compile::list_files(&programs);
    rust += &sources::embed_includes(&root.join("include"))?;
    Ok(fs::write(out.join("shaders.rs"), rust)?)
}

fn main() -> ExitCode {
    match generate() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
