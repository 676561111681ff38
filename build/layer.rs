//! Compiles src/layer into the shared library that the `tilelight` command carries. Cargo can neither make a binary
//! depend on a shared library nor install one, so this calls rustc itself.

use std::{
    env, fs,
    hash::{DefaultHasher, Hash, Hasher},
    path::Path,
    process::Command,
};

use crate::Result;

const SOURCES: &str = "src/layer";
const ONLY_CHECK: &str = "TILELIGHT_ONLY_CHECK_LAYER";

/// Writes `layer.bin`. It is empty where the target cannot have such a library, and `audit` then says so.
pub fn compile_if_changed(out: &Path) -> Result<()> {
    println!("cargo::rerun-if-changed={SOURCES}");
    println!("cargo::rerun-if-env-changed={ONLY_CHECK}");
    let (library, stamp_file) = (out.join("layer.bin"), out.join("layer.stamp"));
    let mut rustc = command(&library)?;
    let mut hasher = DefaultHasher::new();
    format!("{rustc:?}").hash(&mut hasher);
    hash_folder(Path::new(SOURCES), &mut hasher)?;
    let stamp = hasher.finish().to_string();
    if library.exists() && fs::read_to_string(&stamp_file).is_ok_and(|old| old == stamp) {
        return Ok(());
    }

    let output = rustc.output()?;
    let messages = String::from_utf8_lossy(&output.stderr);
    // A static C library rules out shared ones, and under `-Zbuild-std` only cargo has a standard library.
    if ["does not support these crate types", "unsupported crate type", "E0463"].iter().any(|it| messages.contains(it))
    {
        println!("cargo::warning=the Vulkan layer cannot be built for this target, so `audit` will only open files");
        return Ok(fs::write(library, [])?);
    }
    if !output.status.success() {
        return Err(messages.into());
    }
    Ok(fs::write(stamp_file, stamp)?)
}

fn command(library: &Path) -> Result<Command> {
    let mut rustc = Command::new(env::var("RUSTC")?);
    rustc.arg(Path::new(SOURCES).join("lib.rs")).arg("-o").arg(library).args(["--target", &env::var("TARGET")?]);
    rustc.args(["--crate-name=tilelight_layer", "--crate-type=cdylib", "--edition=2024", "--cap-lints=allow"]);
    rustc.args(env::var("CARGO_ENCODED_RUSTFLAGS")?.split('\x1f').filter(|flag| !flag.is_empty()));
    // The layer catches its own panics, whatever the command does with them.
    rustc.args(["-Cpanic=unwind", "-Cstrip=symbols", &format!("-Copt-level={}", env::var("OPT_LEVEL")?)]);
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    // The loader unloads a layer with the last instance. This one must keep its file for the next instance.
    if matches!(&*env::var("CARGO_CFG_TARGET_OS")?, "linux" | "android" | "freebsd") {
        rustc.arg("-Clink-arg=-Wl,-z,nodelete");
    }
    // A build script cannot tell `cargo check` from a build, and tools/cross checks systems that it has no linker for.
    if env::var_os(ONLY_CHECK).is_some() {
        rustc.arg("--emit=metadata");
    }
    Ok(rustc)
}

fn hash_folder(folder: &Path, hasher: &mut DefaultHasher) -> Result<()> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        if path.is_dir() { hash_folder(&path, hasher)? } else { fs::read(path)?.hash(hasher) }
    }
    Ok(())
}
