//! Compiles every variant of every shader.
//!
//! `#pragma variants NAME 0 1 2` compiles a shader once for each value of the macro NAME. That is for what a
//! specialization constant cannot change: its inputs, its outputs, and whether it discards.

use std::{
    collections::BTreeSet,
    fmt::Write,
    fs,
    path::{Path, PathBuf},
};

use shaderc::{CompileOptions, Compiler, EnvVersion, ResolvedInclude, ShaderKind, TargetEnv};

use crate::Result;

pub struct Shader {
    path: PathBuf,
    kind: ShaderKind,
    source: String,
    axes: Vec<(String, Vec<String>)>,
}

pub fn find(root: &Path) -> Result<Vec<Shader>> {
    let mut shaders = Vec::new();
    for folder in fs::read_dir(root)?.filter_map(|entry| fs::read_dir(entry.ok()?.path()).ok()) {
        for entry in folder {
            let path = entry?.path();
            let kind = match path.extension().and_then(|extension| extension.to_str()) {
                Some("vert") => ShaderKind::Vertex,
                Some("frag") => ShaderKind::Fragment,
                _ => continue,
            };
            let source = fs::read_to_string(&path)?;
            let axes = source.lines().filter_map(|line| {
                let mut words = line.strip_prefix("#pragma variants")?.split_whitespace().map(str::to_owned);
                Some((words.next()?, words.collect()))
            });
            shaders.push(Shader { axes: axes.collect(), path, kind, source });
        }
    }
    shaders.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(shaders)
}

pub fn axis_names(shaders: &[Shader]) -> BTreeSet<String> {
    shaders.iter().flat_map(|shader| &shader.axes).map(|(name, _)| name.clone()).collect()
}

impl Shader {
    /// Every choice of one value for each axis.
    fn variants(&self) -> Vec<Vec<&str>> {
        self.axes.iter().fold(vec![vec![]], |so_far, (_, values)| {
            so_far
                .iter()
                .flat_map(|start| values.iter().map(move |value| [start, &[value.as_str()][..]].concat()))
                .collect()
        })
    }

    /// Not optimized: every driver does that itself, and RenderDoc keeps the names.
    fn compile(&self, compiler: &Compiler, values: &[&str], includes: &Path, embed_source: bool) -> Result<Vec<u8>> {
        let mut options = CompileOptions::new()?;
        options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_1 as u32);
        options.set_warnings_as_errors();
        if embed_source {
            options.set_generate_debug_info();
        }
        for ((name, _), value) in self.axes.iter().zip(values) {
            options.add_macro_definition(name, Some(value));
        }
        options.set_include_callback(|name, _, _, _| {
            let path = includes.join(name);
            let content = fs::read_to_string(&path).map_err(|error| error.to_string())?;
            Ok(ResolvedInclude { resolved_name: path.display().to_string(), content })
        });
        let name = self.path.display().to_string();
        Ok(compiler.compile_into_spirv(&self.source, self.kind, &name, "main", Some(&options))?.as_binary_u8().to_vec())
    }
}

/// Writes the SPIR-V into `out`, and returns Rust that embeds it as a static for each shader.
pub fn compile_all(shaders: &[Shader], includes: &Path, out: &Path, embed_source: bool) -> Result<String> {
    let (compiler, mut rust) = (Compiler::new()?, String::new());
    for shader in shaders {
        let name = shader.path.file_name().unwrap_or_default().to_string_lossy();
        let mut arms = String::new();
        for values in shader.variants() {
            let file = format!("{name}{}.spv", values.concat());
            fs::write(out.join(&file), shader.compile(&compiler, &values, includes, embed_source)?)?;
            let pattern = values.join(", ");
            writeln!(arms, r#"[{pattern}] => Some(include_bytes!(concat!(env!("OUT_DIR"), "/{file}"))),"#)?;
        }
        let chosen: String =
            shader.axes.iter().map(|(axis, _)| format!("_options.{}, ", axis.to_lowercase())).collect();
        writeln!(
            rust,
            "pub static {}: Shader = Shader {{ name: {name:?}, \
             select: |_options| match &[{chosen}][..] as &[u32] {{ {arms} _ => None }} }};",
            name.replace('.', "_").to_uppercase()
        )?;
    }
    Ok(rust)
}

/// Returns Rust that embeds the text of each file in `folder`, for the shaders of hooks and custom passes.
pub fn embed_includes(folder: &Path) -> Result<String> {
    let mut entries = BTreeSet::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        entries.insert(format!("({:?}, {:?}),", entry.file_name(), fs::read_to_string(entry.path())?));
    }
    Ok(format!("pub static INCLUDES: &[(&str, &str)] = &[{}];\n", String::from_iter(entries)))
}
