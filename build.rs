//! Compiles shaders_glsl/ to SPIR-V and derives the Rust side of its layouts.

#[path = "build/layout.rs"]
mod layout;
#[path = "build/shaders.rs"]
mod shaders;

use std::{env, error::Error, fs, path::PathBuf, process::ExitCode};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn generate() -> Result<()> {
    let root = PathBuf::from("shaders_glsl");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed={}", root.display());

    let shaders = shaders::find(&root)?;
    let embed_source = env::var_os("CARGO_FEATURE_SHADER_SOURCE").is_some();
    let mut rust = layout::translate(&root.join("include/layout.glsl"), &shaders::axis_names(&shaders))?;
    rust += &shaders::compile_all(&shaders, &root.join("include"), &out, embed_source)?;
    rust += &shaders::embed_includes(&root.join("include"))?;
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
